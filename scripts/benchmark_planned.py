"""The benchmark's section on planned assignments: capacities, MINLPLib's queues, and many zones."""

import json
import math
import random
from collections.abc import Mapping
from pathlib import Path

from benchmark_runs import Bench
from running import markdown, outside, queueloc

MEDIANS = ["cpmp01.txt", "cpmp06.txt", "cpmp11.txt", "cpmp16.txt", "SJC1.dat"]
QUEUES = ["sssd08-04", "sssd12-05", "sssd15-04"]
ZONES, CANDIDATES, FACILITIES = 5000, 200, 50
QUESTIONS: dict[str, dict[str, object]] = {
    "625 servers": {"servers": 625},
    "580 servers": {"servers": 580},
    "servers at a cost, and a service level": {
        "server_cost": 35,
        "time_cost": 15,
        "site_cost": 100,
        "service_level": {"share": 0.8, "within": 0.25},
    },
}


def many_zones(folder: Path, name: str, question: Mapping[str, object]) -> Path:
    """Half the zones are spread over a square of 20 km, and half crowd its middle. They keep 500 servers busy."""
    draw = random.Random(1)

    def place(node: str, is_central: bool) -> dict[str, object]:
        x, y = (draw.gauss(0, 4000) if is_central else draw.uniform(-1e4, 1e4) for _ in range(2))
        return {"id": node, "x": x, "y": y}

    zones = [place(f"z{at}", at % 2 == 1) | {"demand": draw.uniform(0.1, 1.1)} for at in range(ZONES)]
    sites = [place(f"s{at}", False) for at in range(CANDIDATES)]
    instance = {"format": 3, "assignment": "planned", "facilities": FACILITIES, "service_rate": 6, "speed": 20_000}
    instance |= {"straight": {"step": 1}, "nodes": zones + sites}
    instance["candidates"] = [{"node": site["id"], "max_servers": draw.randint(10, 16)} for site in sites]
    path = folder / f"zones-{name.split()[0]}.json"
    path.write_text(json.dumps(instance | dict(question)))
    return path


def planned(bench: Bench, medians: Path, queues: Path, seconds: float) -> str:
    rows = [["Instance", "Optimum", "queueloc", "Other solver", "Its time"]]
    for name in MEDIANS:
        path = bench.made(Path(name).stem, "import", medians / name)
        run, theirs = bench.solve(path), outside("spopt", path, bench.folder / "unused", seconds)
        if theirs.finished and run.is_proved and not math.isclose(theirs.objective or 0, run.objective, rel_tol=2e-6):
            raise SystemExit(f"{name}: spopt proves {theirs.objective}, and queueloc {run.objective}")
        cell = f"{theirs.seconds:.1f} s" if theirs.finished else f"no proof in {theirs.seconds:.0f} s"
        rows.append([path.stem, f"{run.objective:,.8g}", str(run), "spopt with HiGHS", cell])
    for name in QUEUES:
        path = queues / f"{name}.json"
        run = bench.solve(path)
        model = bench.folder / "model.mps"
        queueloc("export", path, "-o", model, "--warm-start", bench.made(f"{name}-plan", "solve", path))
        theirs = outside("scip", model, bench.folder / "unused", seconds)
        if theirs.finished and (theirs.objective or 0) > run.objective * (1 + 2e-6):
            raise SystemExit(f"{name}: SCIP's bound {theirs.objective} is above the plan of {run.objective}")
        below = f"{theirs.seconds:.1f} s, {max(0, 1 - (theirs.objective or 0) / run.objective):.3%} below"
        cell = below if theirs.finished else f"no proof in {theirs.seconds:.0f} s"
        rows.append([name, f"{run.objective:,.8g}", str(run), "SCIP", cell])
    large = [["With", "Within 2%", "Peak memory"]]
    for name, question in QUESTIONS.items():
        run = bench.solve(many_zones(bench.folder, name, question), "--gap", "2%")
        large.append([name, str(run), f"{run.megabytes:,.0f} MB"])
    return (
        "The capacitated p-median rows are Osman and Christofides' and Lorena and Senne's. The `sssd` rows are\n"
        "MINLPLib's, [written as instances](methods/planned.md#published-problems). SCIP solves their exported MILP,\n"
        "with tangents at our plan. Its optimum is a lower bound, and the table says how far that is below the plan.\n"
        f"The other solvers have {seconds:.0f} s.\n\n"
        f"{markdown(rows)}\n\n"
        f"These have {ZONES:,} random zones, {CANDIDATES} candidates with room for 10 to 16 servers, and "
        f"{FACILITIES} open sites.\n\n{markdown(large)}"
    )
