import assert from "node:assert/strict";
import { test } from "node:test";
import { openPage, screenshot, startBrowser, startServer } from "./support.js";

test("a PC with no fixture says so, and points to the QA pages", async (t) => {
  const server = await startServer([]);
  t.after(server.stop);
  const browser = await startBrowser();
  t.after(() => browser.close());
  const { page, problems } = await openPage(browser, server.url);
  await page.getByText("Only the QA pages").waitFor();
  const link = page.getByRole("link", { name: "QA", exact: true });
  assert.equal(await link.getAttribute("href"), "/qa");
  await screenshot(page, "no-fixture");
  assert.deepEqual(problems, []);
});
