"""Measures what is on docs/performance.md, and rewrites that page."""

import argparse
import json
import os
import platform
import re
import shutil
import statistics
import subprocess
import tempfile
from collections.abc import Callable
from pathlib import Path

from benchmark_certificates import certificates
from benchmark_cities import cities
from benchmark_import import importing
from benchmark_maps import how_imported, imported
from benchmark_medians import centres, fasterpam, open_rows, orlib, orlib_rows, tsplib, tsplib_rows
from benchmark_page import page_of_a_city
from benchmark_planned import planned
from benchmark_python import beside_spopt
from benchmark_runs import Bench
from benchmark_standards import standards
from benchmark_workbench import workbench
from cross_check import check
from running import ROOT, build, markdown

PAGE = ROOT / "docs" / "performance.md"
INTRODUCTION = """# Performance

`scripts/benchmark` measures everything here and rewrites this page. Its `--help` lists the public files that it needs,
and `--only` chooses some of its sections. Times are of the whole process, for one run with seed 0, on
{machine}. Instances without a source are [generated](model.md#generated-instances).
`cargo bench --bench search` times evaluation and search alone.
"""
# Nodes, candidates and facilities.
SIZES = [(5_000, 200, 10), (50_000, 2_000, 100), (500_000, 5_000, 250)]
ROWS, SEEDS = range(1, 25), range(5)
# Threads are compared on the proofs that take more than this many seconds with two.
WORTH_THREADS = 1


def proofs(bench: Bench) -> str:
    rows = [["Row of Table 3", "Nodes", "Candidates", "p", "`paper`, slowest", "`congested`, median", "Slowest"]]
    for row in ROWS:
        paper, congested = (
            sorted(
                (bench.solve(bench.preset(f"{family}-{row:02}", seed)) for seed in SEEDS), key=lambda run: run.seconds
            )
            for family in ("paper", "congested")
        )
        instance = json.loads(bench.preset(f"paper-{row:02}").read_text())
        sizes = [row, len(instance["nodes"]), len(instance["candidates"]), instance["facilities"]]
        rows.append([*map(str, [*sizes, paper[-1], congested[len(SEEDS) // 2], congested[-1]])])
    totals = [
        sum(bench.solve(bench.preset(f"{family}-{row:02}")).seconds for row in ROWS)
        for family in ("paper", "congested")
    ]
    return (
        f"The default method, on the instances of seeds 0 to {SEEDS[-1]}. A gap is shown where 60 s gave no proof.\n\n"
        f"{markdown(rows)}\n\n"
        f"With seed 0, all rows together take {totals[0]:.2f} s for `paper`, and {totals[1]:.2f} s for `congested`."
    )


def scale(bench: Bench) -> str:
    rows = [["Nodes", "Candidates", "p", "To 1%", "To 0.2%", "Peak memory"]]
    for size in SIZES:
        runs = [bench.solve(bench.sized(*size), "--gap", gap, "--time-limit", "120") for gap in ("1%", "0.2%")]
        rows.append([*(f"{n:,}" for n in size), *map(str, runs), f"{max(run.megabytes for run in runs):,.0f} MB"])
    return f"The default method, stopped at each gap or after 120 s, on instances staffed to 80%.\n\n{markdown(rows)}"


def cores(bench: Bench, groups: dict[str, list[Path]]) -> str:
    def row(name: str, ratios: list[float]) -> list[str]:
        figures = (statistics.geometric_mean(ratios), min(ratios), max(ratios))
        return [name, str(len(ratios)), *(f"{ratio:.2f}" for ratio in figures)]

    def speed_up(path: Path) -> float:
        return bench.solve(path, "--threads", "1", "--time-limit", "none").seconds / bench.solve(path).seconds

    ratios = {}
    congested = [bench.preset(f"congested-{row:02}", seed) for row in ROWS for seed in SEEDS]
    for name, paths in ({"`congested`": congested} | groups).items():
        runs = {path: bench.solve(path) for path in paths}
        ratios[name] = [speed_up(path) for path, run in runs.items() if run.is_proved and run.seconds > WORTH_THREADS]
    ratios["All"] = [ratio for own in ratios.values() for ratio in own]
    rows = [
        ["Instances", "Proofs", "Geometric mean", "Least", "Most"],
        *(row(*own) for own in ratios.items() if own[1]),
    ]
    return (
        f"How many times as fast two threads are as one, on the proofs that take over {WORTH_THREADS} s with two.\n"
        "Both do the same work. The simplex method's root and a single descent each run on one thread, so the\n"
        "gain is least where they take most of the time. Each is one run, and a ratio above 2 is noise."
        f"\n\n{markdown(rows)}"
    )


def others(bench: Bench, seconds: float) -> str:
    rows = [["Instance", "queueloc", "`milp`, cold", "Bonmin", "HiGHS"]]
    for name in ("paper-01", "paper-02", "paper-03", "paper-07", "congested-05"):
        path, folder = bench.preset(name), bench.folder
        ours, cold = bench.solve(path), bench.solve(path, "--method", "milp", "--warm-start", "none")
        optimum = ours.objective
        is_small = name <= "paper-03" and name.startswith("paper")
        bonmin = check(path, optimum, "bonmin", "nl", folder, seconds)[1] if is_small else "not run"
        rows.append([name, str(ours), str(cold), bonmin, check(path, optimum, "highs", "mps", folder, seconds)[1]])
    return (
        "Bonmin (B-BB, through CasADi) solves the exported MINLP, and HiGHS the exported MILP after `--refine`, whose\n"
        f"time is not counted. Each has {seconds:.0f} s. A bare time means that the answer is the proved\n"
        f"optimum, and passed `verify`.\n\n{markdown(rows)}"
    )


def python(san_francisco: Path | None, seconds: float) -> str:
    subprocess.run([ROOT / "scripts" / "install-wheel"], check=True)
    return beside_spopt(san_francisco, seconds)


def machine() -> str:
    about = Path("/proc/cpuinfo").read_text() if Path("/proc/cpuinfo").exists() else ""
    model = re.search(r"model name\s*: (.*)", about)
    return f"{os.cpu_count()} cores of an {model[1] if model else platform.machine()}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--orlib", type=Path, help="a folder with OR-Library's pmed1.txt to pmed40.txt and pmedopt.txt")
    parser.add_argument(
        "--tsplib",
        type=Path,
        help="a folder with TSPLIB's files, and published.csv with the columns instance, p, best, "
        "benders_gap_pct and benders_s, which is TL without a proof",
    )
    parser.add_argument(
        "--centres",
        type=Path,
        help="a folder with tsplib.csv, which has the columns instance, p and radius_2dp, and with those of its "
        "TSPLIB files that --tsplib lacks",
    )
    parser.add_argument("--capacitated", type=Path, help="a folder with cpmp01.txt to cpmp20.txt, and SJC1.dat")
    parser.add_argument(
        "--sssd", type=Path, help="a folder with MINLPLib's sssd rows as instances; needs --capacitated"
    )
    parser.add_argument("--open-minutes", type=float, default=15, help="the time limit of each row without a proof")
    parser.add_argument("--maps", type=Path, help="a folder that holds the files under the page's 'The maps'")
    parser.add_argument("--keep", type=Path, help="a folder for the results; those already there are not made again")
    parser.add_argument("--seconds", type=float, default=60, help="the time limit of Bonmin and HiGHS; twice for spopt")
    parser.add_argument("--san-francisco", type=Path, help="spopt's example table of distances, as CSV")
    parser.add_argument("--only", nargs="+", metavar="WORD", help="measure the sections whose titles have these words")
    args = parser.parse_args()
    build()
    with tempfile.TemporaryDirectory() as name:
        folder, seconds = args.keep or Path(name), args.seconds
        folder.mkdir(parents=True, exist_ok=True)
        bench = Bench(folder)
        medians = tsplib_rows(bench, args.tsplib) if args.tsplib else []
        maps = imported(bench, args.maps) if args.maps else {}
        groups = {"Real maps": list(maps.values()), "TSPLIB": [row.instance for row in medians]}
        certified = {
            "OR-Library": list(orlib_rows(bench, args.orlib)) if args.orlib else [],
            "rl1304": [row.instance for row in medians if row.cities == "rl1304"],
        }
        sections: dict[str, Callable[[], str]] = {
            "Time to proof": lambda: proofs(bench),
            "Real maps": lambda: cities(bench, list(maps.values())) if maps else "",
            "Standards and rooms": lambda: standards(bench, maps, seconds) if maps else "",
            "Scale": lambda: scale(bench),
            "TSPLIB p-median instances": lambda: tsplib(bench, medians) if medians else "",
            "Open p-median rows": lambda: open_rows(bench, medians, args.open_minutes) if medians else "",
            "Beside FasterPAM": lambda: fasterpam(bench, medians) if medians else "",
            "OR-Library p-median instances": lambda: orlib(bench, args.orlib, 2 * seconds) if args.orlib else "",
            "The longest trip": lambda: centres(bench, args.centres, args.tsplib) if args.centres else "",
            "A planned assignment": lambda: planned(bench, args.capacitated, args.sssd, seconds) if args.sssd else "",
            "Certificates": lambda: certificates(bench, certified, maps),
            "One core against two": lambda: cores(bench, groups),
            "Other solvers": lambda: others(bench, seconds),
            "Python, beside spopt": lambda: python(args.san_francisco, 2 * seconds),
            "Importing": lambda: importing(folder),
            "A large report": lambda: page_of_a_city(folder, list(maps.values())) if maps else "",
            "The workbench": lambda: workbench(list(maps.values())) if maps else "",
            "The maps": how_imported,
        }
        page = INTRODUCTION.format(machine=machine())
        kept = dict(re.findall(r"^## (.*?)\n\n(.*?)\n(?=\n## |\Z)", PAGE.read_text(), re.DOTALL | re.MULTILINE))
        for title, measure in sections.items():
            is_chosen = not args.only or any(word.lower() in title.lower() for word in args.only)
            page += f"\n## {title}\n\n{(is_chosen and measure()) or kept.get(title, 'Not run.')}\n"
        (folder / "page.md").write_text(page)
        shutil.move(folder / "page.md", PAGE)


if __name__ == "__main__":
    main()
