// The screen of the plan: its figures beside its map, the search, and the mends of a question that has no plan.

/** @import { Scenario, State } from "./state.js" */
import { all, html } from "../../../../crates/core/src/web/map/elements.js";
import { figuresOf } from "../../../report/templates/site_card.js";
import { messageOf } from "./form.js";
import { attempt, buttonFor, byId, changeIn, enable, onPress, refill, refuse } from "./parts.js";
import { PlanMap } from "./plan_map.js";
import { formDiffers } from "./question.js";
import { showEditor, siteList } from "./site_editor.js";
import { server } from "./state.js";

const siteRows = () => all(".facilities tbody");
const workMap = new PlanMap({
  onChoose: showChoice,
  describe: (site) => figuresOf(siteRows()[server.state?.scenario?.panel.rows.indexOf(site) ?? -1]),
  async onAdd(at) {
    setAdding(false);
    if (await attempt("add", { at })) chooseSite(server.state?.scenario?.recipe.added.at(-1)?.site);
  },
});
/** When the search that is running began, by this page's clock. */
let searchBegan = 0;
let timedVersion = 0;

/** @param {string | undefined} site */
function chooseSite(site) {
  workMap.choose(site);
  showChoice();
}

function showChoice() {
  const [scenario, site] = [server.state?.scenario, workMap.chosenSite];
  if (!scenario) return;
  showEditor(scenario, site);
  byId("site-figures").replaceChildren(...figuresOf(siteRows()[scenario.panel.rows.indexOf(site ?? "")]));
  siteRows().forEach((row, at) => {
    row.classList.toggle("selected", scenario.panel.rows[at] === site);
    row.querySelector("button")?.setAttribute("aria-pressed", String(scenario.panel.rows[at] === site));
  });
}

/** @param {boolean} isAdding */
function setAdding(isAdding) {
  byId("add").setAttribute("aria-pressed", String(isAdding));
  byId("adding").hidden = !isAdding;
  workMap.setAdding(isAdding);
}

/** Says how the search stands. It is called often, so that its seconds tick. */
function showSearch() {
  const { search, scenario, version } = server.state ?? {};
  if (search && version && version !== timedVersion)
    [searchBegan, timedVersion] = [Date.now() - 1000 * search.seconds, version];
  const gap = scenario?.gap ? `The plan is within ${scenario.gap} of the best.` : "";
  const seconds = Math.floor((Date.now() - searchBegan) / 1000);
  byId("searching").textContent = !search ? "" : search.is_stopping ? "Stopping…" : `Searching, ${seconds} s. ${gap}`;
}

/** @param {Scenario} scenario */
function showFigures({ panel, mends, has_no_plan, recipe, alternatives }) {
  const parts = html("template");
  /** @type {(name: string) => Node[]} */
  const part = (name) => {
    if (!parts.content.hasChildNodes()) parts.innerHTML = panel.html;
    return [...(parts.content.querySelector(name)?.childNodes ?? [])];
  };
  refill(byId("answer"), panel.html, () => part(".first"));
  refill(byId("figures"), panel.html, () => part(".rest"));
  const offers = mends.map(({ label }, position) =>
    buttonFor(label, () => attempt("mend", { position }), { class: "primary" }),
  );
  const hasHolds = Object.keys(recipe.holds).length > 0;
  refill(byId("mends"), [mends, has_no_plan, hasHolds, alternatives], () => [
    ...offers,
    ...(has_no_plan && hasHolds
      ? [buttonFor("Drop the what-ifs and solve", async () => (await attempt("release")) && attempt("solve"))]
      : []),
    ...(has_no_plan ? [html("a", { href: "#question" }, "Change the question")] : []),
    ...(alternatives
      ? [
          html(
            "a",
            { href: "scenario/report.html#options", target: "_blank" },
            `See all ${alternatives + 1} options in the report`,
          ),
        ]
      : []),
  ]);
}

/**
 * Says what the last steps have changed. The report's own comparison is with today.
 * @param {Scenario} scenario
 */
function showStep({ panel: { brief }, before }) {
  const changes = brief.figures
    .map((figure) => [
      figure.name,
      changeIn(
        figure,
        before?.brief.figures.find(({ name }) => name === figure.name),
      ),
    ])
    .filter(([, change]) => change);
  const reference = before?.is_solved ? "the last solved plan" : "the step before";
  const heading = html(
    "strong",
    {},
    changes.length ? `Against ${reference}:` : `The figures are those of ${reference}.`,
  );
  for (const strip of all(".step")) {
    strip.hidden = !before?.brief.figures.length || !brief.figures.length;
    strip.replaceChildren(
      heading.cloneNode(true),
      ...changes.map(([name, change]) => html("span", {}, `${name} `, html("strong", {}, change))),
    );
  }
  byId("near-verdict").textContent = document.querySelector("#answer .status h2")?.textContent ?? "";
}

/** @param {State} state */
export function showPlan(state) {
  const { scenario, search } = state;
  if (!scenario) return;
  const [{ panel, warnings, words }, screen] = [scenario, byId("plan-screen")];
  byId("title").textContent = panel.title;
  byId("facts").textContent = panel.facts;
  byId("solve").textContent = scenario.open.length ? "Find the best from here" : "Find the best plan";
  const enabled = { solve: !search, stop: search?.is_stopping === false, undo: state.can_undo, redo: state.can_redo };
  for (const [id, isEnabled] of Object.entries(enabled)) enable(byId(id), isEnabled);
  byId("today").hidden = !scenario.has_today;
  byId("unasked").hidden = !formDiffers(state);
  byId("plan-warnings").hidden = !warnings.length;
  byId("warning-count").textContent =
    `${warnings.length} warning${warnings.length > 1 ? "s" : ""} about the files or the question`;
  refill(byId("plan-warning-list"), warnings, () => {
    // A user may solve without having looked at the import, so new warnings are never folded away.
    byId("plan-warnings", HTMLDetailsElement).open = true;
    return warnings.map((warning) => html("li", {}, ...messageOf(warning)));
  });
  byId("legend").textContent =
    `Discs are ${scenario.open.length ? "open" : "today's"} ${words[1]}, and rings are the others. Click one to change it.`;
  // A screen reader is told the outcome of each step, and not every better plan of a search.
  if (!search)
    byId("outcome").textContent = [
      panel.brief.verdict,
      ...panel.brief.figures.slice(0, 4).map(({ name, text }) => `${name}: ${text}`),
    ].join(". ");
  showSearch();
  showFigures(scenario);
  showStep(scenario);
  showChoice();
  screen.dataset.version = String(state.scenario_version);
  screen.classList.toggle("is-searching", !!search);
  if (!screen.hidden) workMap.follow(state);
}

for (const action of ["solve", "stop", "undo", "redo", "today"]) onPress(action, () => attempt(action));
onPress("add", () => {
  const reason = server.state?.scenario?.panel.cannot_add;
  if (reason) refuse(reason);
  else setAdding(!workMap.isAdding);
});
siteList.addEventListener("change", () => chooseSite(siteList.selectedIndex ? siteList.value : undefined));
byId("figures").addEventListener("click", ({ target }) => {
  const site =
    server.state?.scenario?.panel.rows[siteRows().findIndex((row) => target instanceof Node && row.contains(target))];
  if (site === undefined) return;
  chooseSite(site);
  byId(byId("site-controls").hidden ? "site" : "keep-open").focus();
});
document.addEventListener("keydown", (event) => {
  if (event.key === "Escape") setAdding(false);
  const isTyping = event.target instanceof HTMLInputElement;
  if (byId("plan-screen").hidden || isTyping || !(event.ctrlKey || event.metaKey) || event.key.toLowerCase() !== "z")
    return;
  event.preventDefault();
  byId(event.shiftKey ? "redo" : "undo").click();
});
setInterval(showSearch, 250);
