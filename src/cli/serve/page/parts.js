// Small parts that several of the workbench's screens use.

/** @import { Figure } from "./state.js" */
import { html } from "../../../../crates/core/src/web/map/elements.js";
import { act } from "./state.js";

/** @type {WeakMap<Element, string>} */
const shownContents = new WeakMap();

/**
 * One of the elements that `page.html` has.
 * @template {HTMLElement} Kind
 * @param {string} id
 * @param {new () => Kind} [kind]
 * @returns {Kind}
 */
export function byId(id, kind) {
  const element = document.getElementById(id);
  if (!element || (kind && !(element instanceof kind))) throw new Error(`The page has no such element as ${id}.`);
  return /** @type {Kind} */ (element);
}

/**
 * @param {string} label
 * @param {() => void} onclick
 * @param {Record<string, string>} [attributes]
 */
export function buttonFor(label, onclick, attributes = {}) {
  return Object.assign(html("button", { type: "button", ...attributes }, label), { onclick });
}

/**
 * Lets a button be pressed or not. One that cannot be pressed still keeps the focus, so that a keyboard does not lose its place.
 * @param {HTMLElement} button
 * @param {boolean} isEnabled
 */
export function enable(button, isEnabled) {
  button.setAttribute("aria-disabled", String(!isEnabled));
}

/**
 * @param {string} id
 * @param {() => void} then
 */
export function onPress(id, then) {
  byId(id).addEventListener("click", () => byId(id).getAttribute("aria-disabled") !== "true" && then());
}

/**
 * Fills an element anew, but only if the `data` that it shows has changed. If that removes what has the focus, the focus goes to
 * the control in the same place.
 * @param {HTMLElement} element
 * @param {unknown} data
 * @param {() => (Node | string)[]} children
 */
export function refill(element, data, children) {
  const text = JSON.stringify(data) ?? "";
  if (shownContents.get(element) === text) return;
  shownContents.set(element, text);
  const controls = () => [...element.querySelectorAll("button, [tabindex]")].filter((it) => it instanceof HTMLElement);
  const place = controls().findIndex((control) => control === document.activeElement);
  const fresh = document.createDocumentFragment();
  for (const child of children()) fresh.append(child);
  element.replaceChildren(fresh);
  if (place >= 0) (controls()[place] ?? controls().pop() ?? element.closest("main"))?.focus({ preventScroll: true });
}

/**
 * Tells the user why something was not done, or with no text, takes that away.
 * @param {string} [text]
 */
export function refuse(text = "") {
  byId("refusal-text").textContent = text;
  byId("refusal").hidden = !text;
}

/**
 * Takes an action, and returns whether it was done. If it was not, the user is told why.
 * @param {string} action
 * @param {object} [details]
 */
export async function attempt(action, details) {
  refuse();
  const refusal = await act(action, details);
  if (refusal) refuse(refusal);
  return !refusal;
}

/**
 * The name of a dropped file, without the number of its set.
 * @param {string} upload
 */
export const fileName = (upload) => upload.replace(/^\d+\//, "");

/**
 * By how much a figure differs from an earlier one, in its own unit and to its own decimals, as in "+€925" or "−0.3 min". It is
 * empty if the two cannot be compared, or if the change is too small to show.
 * @param {Figure} figure
 * @param {Figure | undefined} earlier
 */
export function changeIn(figure, earlier) {
  const [own, other] = [figure, earlier].map((it) => it?.text.match(/^(\D*)[\d,]+(?:\.(\d+))?(\D*)$/));
  if (!earlier || !own || own[1] !== other?.[1] || own[3] !== other[3]) return "";
  const [change, decimals] = [figure.value - earlier.value, own[2]?.length ?? 0];
  const digits = Math.abs(change).toLocaleString("en", {
    minimumFractionDigits: decimals,
    maximumFractionDigits: decimals,
  });
  return /[1-9]/.test(digits) ? `${change < 0 ? "−" : "+"}${own[1]}${digits}${own[3]}` : "";
}

/** @param {string} text */
export const withCapital = (text) => text.charAt(0).toUpperCase() + text.slice(1);
