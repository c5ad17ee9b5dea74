// The search for a street or a site, and the buttons that zoom.

/** @import { Found, MapView } from "./map.js" */
import { html } from "./elements.js";
import { ZOOM_STEP } from "./gestures.js";

const MOST_MATCHES = 8;

/**
 * Text without its accents or its case, so that "sao joao" finds "São João".
 * @param {string} text
 */
const folded = (text) =>
  text
    .normalize("NFKD")
    .replace(/[\p{M}\p{Cf}]/gu, "")
    .toLowerCase();

/** @param {MapView} map */
export function toolbarOf(map) {
  /** @type {(label: string, sign: string, act: () => void) => HTMLElement} */
  const button = (label, sign, act) =>
    Object.assign(html("button", { type: "button", "aria-label": label }, sign), { onclick: act });
  return html(
    "div",
    { class: "toolbar" },
    searchOf(map),
    button("Zoom in", "+", () => map.show(map.viewport.zoomedBy(ZOOM_STEP))),
    button("Zoom out", "−", () => map.show(map.viewport.zoomedBy(1 / ZOOM_STEP))),
    button("Fit the whole map", "Fit", () => map.fit()),
  );
}

/**
 * A box that lists the names that have all the typed words in them. Arrows move through the list, and Enter chooses.
 * @param {MapView} map
 */
function searchOf(map) {
  const [id, prompt] = [`matches-${map.name}`, map.root.dataset.search ?? "Find a place"];
  const list = html("ul", { id, role: "listbox", "aria-label": "Matches", hidden: "" });
  const roles = { role: "combobox", "aria-controls": id, "aria-expanded": "false", "aria-label": prompt };
  const input = html("input", { ...roles, type: "text", placeholder: prompt, autocomplete: "off", dir: "auto" });
  const status = html("p", { role: "status" });
  /** @type {WeakMap<object, {found: Found, text: string}[]>} The names of each view that the map has had. */
  const indexes = new WeakMap();
  /** @type {Found[]} */
  let matches = [];
  let current = 0;

  /** @type {(found: Found[], active?: number) => void} */
  const offer = (found, active = 0) => {
    [matches, current] = [found, active];
    const option = (/** @type {Found} */ match, /** @type {number} */ at) => {
      const item = html(
        "li",
        { id: `${id}-${at}`, role: "option", "aria-selected": String(at === active), dir: "auto" },
        match.name,
      );
      // The box would lose the focus, and close its list, before a click arrived.
      item.addEventListener("mousedown", (event) => event.preventDefault());
      item.addEventListener("click", () => accept(match));
      return item;
    };
    list.replaceChildren(...found.map(option));
    list.hidden = !found.length;
    input.setAttribute("aria-expanded", String(!list.hidden));
    input.setAttribute("aria-activedescendant", list.hidden ? "" : `${id}-${active}`);
    status.textContent = "";
  };
  /** @param {Found} match */
  const accept = (match) => {
    input.value = match.name;
    offer([]);
    map.goTo(match);
  };

  input.addEventListener("input", () => {
    const index = indexes.get(map.view) ?? map.everything().map((found) => ({ found, text: folded(found.name) }));
    indexes.set(map.view, index);
    const typed = folded(input.value).trim();
    const words = typed.split(/\s+/);
    /** @type {(text: string) => number} */
    const rank = (text) => (text === typed ? 0 : text.startsWith(typed) ? 1 : 2);
    const matching = index.filter(({ text }) => typed && words.every((word) => text.includes(word)));
    offer(
      matching
        .sort((a, b) => rank(a.text) - rank(b.text))
        .slice(0, MOST_MATCHES)
        .map(({ found }) => found),
    );
    if (typed && !matching.length) status.textContent = "Nothing on the map has that name.";
  });
  input.addEventListener("keydown", (event) => {
    if (event.key === "Escape") return offer([]);
    if (!matches.length || !["ArrowDown", "ArrowUp", "Enter"].includes(event.key)) return;
    event.preventDefault();
    if (event.key === "Enter") accept(matches[current]);
    else offer(matches, (current + (event.key === "ArrowDown" ? 1 : matches.length - 1)) % matches.length);
  });
  input.addEventListener("blur", () => offer([]));
  return html("div", { class: "search" }, input, list, status);
}
