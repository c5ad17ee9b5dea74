"""The benchmark's sections on the classical p-median and p-centre problems: OR-Library, TSPLIB and FasterPAM."""

import csv
import json
import math
import re
import time
from dataclasses import dataclass
from pathlib import Path

from benchmark_runs import Bench, Measured
from running import markdown, outside

# In seconds. The rows that the published method proves within this are also counted apart.
QUICK = 10
CENTRE_SECONDS = 20


@dataclass
class Row:
    """A row of the published tables: its best value and gap, and the seconds of its proof, or infinity."""

    cities: str
    p: int
    best: float
    gap: float
    seconds: float
    instance: Path

    def __str__(self) -> str:
        return f"{self.cities}, p = {self.p}"


def orlib_rows(bench: Bench, source: Path) -> dict[Path, str]:
    """Each instance, with its published optimum."""
    published = re.findall(r"(pmed\d+)\s+(\d+)", (source / "pmedopt.txt").read_text())
    return {bench.made(name, "import", source / f"{name}.txt"): optimum for name, optimum in published}


def orlib(bench: Bench, source: Path, seconds: float) -> str:
    optima = orlib_rows(bench, source)
    paths, published = {path.stem: path for path in optima}, {path.stem: value for path, value in optima.items()}
    runs = {name: bench.solve(path) for name, path in paths.items()}
    matched = sum(run.objective == int(published[name]) for name, run in runs.items())
    slowest = max(runs, key=lambda name: runs[name].seconds)
    rows = [["Instance", "Optimum", "queueloc", "spopt with HiGHS"]]
    for name in ("pmed1", "pmed6", "pmed11"):
        answer = outside("spopt", paths[name], bench.folder / "unused", seconds)
        is_right = answer.finished and round(answer.objective or 0) == int(published[name])
        cell = f"{answer.seconds:.1f} s" if is_right else f"no proof in {answer.seconds:.0f} s"
        rows.append([name, published[name], str(runs[name]), cell])
    return (
        f"Of J. E. Beasley's {len(runs)} instances, the default method returns the published optimum on {matched} and "
        f"proves {sum(run.is_proved for run in runs.values())}, in\n{sum(run.seconds for run in runs.values()):.1f} s "
        f"together. The slowest is {slowest}, "
        f"at {runs[slowest]}. spopt has {seconds:.0f} s.\n\n{markdown(rows)}"
    )


def tsplib_rows(bench: Bench, source: Path) -> list[Row]:
    rows = []
    for line in csv.DictReader((source / "published.csv").read_text().splitlines()):
        name, p = line["instance"], int(line["p"])
        if not (source / f"{name}.tsp").exists():
            continue
        instance = bench.made(f"{name}-p{p}", "import", source / f"{name}.tsp", "--facilities", p)
        seconds = math.inf if line["benders_s"] == "TL" else float(line["benders_s"])
        rows.append(Row(name, p, float(line["best"]), float(line["benders_gap_pct"]) / 100, seconds, instance))
    return rows


def tsplib(bench: Bench, rows: list[Row]) -> str:
    runs = [(row, bench.solve(row.instance)) for row in rows]
    table = [["Cities", "Rows", "Proved", "Published, in 60 s", "Widest gap", "Furthest above the best", "Peak memory"]]
    for name in [*dict.fromkeys(row.cities for row in rows), "All"]:
        own = [(row, run) for row, run in runs if name in (row.cities, "All")]
        counts = [len(own), sum(run.is_proved for _, run in own), sum(row.seconds <= 60 for row, _ in own)]
        shares = [max(run.gap for _, run in own), max(run.objective / row.best - 1 for row, run in own)]
        memory = f"{max(run.megabytes for _, run in own):,.0f} MB"
        table.append([name, *map(str, counts), *(f"{share:.3%}" for share in shares), memory])
    quick = [(row, run) for row, run in runs if row.seconds <= QUICK]
    return (
        "The default method has 60 s on each row of Duran-Mateluna, Ales and Elloumi (2023), whose Benders\n"
        "decomposition is the best published exact method. **Their times are from another machine**: one thread of a\n"
        "Xeon W-2145, with CPLEX 20.1. The cities are from G. Reinelt's TSPLIB. Distances are whole numbers,\n"
        f"and a row counts as proved only if no plan is even 1 better.\n\n{markdown(table)}\n\n"
        f"They prove {len(quick)} rows within {QUICK} s each, in {sum(row.seconds for row, _ in quick):.1f} s "
        f"together. queueloc proves {sum(run.is_proved for _, run in quick)} of those, in "
        f"{sum(run.seconds for _, run in quick):.1f} s\ntogether."
    )


def open_rows(bench: Bench, rows: list[Row], minutes: float) -> str:
    table = [["Row", "Published plan", "Its gap", "Our plan", "Our bound", "Proof"]]
    for row in rows:
        if math.isinf(row.seconds):
            run = bench.solve(row.instance, "--time-limit", f"{minutes:g}min")
            ours = [f"{run.objective:,.0f}", f"{math.floor(run.result['lower_bound']):,}", str(run)]
            table.append([str(row), f"{row.best:,.0f}", f"{row.gap:.2%}", *ours])
    return (
        f"The published method left these TSPLIB rows open after ten hours. queueloc has {minutes:g} minutes on each."
        f"\n\n{markdown(table)}"
    )


def best_of_fasterpam(instance: Path, starts: int) -> tuple[float, float]:
    """Its best objective, and its seconds with those of making the table of distances."""
    import kmedoids
    import numpy
    from scipy.spatial.distance import cdist

    data = json.loads(instance.read_text())
    points = numpy.array([[node["x"], node["y"]] for node in data["nodes"]])
    began = time.monotonic()
    table = cdist(points, points).astype(numpy.int32)
    losses = [kmedoids.fasterpam(table, data["facilities"], random_state=seed).loss for seed in range(starts)]
    return float(min(losses)), time.monotonic() - began


def seconds_to(run: Measured, objective: float) -> str:
    return [*(f"{seconds:.2f} s" for seconds, reached, _ in run.trace() if reached <= objective), "never"][0]


def fasterpam(bench: Bench, rows: list[Row]) -> str:
    table = [["Row", "FasterPAM, above the best", "Its time", "Our time to match it"]]
    for row in rows:
        # Smaller rows take no time, and larger ones a table of distances of about a gigabyte.
        if row.p in (10, 100, 500) and len(json.loads(row.instance.read_text())["nodes"]) in range(3000, 10_000):
            objective, seconds = best_of_fasterpam(row.instance, starts=10)
            ours = seconds_to(bench.solve(row.instance), objective)
            table.append([str(row), f"{objective / row.best - 1:.2%}", f"{seconds:.2f} s", ours])
    return (
        "FasterPAM (Schubert and Rousseeuw, 2021, from `kmedoids`) is a heuristic, and proves nothing. It gets ten\n"
        "random starts and both cores, and its time includes making the table of distances. Ours is that of the\n"
        f"default method, on the way to its proof.\n\n{markdown(table)}"
    )


def centres(bench: Bench, source: Path, others: Path | None) -> str:
    def run_of(name: str, p: str) -> Measured:
        # TSPLIB's own distances are whole numbers, and the published radii are not.
        path = next(path for folder in (source, others or source) if (path := folder / f"{name}.tsp").exists())
        points = re.findall(r"^ *\d+ +(\S+) +(\S+) *$", path.read_text(), re.MULTILINE)
        nodes = [{"id": at, "x": float(x), "y": float(y), "demand": 1} for at, (x, y) in enumerate(points)]
        keys = {"format": 3, "minimize": "longest_trip", "facilities": int(p), "straight": {"step": 0.001}}
        instance = bench.folder / f"{name}-centres-p{p}.json"
        instance.write_text(json.dumps(keys | {"nodes": nodes, "candidates": list(range(len(nodes)))}))
        return bench.solve(instance, "--time-limit", str(CENTRE_SECONDS))

    lines = list(csv.DictReader((source / "tsplib.csv").read_text().splitlines()))
    runs = [(line["instance"], float(line["radius_2dp"]), run_of(line["instance"], line["p"])) for line in lines]
    table = [["Cities", "Rows", "At the published radius", "Furthest above it", "Proved", "Widest gap"]]
    for name in dict.fromkeys(line["instance"] for line in lines):
        own = [(radius, run) for cities, radius, run in runs if cities == name]
        reached = sum(run.objective < radius + 0.011 for radius, run in own)
        above, gap = max(run.objective / radius - 1 for radius, run in own), max(run.gap for _, run in own)
        proved = sum(run.is_proved for _, run in own)
        table.append([name, str(len(own)), str(reached), f"{above:.2%}", str(proved), f"{gap:.2%}"])
    return (
        f"The default method has {CENTRE_SECONDS} s on each of these p-centre rows. The published radii are the best "
        "known to\nZhang, Lü, Su and others (2020), and are given to the nearest 0.01. Our distances are "
        f"rounded down to 0.001.\n\n{markdown(table)}"
    )
