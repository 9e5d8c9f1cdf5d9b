// What all pages share: making elements, asking the server, and the header.

/** @typedef {Node | string | false | null | undefined} Child */

/**
 * Makes an element. Text stays text: nothing on these pages is parsed as markup.
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Record<string, string>} [attributes]
 * @param {...Child} children those that are false or absent are left out
 */
export function element(tag, attributes = {}, ...children) {
  const made = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  fill(made, ...children);
  return made;
}

/**
 * Replaces what an element holds.
 * @param {Element} parent
 * @param {...Child} children those that are false or absent are left out
 */
export function fill(parent, ...children) {
  parent.replaceChildren(...children.flatMap((child) => (child ? [child] : [])));
}

/** @param {string} id of an element that the page is known to have */
export function byId(id) {
  const found = document.getElementById(id);
  if (!found) throw new Error(`the page has no #${id}`);
  return found;
}

/** The server answered, and said no. Any other error means that it did not answer. */
export class Refusal extends Error {}

/**
 * @param {string} path
 * @param {RequestInit} [options]
 * @returns {Promise<any>}
 */
export async function getJson(path, options) {
  const response = await fetch(path, options);
  const body = await response.json();
  if (!response.ok) throw new Refusal(body.error);
  return body;
}

/**
 * @param {string} path
 * @param {object} body
 * @param {RequestInit} [options]
 */
export function postJson(path, body, options) {
  const headers = { "Content-Type": "application/json" };
  return getJson(path, { ...options, method: "POST", headers, body: JSON.stringify(body) });
}

/**
 * @typedef {object} About
 * @property {string} station
 * @property {boolean} simulated
 * @property {boolean} fixture
 * @property {string | null} why_no_fixture
 */

/**
 * Fills the page's `<header id="header" class="site-header">`.
 * @param {"/" | "/qa"} current
 * @returns {Promise<About>}
 */
export async function showHeader(current) {
  /** @type {About} */
  const about = await getJson("/api/v1/about");
  /** @type {(href: string, name: string) => Node} */
  const link = (href, name) =>
    element("a", href === current ? { href, "aria-current": "page" } : { href }, name);
  const parts = [
    element("strong", { class: "typed" }, about.station),
    element("nav", {}, link("/", "Station"), link("/qa", "QA")),
  ];
  if (about.simulated) parts.push(element("p", { class: "simulated" }, "SIMULATED: no real units"));
  byId("header").prepend(...parts);
  return about;
}
