// The form. What is typed in it is kept on the server at once, so a reload or another tab finds it there.

/** @import { Field } from "./fields.js" */
/** @import { Fault, Settings, State } from "./state.js" */
import { html } from "../../../../crates/core/src/web/map/elements.js";
import { controlFor } from "./fields.js";
import { buttonFor, byId, refill } from "./parts.js";
import { act, server, showState } from "./state.js";

/** What is typed is sent when the keys have rested for so many milliseconds. */
const TYPING_PAUSE = 300;

/** @type {{title: string, is_folded: boolean, fields: Field[]}[]} */
const SECTIONS = JSON.parse(byId("form-fields").textContent ?? "").sections;
/** @type {Settings} The fields that have been changed here, and that the server may not have yet. */
const unsent = {};
/** @type {Set<string>} The fields that are shown because a message has named them. */
const revealed = new Set();
let typingTimer = 0;

const formFields = new Map(SECTIONS.flatMap((section) => section.fields).map((field) => [field.name, fieldFor(field)]));
const formSections = SECTIONS.map(({ title, is_folded, fields }) => {
  const boxes = fields.flatMap(({ name }) => formFields.get(name)?.box ?? []);
  const grid = html("div", { class: "fields" }, ...boxes);
  const element = is_folded
    ? html("details", {}, html("summary", {}, title), grid)
    : html("fieldset", {}, html("legend", {}, title), grid);
  return {
    element: byId("sections").appendChild(element),
    boxes,
    count: is_folded ? element.firstElementChild?.appendChild(html("small")) : undefined,
    fields,
  };
});

/** @param {Field} field */
function fieldFor(field) {
  const { name, kind } = field;
  const box = html("div", { class: `field ${kind}`, "data-name": name });
  const control = controlFor(field, box, (text) => typeIn(name, text, 0));
  const [hint, fault] = ["hint", "fault"].map((part) => html("div", { class: part, id: `${part}-${name}` }));
  const label = html("label", { for: `field-${name}` }, field.label);
  box.append(label, html("div", { class: "controls" }, ...control.parts), hint, fault);
  box.addEventListener("input", ({ target }) => {
    if (target instanceof HTMLInputElement && target.type === "file") return;
    typeIn(name, control.read(), target instanceof HTMLInputElement && target.type === "text" ? TYPING_PAUSE : 0);
  });
  return { field, box, control, hint, fault };
}

/**
 * The form as the user sees it.
 * @returns {Settings}
 */
export const formSettings = () =>
  Object.fromEntries(Object.entries({ ...server.state?.form, ...unsent }).filter(([, text]) => text.trim()));

/** @type {(name: string) => string} */
export const labelOf = (name) => formFields.get(name)?.field.label ?? name;

/**
 * @param {string} name
 * @param {string} text
 * @param {number} pause
 */
function typeIn(name, text, pause) {
  unsent[name] = text;
  clearTimeout(typingTimer);
  typingTimer = setTimeout(sendTyping, pause);
}

/** Sends what has been typed. If that fails it is sent again, until the server has it. */
export async function sendTyping() {
  clearTimeout(typingTimer);
  const settings = { ...unsent };
  if (await act("type", { settings })) return void (typingTimer = setTimeout(sendTyping, 5 * TYPING_PAUSE));
  for (const name in settings) if (unsent[name] === settings[name]) delete unsent[name];
  showState();
}

// A request that is marked in this way is still sent when its page has gone.
addEventListener("pagehide", () => {
  const body = JSON.stringify({ action: "type", revision: 0, settings: unsent });
  if (Object.keys(unsent).length) fetch("action", { method: "POST", body, keepalive: true }).catch(() => {});
});

/**
 * Brings a field into view, wherever it is folded away, and gives it the focus.
 * @param {string} name
 */
export function goToField(name) {
  revealed.add(name);
  location.hash = "question";
  showState();
  const box = formFields.get(name)?.box;
  box?.closest("details")?.setAttribute("open", "");
  document.getElementById(`field-${name}`)?.focus({ preventScroll: true });
  box?.scrollIntoView({ block: "center" });
}

/**
 * An error or a warning, with a button for each other field that it names.
 * @param {Fault} fault
 */
export function messageOf({ text, field, named }) {
  const others = [...new Set(named)].filter((name) => name !== field);
  return [
    html("span", {}, text),
    ...others.map((name) => buttonFor(`Go to “${labelOf(name)}”`, () => goToField(name), { class: "link" })),
  ];
}

/**
 * Whether a field means anything with the files that have been chosen.
 * @param {Field} field
 * @param {Settings} settings
 * @param {State} state
 */
function applies({ name, kind, of, commands }, settings, { lists }) {
  if (settings.instance ? !commands.solve : name === "instance") return false;
  return !of.length || of.some((file) => settings[file] && (kind !== "layer" || lists[file]?.layers.length > 1));
}

/** @param {State} state */
export function showForm(state) {
  const settings = formSettings();
  for (const [name, { field, box, control, hint, fault }] of formFields) {
    const [text, own] = [settings[name] ?? "", state.fault?.field === name ? state.fault : undefined];
    // A box that is being typed in is left alone, since "1." would be written back without the point that was just typed.
    const isBeingTyped = box.contains(document.activeElement) && document.activeElement?.matches("[type=text]");
    if (!isBeingTyped || (!(name in unsent) && control.read().trim() !== text)) control.write(text, state, settings);
    box.hidden = !(text || own || revealed.has(name) || applies(field, settings, state));
    const inForce = !text && settings.instance ? state.scenario?.in_force[name] : undefined;
    hint.textContent = inForce
      ? `The instance has ${inForce}.${name === "facilities" ? "" : " Write none to lift that."}`
      : field.hint;
    refill(fault, own, () => (own ? messageOf(own) : []));
    const first = control.parts.find((part) => !part.hidden);
    for (const part of control.parts) part.id = part === first ? `field-${name}` : "";
    first?.setAttribute("aria-describedby", `${fault.id} ${hint.id}`);
    first?.setAttribute("aria-invalid", String(!!own));
  }
  for (const { element, boxes, count, fields } of formSections) {
    element.hidden = boxes.every((box) => box.hidden);
    const filled = fields.filter(({ name }) => settings[name]).length;
    count?.replaceChildren(filled ? ` ${filled} set` : "");
  }
}
