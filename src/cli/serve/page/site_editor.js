// The what-ifs: the controls for the chosen site, and the list of all that has been asked so far.

/** @import { Hold, Recipe, Scenario } from "./state.js" */
import { html } from "../../../../crates/core/src/web/map/elements.js";
import { attempt, buttonFor, byId, onPress, refill, withCapital } from "./parts.js";
import { server } from "./state.js";

export const siteList = byId("site", HTMLSelectElement);
const [staffBox, nameBox, costBox] = ["staff", "added-name", "added-cost"].map((id) => byId(id, HTMLInputElement));
/** @type {string | undefined} The site that those boxes were last filled for. */
let filledFor;

/**
 * What a recipe holds a site to. An id such as "constructor" is no key of the holds.
 * @type {(recipe: Recipe, site: string) => Hold | undefined}
 */
const holdOf = ({ holds }, site) => (Object.hasOwn(holds, site) ? holds[site] : undefined);

/**
 * Each what-if of a recipe in words, with its site and the action that drops it.
 * @param {Recipe} recipe
 * @param {Map<string, string>} names The names of the sites, by their ids.
 */
export function whatIfsOf({ holds, added }, names) {
  /** @type {(hold: Hold) => string} */
  const inWords = (hold) => (typeof hold === "string" ? `kept ${hold}` : `staff of ${hold.staff}`);
  return [
    ...added.map(({ site, name, cost }) => ({
      site,
      text: `${name}: added${cost && ` at ${cost}`}`,
      undoing: "withdraw",
    })),
    ...Object.entries(holds).map(([site, hold]) => ({
      site,
      text: `${names.get(site) ?? site}: ${inWords(hold)}`,
      undoing: "hold",
    })),
  ];
}

/**
 * @param {Scenario} scenario
 * @param {string | undefined} site The chosen site.
 */
export function showEditor(scenario, site) {
  const { panel, recipe, words } = scenario;
  refill(siteList, [panel.sites, words], () => [
    html("option", { value: "" }, `Choose any ${words[0]}, here or on the map`),
    ...[...panel.sites]
      .sort((a, b) => a[1].localeCompare(b[1], undefined, { numeric: true }))
      .map(([value, name]) => html("option", { value }, name)),
  ]);
  siteList.selectedIndex = Math.max(
    0,
    [...siteList.options].findIndex((option, at) => at > 0 && option.value === site),
  );
  byId("site-controls").hidden = siteList.selectedIndex === 0;
  byId("add").textContent = `Add new ${words[0]}`;
  if (site !== undefined) showControls(scenario, site);

  const whatIfs = whatIfsOf(recipe, new Map(panel.sites));
  /** @type {(whatIf: typeof whatIfs[0]) => HTMLElement} */
  const item = ({ site, text, undoing }) =>
    html(
      "li",
      {},
      html("bdi", {}, text),
      buttonFor("✕", () => attempt(undoing, { site, hold: null }), { "aria-label": `Drop ${text}` }),
    );
  const dropAll =
    whatIfs.length > 1
      ? [
          html(
            "li",
            { class: "all" },
            buttonFor("Drop all", () => attempt("release"), { class: "link" }),
          ),
        ]
      : [];
  refill(byId("what-ifs"), whatIfs, () => [...whatIfs.map(item), ...dropAll]);
}

/**
 * @param {Scenario} scenario
 * @param {string} site
 */
function showControls({ recipe, words, open, required, has_queues, has_periods }, site) {
  const [hold, added] = [holdOf(recipe, site), recipe.added.find((added) => added.site === site)];
  const servers = new Map(open).get(site);
  const pressed = {
    "keep-open": hold !== undefined && hold !== "closed",
    "keep-closed": hold === "closed",
    "let-go": !hold,
  };
  for (const [id, isPressed] of Object.entries(pressed)) byId(id).setAttribute("aria-pressed", String(isPressed));
  byId("let-go").textContent = required.includes(site) ? "As required" : "Search decides";
  byId("staffing").hidden = !has_queues || servers === undefined;
  byId("staff-label").textContent =
    withCapital(words[3]) + (!has_periods ? "" : typeof hold === "object" ? " in every shift" : " at the peak");
  byId("added-controls").hidden = !added;
  // The boxes are ahead of the server while it still has some of the user's presses to answer.
  if (server.waiting && filledFor === site) return;
  const texts = [String(servers ?? ""), added?.name ?? "", added?.cost ?? ""];
  [staffBox, nameBox, costBox].forEach((box, at) => {
    if (filledFor !== site || box.defaultValue !== texts[at] || box !== document.activeElement)
      box.value = box.defaultValue = texts[at];
  });
  filledFor = site;
}

/** @param {Hold | null} hold */
const holdChosen = (hold) => attempt("hold", { site: siteList.value, hold });

/** @param {number} step */
function restaff(step) {
  staffBox.valueAsNumber = Math.max(1, Math.min(1e6, Math.round(staffBox.valueAsNumber || 0) + step));
  holdChosen({ staff: staffBox.valueAsNumber });
}

onPress("keep-open", () => holdChosen("open"));
onPress("keep-closed", () => holdChosen("closed"));
onPress("let-go", () => holdChosen(null));
onPress("fewer", () => restaff(-1));
onPress("more", () => restaff(1));
onPress("withdraw", () => attempt("withdraw", { site: siteList.value }).then(() => siteList.focus()));
staffBox.addEventListener("change", () => restaff(0));
for (const box of [nameBox, costBox]) {
  box.addEventListener("change", () =>
    attempt("describe", { site: filledFor, name: nameBox.value, cost: costBox.value }),
  );
}
