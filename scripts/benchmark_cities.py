"""The benchmark's section on real maps, and its plot of gap against time."""

import json
from pathlib import Path
from typing import Any

from benchmark_runs import Bench, Measured
from running import ROOT, markdown

PLOT = ROOT / "docs" / "gaps.svg"
# A proof is drawn as a fall to this gap, in percent.
FLOOR = 0.01


def service_time(instance: dict[str, Any]) -> float:
    """The part of the objective that customers spend being served."""
    places = [*instance.get("nodes", []), *instance.get("edges", [])]
    demand = sum(place.get("demand", 0) for place in places)
    return float(instance.get("time_cost", 1) * demand / instance.get("service_rate", float("inf")))


def plot(runs: dict[str, Measured]) -> None:
    import matplotlib
    from matplotlib.figure import Figure

    figure = Figure(figsize=(8, 4.2), layout="constrained")
    axes = figure.subplots()
    for name, run in runs.items():
        times, _, gaps = zip(*run.trace(), strict=True)
        axes.step(times, [max(100 * gap, FLOOR) for gap in gaps], where="post", label=name)
    axes.set(xscale="log", yscale="log", xlim=(0.1, None), ylim=(FLOOR, 20), xlabel="Seconds", ylabel="Gap (%)")
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_formatter("{x:g}")
    axes.grid(alpha=0.3)
    figure.legend(loc="outside right upper", frameon=False)
    with matplotlib.rc_context({"svg.fonttype": "none", "svg.hashsalt": "gaps"}):
        figure.savefig(PLOT, metadata={"Date": None, "Creator": None})


def cities(bench: Bench, paths: list[Path]) -> str:
    rows = [["Map", "Streets", "Candidates", "p", "Proof", "Gap without service", "To 1%", "`memetic`, 3 s"]]
    runs = {path.stem: bench.solve(path) for path in paths}
    for path, run in zip(paths, runs.values(), strict=True):
        instance = json.loads(path.read_text())
        searched = bench.solve(path, "--method", "memetic", "--time-limit", "3")
        best = min(run.objective, searched.objective)
        within = [f"{seconds:.1f} s" for seconds, _, gap in run.trace() if gap <= 0.01]
        changeable = run.gap * run.objective / (run.objective - service_time(instance))
        sizes = [f"{len(instance['edges']):,}", str(len(instance["candidates"])), str(instance["facilities"])]
        figures = [str(run), "" if run.is_proved else f"{changeable:.2%}", [*within, "never"][0]]
        rows.append([path.stem, *sizes, *figures, f"+{searched.objective / best - 1:.2%}"])
    plot(runs)
    return (
        "Each is a public street network, [given candidates, demand and queues](#the-maps).\n"
        "The default method has 60 s on each, and a gap is shown where that gave no proof. The objective includes\n"
        "the time in service, which no plan changes, so the gap is also given as a share of the rest. `memetic` is\n"
        "compared with the better plan of the two runs.\n"
        "The hard maps are those where many candidates could each take a load that just suits its servers.\n\n"
        f"{markdown(rows)}\n\n"
        f"![The proved gap of each map against time]({PLOT.name})"
    )
