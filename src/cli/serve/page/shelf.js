// The screen of the scenarios: saving, downloads, the commands, and the saved ones side by side.

/** @import { Brief, Recipe, State } from "./state.js" */
import { html } from "../../../../crates/core/src/web/map/elements.js";
import { labelOf } from "./form.js";
import { attempt, buttonFor, byId, changeIn, fileName, onPress, refill } from "./parts.js";
import { whatIfsOf } from "./site_editor.js";
import { act } from "./state.js";

/**
 * One scenario of the comparison. Its `sites` are ids with their names, and include those of its what-ifs.
 * @typedef {{name: string, recipe: Recipe, sites: [string, string][], brief: Brief, path?: string}} Column
 */

const scenarioName = byId("scenario-name", HTMLInputElement);

/** @type {(heading: string, cells: (Node | string)[][]) => HTMLElement} */
const comparedRow = (heading, cells) =>
  html("tr", {}, html("th", { scope: "row", dir: "auto" }, heading), ...cells.map((cell) => html("td", {}, ...cell)));

/** @type {(title: string, rows: HTMLElement[], columns: Column[]) => HTMLElement[]} */
const comparedGroup = (title, rows, columns) =>
  rows.length
    ? [
        html(
          "tbody",
          {},
          html("tr", { class: "total" }, html("th", { scope: "rowgroup", colspan: columns.length + 1 }, title)),
          ...rows,
        ),
      ]
    : [];

/**
 * A row for each figure, with its change from the first scenario's if both are in the same unit.
 * @param {Column[]} columns
 */
function figureRows(columns) {
  const names = new Set(columns.flatMap(({ brief }) => brief.figures.map(({ name }) => name)));
  return [...names].map((name) => {
    const figures = columns.map(({ brief }) => brief.figures.find((figure) => figure.name === name));
    const cells = figures.map((figure) =>
      figure ? [figure.text, html("small", {}, changeIn(figure, figures[0]))] : ["–"],
    );
    return comparedRow(name, cells);
  });
}

/**
 * The what-ifs, and each setting on which the scenarios differ. Without them, their figures would seem to answer one question.
 * @param {Column[]} columns
 */
function questionRows(columns) {
  const fields = [...new Set(columns.flatMap(({ recipe }) => Object.keys(recipe.settings)))];
  const differing = fields.filter((field) => new Set(columns.map(({ recipe }) => recipe.settings[field])).size > 1);
  /** @type {(text: string | undefined) => string} A file is known by its name, and told from its namesakes by its set. */
  const shown = (text = "–") => (/^\d+\/.*\.\w+$/.test(text) ? `${fileName(text)} (no. ${parseInt(text)})` : text);
  const whatIfs = columns.map(({ recipe, sites }) =>
    whatIfsOf(recipe, new Map(sites)).map(({ text }) => html("p", { dir: "auto" }, text)),
  );
  return [
    ...(whatIfs.flat().length
      ? [
          comparedRow(
            "What-ifs",
            whatIfs.map((cell) => (cell.length ? cell : ["–"])),
          ),
        ]
      : []),
    ...differing.map((field) =>
      comparedRow(
        labelOf(field),
        columns.map(({ recipe }) => [shown(recipe.settings[field])]),
      ),
    ),
  ];
}

/** @param {Column[]} columns */
function comparison(columns) {
  // Two sets of files may use one id for different sites, so a site is matched by its name as well.
  const open = columns.map(
    ({ brief }) => new Map(brief.open.map(([site, name, servers]) => [`${name}\n${site}`, servers])),
  );
  const keys = [...new Set(open.flatMap((servers) => [...servers.keys()]))];
  const rowsOfSites = keys.map((key) =>
    comparedRow(
      key.split("\n")[0],
      open.map((servers) => [servers.get(key) ?? html("span", { class: "today" }, servers.size ? "closed" : "–")]),
    ),
  );
  /** @type {(column: Column) => Node[]} */
  const actions = ({ path, name }) =>
    path === undefined
      ? []
      : [
          buttonFor("Open", async () => (await attempt("open", { path })) && (location.hash = "plan"), {
            "aria-label": `Open ${name}`,
          }),
          buttonFor("Remove", () => attempt("remove", { path }), { "aria-label": `Remove ${name}`, class: "link" }),
        ];
  return html(
    "table",
    {},
    html(
      "thead",
      {},
      html("tr", {}, html("td"), ...columns.map(({ name }) => html("th", { scope: "col", dir: "auto" }, name))),
    ),
    html(
      "tbody",
      {},
      html("tr", { class: "actions" }, html("td"), ...columns.map((column) => html("td", {}, ...actions(column)))),
      comparedRow(
        "What is known",
        columns.map(({ brief }) => [brief.verdict]),
      ),
      ...figureRows(columns),
    ),
    ...comparedGroup("The what-ifs, and where the questions differ", questionRows(columns), columns),
    ...comparedGroup("The open sites, with their staff", rowsOfSites, columns),
  );
}

/** @param {State} state */
export function showShelf({ scenario, shelf, folder }) {
  byId("current").hidden = byId("repeat").hidden = !scenario;
  byId("folder").textContent = folder;
  byId("saved-as").textContent = scenario?.saved_as ? `This scenario is saved as “${scenario.saved_as}”.` : "";
  byId("commands").textContent = scenario?.commands ?? "";
  byId("none-saved").hidden = shelf.saved.length > 0;
  refill(byId("unreadable"), shelf.unreadable, () => shelf.unreadable.map(({ text }) => html("li", {}, text)));
  const current =
    scenario && !scenario.saved_as
      ? [{ name: "Now, not saved", recipe: scenario.recipe, sites: scenario.panel.sites, brief: scenario.panel.brief }]
      : [];
  const columns = shelf.saved.length ? [...shelf.saved, ...current] : [];
  byId("comparison").hidden = byId("comparison-aside").hidden = !columns.length;
  if (byId("scenarios").hidden) return;
  refill(byId("comparison"), columns, () => (columns.length ? [comparison(columns)] : []));
}

onPress("save", async () => {
  const refusal = await act("save", { name: scenarioName.value });
  byId("save-fault").textContent = refusal ?? "";
  scenarioName.setAttribute("aria-invalid", String(!!refusal));
  if (!refusal) scenarioName.value = "";
});
scenarioName.addEventListener("keydown", ({ key }) => key === "Enter" && byId("save").click());
onPress("copy", async () => {
  getSelection()?.selectAllChildren(byId("commands"));
  await navigator.clipboard.writeText(byId("commands").textContent ?? "").catch(() => {});
});
