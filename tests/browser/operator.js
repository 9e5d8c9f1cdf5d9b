// An operator at the page, with a scanner and a keyboard.

import assert from "node:assert/strict";
import { openPage, runProgram, startServer } from "./support.js";

/** @import { Browser, Page } from "./support.js" */

export const LABEL = "TEST-TFT-9Y-05-1 MADE IN JAPAN";

/** @param {Page} page @param {string} text @param {string[]} [ending] the scanner's own keys */
export async function scan(page, text, ending = ["Enter"]) {
  await page.keyboard.type(text);
  for (const key of ending) await page.keyboard.press(key);
}

/**
 * Presses the key of a button, once that is offered.
 * @param {Page} page @param {string} name
 */
export async function press(page, name) {
  const button = page.getByRole("button", { name, exact: true, disabled: false });
  await page.keyboard.press((await button.getAttribute("data-key")) ?? "");
}

/** @param {Page} page @param {string} verdict */
export function awaitVerdict(page, verdict) {
  return page.locator("#verdict-word").getByText(verdict).waitFor();
}

/** @param {Page} page @param {string} selector @param {string | RegExp} text */
export function awaitText(page, selector, text) {
  return page.locator(selector).filter({ hasText: text }).first().waitFor();
}

/**
 * A simulated station of its own for one test, with its page open and nobody signed in.
 * @param {import("node:test").TestContext} t
 * @param {Browser} browser
 * @param {{model?: string, home?: string}} [options]
 */
export async function openStation(t, browser, { model = "TEST-TFT", home } = {}) {
  const server = await startServer(["--sim", "1", "--model", model], home);
  const { page, problems } = await openPage(browser, server.url);
  t.after(async () => {
    await page.close();
    await server.stop();
    assert.deepEqual(problems, []);
  });
  await page.getByRole("heading", { name: "Sign in" }).waitFor();

  /** @type {(path: string, body: object) => Promise<any>} */
  const post = async (path, body) => {
    const reply = await page.request.post(`${server.url}api/v1/${path}`, { data: body });
    assert.ok(reply.ok(), await reply.text());
    return reply.json();
  };
  return {
    server,
    page,
    post,
    signIn: async () => {
      await scan(page, "op-7");
      await awaitText(page, "#instruction", "Scan the label or the serial");
    },
    /**
     * Tests a unit that has just these defects, and returns its serial.
     * @param {string[]} defects @param {string} verdict @param {string[]} [faults]
     * @returns {Promise<string>}
     */
    testUnit: async (defects, verdict, faults) => {
      const { unit } = await post("station/supply-unit", { defects, faults });
      await awaitText(page, "#serial-slot", unit.serial);
      await press(page, "Start");
      await awaitText(page, "#verdict-unit", unit.serial);
      assert.equal(await page.locator("#verdict-word").textContent(), verdict);
      return unit.serial;
    },
    /** @param {string} serial @returns {any[]} what the database holds of it */
    storedRuns: (serial) =>
      JSON.parse(runProgram(server.home, ["show", "--simulated", "--json", "--", serial])).runs,
  };
}
