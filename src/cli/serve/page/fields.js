// The controls of the form. Each shows, and gives back, the text of one flag.

/** @import { Settings, State } from "./state.js" */
import { html } from "../../../../crates/core/src/web/map/elements.js";
import { fileName, refill } from "./parts.js";
import { SIDE_FILE, acceptFiles, upload } from "./uploads.js";

/**
 * A field as `form.toml` describes it.
 * @typedef {object} Field
 * @property {string} name
 * @property {string} label
 * @property {string} hint
 * @property {"text" | "count" | "file" | "switch" | "list" | "column" | "layer" | "time" | "rate" | "hours" | "level"} kind
 * @property {string[]} of
 * @property {[string, string][]} options
 * @property {string} suffix
 * @property {{import: boolean, solve: boolean}} commands
 */

/**
 * @typedef {object} Control
 * @property {HTMLElement[]} parts The first of them that is not hidden is the one that the field's label names.
 * @property {() => string} read
 * @property {(text: string, state: State, settings: Settings) => void} write
 */

/** @type {[string, string][]} */
const TIME_UNITS = [
  ["min", "minutes"],
  ["s", "seconds"],
  ["h", "hours"],
];
/** @type {Record<string, [string, string][]>} */
const UNITS = {
  time: TIME_UNITS,
  rate: [
    ["/h", "per hour"],
    ["/day", "per day"],
    ["/week", "per week"],
    ["/month", "per month"],
    ["/year", "per year"],
  ],
  hours: [
    ["h/day", "hours a day"],
    ["h/week", "hours a week"],
    ["h/year", "hours a year"],
  ],
};
const NUMBER = /^[-+]?[\d.,]+(e[-+]?\d+)?$/i;
/** The value of the option that turns a list into a box to type in. No flag can have a line break. */
const TYPE_IT = "\n";

const textBox = (attributes = {}) =>
  html("input", { type: "text", autocomplete: "off", spellcheck: "false", dir: "auto", ...attributes });
/** @type {(option: [string, string]) => HTMLOptionElement} */
const optionFor = ([value, label]) => html("option", { value }, label);

/**
 * @param {Field} field
 * @param {HTMLElement} box The element that holds the field.
 * @param {(text: string) => void} onUpload Is given the field's new text when a file has been dropped on it.
 * @returns {Control}
 */
export function controlFor(field, box, onUpload) {
  if (field.kind === "file") return fileControl(field, box, onUpload);
  if (field.kind === "level") return levelControl(field);
  if (field.kind in UNITS) return amountControl(field.label, UNITS[field.kind]);
  if (["list", "column", "layer"].includes(field.kind)) return listControl(field);
  if (field.kind === "switch") {
    const input = html("input", { type: "checkbox" });
    return { parts: [input], read: () => (input.checked ? "yes" : ""), write: (text) => (input.checked = !!text) };
  }
  const input = textBox();
  return { parts: [input], read: () => input.value, write: (text) => (input.value = text) };
}

/**
 * A number with a list of units. Text that is no bare number, such as "none" or "10h/day,55h/week", is taken as it is.
 * @param {string} label
 * @param {[string, string][]} units
 * @returns {Control}
 */
function amountControl(label, units) {
  const [input, unit] = [textBox(), html("select", { "aria-label": `${label}: unit` }, ...units.map(optionFor))];
  const own = unit.appendChild(optionFor(["", "own unit"]));
  return {
    parts: [input, unit],
    read: () => input.value.trim() + (NUMBER.test(input.value.trim()) ? unit.value : ""),
    write(text, _, settings) {
      own.hidden = !settings.instance;
      const ending = [...units.map(([it]) => it), ""].find(
        (it) => text.endsWith(it) && NUMBER.test(text.slice(0, text.length - it.length)),
      );
      // A field that has been emptied forgets its unit, which the next number would otherwise take unnoticed.
      unit.value = ending ?? (input.value && !text ? units[0][0] : unit.value);
      input.value = text.slice(0, text.length - (ending?.length ?? 0));
    },
  };
}

/**
 * A share and a time, as in "80%/15min".
 * @param {Field} field
 * @returns {Control}
 */
function levelControl({ label }) {
  const [share, time] = [textBox(), amountControl(label, TIME_UNITS)];
  time.parts[0].setAttribute("aria-label", `${label}: time`);
  return {
    parts: [share, html("span", {}, "% in"), ...time.parts],
    read: () => (time.read() ? `${share.value.replace("%", "").trim()}%/${time.read()}` : share.value),
    write(text, state, settings) {
      const [percent, within = ""] = text.split("%/");
      share.value = percent;
      time.write(within, state, settings);
    },
  };
}

/**
 * A list of the field's own options, and of the columns or layers of its files. Where those are not known, it is a box to type in.
 * @param {Field} field
 * @returns {Control}
 */
function listControl({ kind, of, options, suffix }) {
  const [list, input] = [html("select"), textBox({ hidden: "" })];
  list.addEventListener("input", () => {
    if (list.value !== TYPE_IT) return;
    [list.hidden, input.hidden] = [true, false];
    input.focus();
  });
  const typed = () => (input.value.trim() ? input.value.trim() + suffix : "");
  return {
    parts: [list, input],
    read: () => (list.hidden ? typed() : list.value),
    write(text, state, settings) {
      /** @type {(file: string) => string[]} */
      const namesIn = (file) =>
        (file === "instance"
          ? state.scenario?.zone_columns
          : state.lists[file]?.[kind === "layer" ? "layers" : "columns"]) ?? [];
      const files = of.filter((file) => kind !== "list" && settings[file] && namesIn(file).length);
      const groups = files.map((file) => ({ label: fileName(settings[file]), names: namesIn(file) }));
      refill(list, groups, () => [
        optionFor(["", "–"]),
        ...options.map(optionFor),
        ...groups.map(({ label, names }) =>
          html("optgroup", { label }, ...names.map((name) => optionFor([name + suffix, name]))),
        ),
        ...(kind === "list" ? [] : [optionFor([TYPE_IT, "Type it…"])]),
      ]);
      [list.value, input.value] = [text, text.slice(0, text.length - suffix.length)];
      list.hidden = list.value !== text || (kind !== "list" && !groups.length);
      input.hidden = !list.hidden;
    },
  };
}

/**
 * A list of the files that have been dropped so far, and a button to choose more.
 * @param {Field} field
 * @param {HTMLElement} box
 * @param {(text: string) => void} onUpload
 * @returns {Control}
 */
function fileControl({ label }, box, onUpload) {
  const list = html("select");
  const input = html("input", { type: "file", multiple: "", class: "unseen", "aria-label": `${label}: choose files` });
  acceptFiles(box, input, async (files) => {
    const uploads = await upload(files);
    if (uploads.length) onUpload(uploads.find((name) => !SIDE_FILE.test(name)) ?? uploads[0]);
  });
  return {
    parts: [list, html("label", { class: "button" }, "Choose…", input)],
    read: () => list.value,
    write(text, { uploads }) {
      const listed = [...new Set([...uploads.filter((it) => !SIDE_FILE.test(it)), text])].filter(Boolean);
      /** @type {(it: string, at: number) => [string, string]} */
      const option = (it, at) => [
        it,
        fileName(it) +
          (listed.slice(0, at).map(fileName).includes(fileName(it)) ? ` (older, no. ${parseInt(it)})` : ""),
      ];
      refill(list, listed, () => [optionFor(["", "None"]), ...listed.map(option).map(optionFor)]);
      list.value = text;
    },
  };
}
