import assert from "node:assert/strict";
import { after, test } from "node:test";
import { LABEL, awaitText, awaitVerdict, openStation, press, scan } from "./operator.js";
import { openPage, screenshot, startBrowser } from "./support.js";

const browser = await startBrowser();
after(() => browser.close());

test("a newcomer passes a unit by clicks alone; the verdict stays until a scan", async (t) => {
  const { page, storedRuns } = await openStation(t, browser);
  await screenshot(page, "sign-in");
  await page.getByText("SIMULATED").waitFor();
  await page.evaluate(() => {
    const start = OscillatorNode.prototype.start;
    OscillatorNode.prototype.start = function (when = 0) {
      document.body.dataset.heard = "a tone";
      start.call(this, when);
    };
  });
  await page.getByRole("button", { name: "guest" }).click();
  await page.getByLabel("The next simulated unit").selectOption("Flawless");
  await screenshot(page, "scan");
  await page.getByRole("button", { name: "Next unit" }).click();
  await page.getByRole("button", { name: "Start" }).click();
  await awaitVerdict(page, "PASS");
  await awaitText(page, "#verdict-reason", "No defects");
  assert.equal(await page.locator("body").getAttribute("data-heard"), "a tone");
  await screenshot(page, "pass");
  const serial = await page.locator("#verdict-unit strong").innerText();

  for (const key of ["Escape", "F2", "Space", "Enter"]) await page.keyboard.press(key);
  await awaitText(page, "#message", "blank");
  await page.reload();
  await awaitVerdict(page, "PASS");
  await scan(page, "B-2");
  await awaitText(page, "#instruction", /^Scan the label$/);
  assert.equal(await page.locator("#verdict").isVisible(), false);
  assert.deepEqual(storedRuns(serial).map((run) => run.operator), ["guest"]);
});

test("the dots of a join show one number at a time, and six frames each", async (t) => {
  const { page, signIn, testUnit } = await openStation(t, browser);
  await signIn();
  await testUnit(["bright_dot:col=300,row=90,n=3"], "FAIL");
  await page.keyboard.press("ArrowDown");
  await awaitText(page, "#defect", "#2");
  assert.deepEqual(await page.locator("#map .mark text:visible").allTextContents(), ["2"]);
  assert.equal(await page.locator("#crops svg").count(), 6);
  await screenshot(page, "join");
});

test("a failed unit shows its rule, its defects and their crops", async (t) => {
  const { page, signIn, testUnit } = await openStation(t, browser);
  await signIn();
  await testUnit(["bubble:d=0.9,x=10,y=10", "bright_dot:col=300,row=90"], "FAIL");
  await awaitText(page, "#rules tr.broken", /Polarizer bubble, d\s>\s0.5\smm10$/);
  await awaitText(page, "#defect", /Bubble, d 0.[89]/);
  await awaitText(page, "#crops", "0.5 mm");
  assert.equal(await page.locator("#map .mark").count(), 2);
  await screenshot(page, "fail");
  await page.keyboard.press("ArrowDown");
  await awaitText(page, "#defect", "Bright dot, column 300, row 90");
  const crop = await page.locator("#crops image").first().getAttribute("href");
  const reply = await page.request.get(new URL(crop ?? "", page.url()).href);
  assert.equal(reply.headers()["content-type"], "image/png");
  // A crop of 1.4 mm spans 17 or 18 edges of dots 0.079 mm apart.
  const grid = await page.locator("#crops .grid").first().getAttribute("d");
  assert.ok([17, 18].includes(grid?.match(/v100/g)?.length ?? 0));
});

test("a scanner's own keys never start; markup stays text; other case is a retest", async (t) => {
  const { page, signIn, storedRuns, post } = await openStation(t, browser);
  const serial = `<img src=x onerror="a()">  </p>&amp;'A/7 #1 ../x %41`;
  await signIn();
  await scan(page, "7".repeat(300));
  await awaitText(page, "#message", "300 characters, and the limit is 128");
  await scan(page, serial, ["Enter", "Tab", "Enter"]);
  await scan(page, LABEL, ["Tab", "Enter", "Enter"]);
  await awaitText(page, "#label-slot", "Made 2009-11-05");
  await page.getByRole("button", { name: "Start" }).focus();
  await page.keyboard.press("Enter");
  // Commands go in order, so by this refusal a start would have arrived.
  await scan(page, " ");
  await awaitText(page, "#message", "the scan was blank");
  await press(page, "Start");
  await awaitText(page, "#latest", "onerror");
  assert.equal(await page.locator("#verdict-unit strong").textContent(), serial);
  assert.equal(await page.locator("img[src=x]").count(), 0);
  const verdict = await page.locator("#verdict-word").innerText();
  await screenshot(page, "markup");

  await scan(page, LABEL);
  await scan(page, serial.toUpperCase());
  await awaitText(page, "#earlier", new RegExp(`retest ${verdict}`));
  await screenshot(page, "ready");
  await post("station/press-button", {});
  await awaitText(page, "#verdict-unit", "Retest");
  assert.match(await page.locator("#figures").innerText(), /^Units\s+1\s/);
  assert.deepEqual(storedRuns(serial).map((run) => run.serial), [serial, serial.toUpperCase()]);
});

test("another module's label is refused, and takes the last verdict down", async (t) => {
  const { page, signIn, testUnit } = await openStation(t, browser);
  await signIn();
  await testUnit(["none"], "ERROR", ["unplug"]);
  await scan(page, "TEST-STN-9Y-05-1");
  await awaitText(page, "#message", "wired for the TEST-TFT; no power was applied");
  await page.locator("#verdict").waitFor({ state: "hidden" });
  await screenshot(page, "refused");
});

test("an unplug is an ERROR that names the device, and the retest passes", async (t) => {
  const { page, signIn, testUnit, storedRuns } = await openStation(t, browser);
  await signIn();
  const serial = await testUnit(["none"], "ERROR", ["unplug"]);
  await awaitText(page, "#verdict-reason", "FT232H");
  await awaitText(page, "[data-notice=fixture]", "FT232H");
  await screenshot(page, "error");
  await press(page, "Test again");
  await press(page, "Start");
  await awaitVerdict(page, "PASS");
  await page.locator("[data-notice=fixture]").waitFor({ state: "detached" });
  assert.deepEqual(storedRuns(serial).map((run) => run.verdict), ["ERROR", "PASS"]);
});

test("a reload and a second tab follow the one run, and Esc aborts it", async (t) => {
  // The largest module, whose test lasts long enough to be interrupted.
  const options = { model: "TCG104VGLAAANN-AN20" };
  const { page, server, signIn, post, storedRuns } = await openStation(t, browser, options);
  await signIn();
  const { unit } = await post("station/supply-unit", {});
  const { page: other } = await openPage(browser, server.url);
  t.after(() => other.close());
  await other.getByRole("button", { name: "Start" }).waitFor();
  await Promise.all([page, other].map((tab) => tab.keyboard.press("F2")));
  await page.reload();
  await other.locator("#frame[src]").waitFor();
  await awaitText(page, "#step", /./);
  await screenshot(page, "testing");
  await press(page, "Stop");
  await Promise.all([page, other].map((tab) => awaitVerdict(tab, "ABORTED")));
  await screenshot(page, "aborted");
  assert.deepEqual(storedRuns(unit.serial).map((run) => run.verdict), ["ABORTED"]);
});

test("a page that has lost the station takes its PASS down until it answers again", async (t) => {
  const { page, server, signIn, testUnit, storedRuns } = await openStation(t, browser);
  await signIn();
  const serial = await testUnit(["none"], "PASS");
  // A station that hangs closes no connection: only the silence tells.
  server.child.kill("SIGSTOP");
  try {
    await page.getByText("No connection to the station").waitFor();
    assert.doesNotMatch(await page.locator("body").innerText(), /PASS/);
    await screenshot(page, "lost");
  } finally {
    server.child.kill("SIGCONT");
  }
  await awaitVerdict(page, "PASS");
  assert.equal(storedRuns(serial).length, 1);
});
