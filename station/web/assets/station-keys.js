// The keyboard and the scanner. A key does something only while a button on show names it in
// `data-key`, and those are all keys that no scanner sends.

// A scanner's keys come closer together than a person's.
const BURST_MS = 120;

/** @param {Element} scope @param {string} key */
function offeredButton(scope, key) {
  const buttons = [...scope.querySelectorAll("button")];
  return buttons.find((button) => button.dataset.key === key && button.offsetParent);
}

/**
 * @param {HTMLInputElement} field where scans go
 * @param {(text: string) => void} scanned
 * @param {(step: number, dialog: Element | null) => void} arrowed
 */
export function listenToKeys(field, scanned, arrowed) {
  let lastAt = -Infinity;

  /** @param {KeyboardEvent} event @param {boolean} inBurst @returns {boolean} it was taken */
  function onMainPage(event, inBurst) {
    if (event.key === "Enter" || event.key === "Tab") {
      const text = field.value;
      field.value = "";
      // A blank Enter is a scan too, to be refused; unless it is the rest of a CR LF.
      const blankScan = event.key === "Enter" && event.target === field && !inBurst;
      if (text || blankScan) scanned(text);
      return Boolean(text) || blankScan || inBurst;
    }
    if (event.key.length === 1) field.focus();
    if (event.key === "Escape") field.value = "";
    return false;
  }

  /** @param {KeyboardEvent} event @param {boolean} inBurst @returns {boolean} it was taken */
  function inDialog(event, inBurst) {
    const typing = event.target instanceof HTMLInputElement;
    // A stray scan must neither press a button nor choose from a list.
    if (event.key.length === 1) return !typing && (event.key !== " " || inBurst);
    return inBurst && (event.key === "Enter" || event.key === "Tab");
  }

  /** @param {KeyboardEvent} event @returns {boolean} it was taken */
  function take(event) {
    const dialog = document.querySelector("dialog[open]");
    const inBurst = event.timeStamp - lastAt < BURST_MS;
    const isText = event.key.length === 1 || event.key === "Enter";
    if (isText || (inBurst && event.key === "Tab")) lastAt = event.timeStamp;
    // Some scanners send LF and CR as Ctrl-J and Ctrl-M, which a browser has uses for.
    if (event.ctrlKey && !event.altKey) return inBurst && /^[jm]$/i.test(event.key);

    const button = offeredButton(dialog ?? document.body, event.key);
    if (button && !event.repeat) button.click();
    const step = { ArrowUp: -1, ArrowDown: 1 }[event.key];
    if (step && !(event.target instanceof HTMLSelectElement)) {
      arrowed(step, dialog);
      return true;
    }
    const taken = dialog ? inDialog(event, inBurst) : onMainPage(event, inBurst);
    // The station's keys never fall through to the browser's help or search.
    return taken || Boolean(button) || /^F[1-46-9]$/.test(event.key);
  }

  document.addEventListener("keydown", (event) => take(event) && event.preventDefault(), true);
  // After a touch, the next scan must not find a button in focus.
  document.addEventListener("click", (event) => {
    const keepsFocus = event.target instanceof Element && event.target.closest("select, dialog");
    if (!keepsFocus) field.focus();
  });
}
