"""Solves exported models with Bonmin and HiGHS, and passes their answers through `queueloc verify`.

Prints a table of times, and exits 1 unless every answer agrees with queueloc's. Bonmin must reach the optimum of
the presets; elsewhere a local optimum that `verify` catches is shown, and is no failure.
"""

import argparse
import json
import math
import sys
import tempfile
from pathlib import Path

from running import ROOT, build, markdown, outside, queueloc, result_of
from solvers import OTHER_HIGHS_STYLES, in_style

# Between them: ties, one-way edges, node demand, loops, limits, odd ids, no queues, and infeasibility.
CASES = [
    "decimal-tie",
    "one-way-ring",
    "node-demand",
    "loop-and-parallel",
    "required-and-limits",
    "odd-ids",
    "no-queues",
    "no-split-fits",
]
# Between them: every key of format 2. Only the MILP holds those.
PLANNING_CASES = ["002-matrix", "013-streets", "016-timed", "019-straight", "021-timed", "025-streets"]
# Between them: every key of format 3, and each objective.
BOARD_CASES = ["002-matrix", "008-streets", "012-matrix", "022-matrix", "024-straight", "028-streets", "042-matrix"]
# A planned assignment, on streets and on a matrix.
ASSIGNED_CASES = ["000-matrix", "008-streets"]
PRESETS = ["paper-01"]
ROUTES = [("bonmin", "nl"), ("highs", "mps"), ("highs", "lp")]


def check(
    instance: Path, optimum: float | None, solver: str, form: str, folder: Path, seconds: float
) -> tuple[bool, str]:
    """Whether the solver's answer agrees with ours, and a cell for the table."""
    model, solution = folder / f"model.{form}", folder / f"{instance.stem}-{form}.sol"
    queueloc("export", instance, "-o", model, *([] if form == "nl" else ["--refine"]))
    answer = outside(solver, model, solution, seconds)
    if answer.objective is None and not (answer.finished and optimum is None):
        return False, f"no plan in {answer.seconds:.0f} s"
    verdict, _ = result_of("verify", instance, solution)
    for style in OTHER_HIGHS_STYLES if solver == "highs" else ():
        other, _ = result_of("verify", instance, in_style(solution, style))
        if any(other[part] != verdict[part] for part in ("verdict", "optimal", "bound", "gap")):
            return False, f"style {style} is MISREAD"
    if answer.objective is None:
        agrees = verdict["bound"] == "confirmed"
        return agrees, f"{answer.seconds:.2f} s" if agrees else "infeasibility is MISREAD"
    if verdict["verdict"] == "confirmed" and math.isclose(answer.objective, optimum or 0, rel_tol=1e-5):
        return True, f"{answer.seconds:.2f} s"
    # The MINLP is not convex, so Bonmin can stop at a worse plan. That plan must still be feasible and rightly valued.
    findings = [verdict[part] for part in ("feasible", "value", "optimal")]
    is_local = solver == "bonmin" and findings == ["confirmed", "confirmed", "refuted"]
    finding = "a local optimum" if is_local else "WRONG"
    return is_local and instance.stem not in PRESETS, f"{answer.seconds:.2f} s, {answer.objective:.8g} ({finding})"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("instances", nargs="*", type=Path, help="default: awkward small cases and the smallest preset")
    parser.add_argument("--seconds", type=float, default=240, help="each outside solver's time limit")
    args = parser.parse_args()
    build()
    rows = [["Instance", "Optimum", "queueloc", "`milp`, cold", "Bonmin, `.nl`", "HiGHS, `.mps`", "HiGHS, `.lp`"]]
    findings: list[bool] = []
    with tempfile.TemporaryDirectory() as name:
        folder, instances = Path(name), args.instances
        if not instances:
            instances = [ROOT / "tests" / "cases" / f"{case}.json" for case in CASES]
            instances += [ROOT / "tests" / "planning-cases" / f"{case}.json" for case in PLANNING_CASES]
            instances += [ROOT / "tests" / "board-cases" / f"{case}.json" for case in BOARD_CASES]
            instances += [ROOT / "tests" / "assigned-cases" / f"{case}.json" for case in ASSIGNED_CASES]
            for preset in PRESETS:
                instances.append(folder / f"{preset}.json")
                queueloc("generate", "--preset", preset, "-o", instances[-1])
        for instance in instances:
            ours, seconds = result_of("solve", instance)
            _, cold_seconds = result_of("solve", instance, "--method", "milp", "--warm-start", "none")
            optimum = ours["objective"]
            is_the_papers = json.loads(instance.read_text(encoding="utf-8")).get("format", 1) == 1
            routes = [route for route in ROUTES if is_the_papers or route[0] == "highs"]
            checks = {route: check(instance, optimum, *route, folder, args.seconds) for route in routes}
            findings += [agrees for agrees, _ in checks.values()]
            value = "infeasible" if optimum is None else f"{optimum:.8g}"
            cells = [checks[route][1] if route in checks else "not run" for route in ROUTES]
            rows.append([instance.stem, value, f"{seconds:.2f} s", f"{cold_seconds:.2f} s", *cells])
    print(markdown(rows))
    print(f"\ncross-check: {findings.count(True)} passed; {findings.count(False)} failed")
    return 0 if all(findings) else 1


if __name__ == "__main__":
    sys.exit(main())
