// The forms and tabs of the QA pages. The server draws the rest, from the address alone.

import { byId, element, getJson, showHeader } from "./common.js";

const page = location.pathname.split("/")[2] || "yield";
const asked = new URLSearchParams(location.search);
const filters = /** @type {HTMLFormElement} */ (byId("filters"));

/**
 * @param {string} path
 * @param {Iterable<[string, FormDataEntryValue]>} entries blanks are left out
 */
function address(path, entries) {
  const given = [...entries].map(([name, value]) => [name, String(value).trim()]);
  const query = String(new URLSearchParams(given.filter(([, value]) => value)));
  return query ? `${path}?${query}` : path;
}

/** @param {string} name of a page */
function fieldsOf(name) {
  const labels = [...filters.querySelectorAll("label")];
  return labels
    .filter((label) => label.dataset.pages?.split(" ").includes(name) ?? true)
    .map((label) => /** @type {HTMLInputElement | HTMLSelectElement} */ (label.control));
}

/** What has been asked here that another page takes too. @param {string} name */
function askedOf(name) {
  const names = fieldsOf(name).map((field) => field.name);
  return [...asked].filter(([key]) => names.includes(key));
}

function setUpTabs() {
  for (const tab of byId("pages").querySelectorAll("a")) {
    const name = tab.pathname.split("/")[2];
    tab.href = address(tab.pathname, askedOf(name));
    if (name === page) tab.setAttribute("aria-current", "page");
  }
}

function setUpFilters() {
  const target = page === "unit" ? "units" : page;
  const fields = fieldsOf(target);
  for (const label of filters.querySelectorAll("label"))
    label.hidden = !fields.some((field) => field === label.control);
  for (const field of fields) {
    field.value = asked.get(field.name) ?? "";
    if (field instanceof HTMLSelectElement) {
      field.selectedIndex = Math.max(field.selectedIndex, 0);
      field.addEventListener("change", () => filters.requestSubmit());
    }
  }
  byId("clear").setAttribute("href", `/qa/${target}`);
  filters.addEventListener("submit", (event) => {
    event.preventDefault();
    // What a click on a bar added has no field, and stays.
    const next = new URLSearchParams(target === "units" ? asked : "");
    next.delete("page");
    next.delete("serial");
    for (const field of fields) next.set(field.name, field.value);
    location.assign(address(`/qa/${target}`, next));
  });
}

/** @param {string} path */
async function download(path) {
  const response = await fetch(path);
  if (!response.ok) throw new Error((await response.json()).error);
  const name = response.headers.get("Content-Disposition")?.split("''")[1] ?? "download";
  const href = URL.createObjectURL(await response.blob());
  element("a", { href, download: decodeURIComponent(name) }).click();
}

function setUpDownloads() {
  const form = /** @type {HTMLFormElement} */ (byId("download"));
  const file = /** @type {HTMLSelectElement} */ (byId("file"));
  const status = byId("download-status");
  const isLot = asked.has("lot") || (asked.has("model") && asked.has("made"));
  for (const option of [...file.options]) {
    const name = option.value.split("/")[1];
    if ((name === "unit") !== (page === "unit") || (name === "lot" && !isLot)) option.remove();
  }
  const wantsLot = () => file.value.startsWith("reports/lot");
  const showDelivery = () => {
    for (const label of form.querySelectorAll(".delivery"))
      label.toggleAttribute("hidden", !wantsLot());
  };
  showDelivery();
  file.addEventListener("change", showDelivery);
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    const ofUnit = [...asked].filter(([key]) => key === "serial" || key === "zone");
    const entries = page === "unit" ? ofUnit : askedOf("");
    const delivery = wantsLot() ? new FormData(form) : [];
    status.textContent = "Preparing…";
    download(address(`/api/v1/${file.value}`, [...entries, ...delivery])).then(
      () => (status.textContent = ""),
      (error) => (status.textContent = error.message),
    );
  });
}

async function offerChoices() {
  /** @type {{models: string[], kinds: string[], zone: string}} */
  const { models, kinds, zone } = await getJson("/api/v1/stats");
  byId("models").append(...models.map((value) => element("option", { value })));
  for (const value of kinds)
    byId("kinds").append(element("option", { value }, value.replace("_", " ")));
  byId("zone").setAttribute("placeholder", zone);
}

setUpTabs();
setUpDownloads();
await Promise.all([showHeader("/qa"), offerChoices()]);
setUpFilters();
document.body.dataset.ready = "true";
