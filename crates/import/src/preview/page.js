// Fills in the import's preview: its map, the legend, and the lists beside them.

import { all, html } from "../../../core/src/web/map/elements.js";
import { MapView } from "../../../core/src/web/map/map.js";
import { Scene } from "../../../core/src/web/map/scene.js";

/** @typedef {{label: string, shape: number | null}} Row A row of a file of places, and its shape if it has a position. */

/**
 * @typedef {object} Facts
 * @property {string | null} title
 * @property {string | null} credit
 * @property {string} summary
 * @property {string[]} warnings
 * @property {Row[]} left_out
 * @property {number} more_left_out How many rows were left out besides those that are listed.
 * @property {Row[]} moved
 */

/** @type {Facts} */
const facts = JSON.parse(all("#facts")[0].textContent ?? "");
const preview = new MapView(all(".map")[0], Scene.ofPage());
const SIGNS = { line: "―", area: "▰", dot: "●", ring: "○", square: "■", cross: "✕" };
/** A line of the summary begins with a label of so many characters. */
const LABEL_WIDTH = 12;

/**
 * Fills a list, and hides its section if it stays empty.
 * @param {string} id
 * @param {(Node | string)[]} items
 */
function list(id, items) {
  const [element] = all(`#${id}`);
  items.forEach((item) => element.append(html("li", {}, item)));
  element.closest("section")?.toggleAttribute("hidden", !items.length);
}

/**
 * A row's label, as a button that shows it on the map if it has a position.
 * @param {Row} row
 */
function itemOf({ label, shape }) {
  if (shape === null) return label;
  const onclick = () => preview.goTo({ name: label, title: null, site: null, shapes: [shape] });
  return Object.assign(html("button", { type: "button" }, label), { onclick });
}

const switches = preview.view.layers.map((layer) => {
  const box = html("input", { type: "checkbox", checked: "" });
  box.addEventListener("change", () => {
    preview.hiddenLayers[box.checked ? "delete" : "add"](layer);
    preview.draw();
  });
  const sign = html("span", { style: `color: var(--${layer.colour})`, "aria-hidden": "true" }, SIGNS[layer.mark]);
  return html("label", {}, box, sign, layer.title ?? "");
});
list("legend", switches);
list("warnings", facts.warnings);
list("left-out", [...facts.left_out.map(itemOf), ...(facts.more_left_out ? [`and ${facts.more_left_out} more`] : [])]);
list("moved", facts.moved.map(itemOf));
all("#left-out-heading")[0].append(` (${facts.left_out.length + facts.more_left_out})`);
for (const line of facts.summary.trimEnd().split("\n")) {
  all("#summary")[0].append(html("dt", {}, line.slice(0, LABEL_WIDTH).trim()), html("dd", {}, line.slice(LABEL_WIDTH)));
}
if (facts.title) document.title = all("h1")[0].textContent = `Import preview: ${facts.title}`;
all("#credit")[0].textContent = switches.length ? facts.credit : "There are no coordinates to draw.";
