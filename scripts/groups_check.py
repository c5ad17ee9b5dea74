"""Works out each group's figures in pandas from the exported zones, and compares them with a result's and its totals.

    scripts/python scripts/groups_check.py RESULT.json ZONES.csv

checks any result. scripts/outputs_check.py checks one of the invented town, and its workbook too.
"""

import json
import math
import sys
import tempfile
from pathlib import Path
from typing import Any

import openpyxl
import pandas

from running import ROOT, queueloc

MEANS = ["trip", "within_max_trip", "queue_wait", "service_level"]


def agree(found: float | None, expected: float, place: str) -> None:
    is_same = math.isnan(expected) if found is None else math.isclose(found, expected, rel_tol=1e-9, abs_tol=1e-12)
    assert is_same, f"{place}: {found} is not {expected}"


def check_groups(result: dict[str, Any], zones_file: Path) -> int:
    """Returns how many figures were compared."""
    names = {f"by_{by['column'].removesuffix(':each').removesuffix(':fifths')}": str for by in result["by"]}
    zones = pandas.read_csv(zones_file, dtype=names).query("demand > 0")
    plans = [("", result, "after"), *[("_before", result, "before")] * ("baseline" in result)]
    plans += [(f"_option_{number}", plan, "after") for number, plan in enumerate(result.get("alternatives", []), 2)]
    compared = 0
    for ending, plan, when in plans:
        totals = result["baseline"] if when == "before" else plan
        travel = totals["travel"]["before"] if when == "before" else totals["travel"]
        for column, by in zip(names, plan["by"], strict=True):
            rows = dict(iter(zones.groupby(column)))
            assert rows.keys() == {group["name"] for group in by["groups"]}, column
            for group in by["groups"]:
                own, place = rows[group["name"]], f"{column}{ending} {group['name']}"
                agree(group["demand"], own["demand"].sum(), place)
                agree(group[when]["longest_trip"], own[f"longest_trip{ending}"].max(skipna=False), place)
                for figure in (figure for figure in MEANS if figure + ending in own):
                    mean = (own["demand"] * own[figure + ending]).sum(skipna=False) / own["demand"].sum()
                    agree(group[when][figure], mean, f"{place} {figure}")
                    compared += 1
            arrivals = sum(site["arrival_rate"] for site in totals["facilities"])
            agree(sum(group["demand"] for group in by["groups"]), arrivals, f"all of {column}")
            agree(sum(group["demand"] * group[when]["trip"] for group in by["groups"]), travel, f"trips of {column}")
    return compared


def check_the_town() -> None:
    shipped = ROOT / "instances"
    flags = "--demand-column residents --total-demand 140 --facilities 1..12 --speed 5km/h --service-time 10min"
    flags += " --open-hours 10h/day --server-cost 40/h --time-cost 15/h --max-trip 30min --service-level 80%/15min"
    files = ["--candidates", shipped / "town-sites.csv", "--periods", shipped / "town-week.csv"]
    with tempfile.TemporaryDirectory() as folder:
        town, zones, workbook = (Path(folder) / name for name in ("town.json", "zones.csv", "town.xlsx"))
        queueloc("import", shipped / "town.geojson", "-o", town, *flags.split(), *files, "--currency", "€")
        asked = ["--alternatives", 2, "--by", "quarter", "--by", "residents", "--baseline", shipped / "town-sites.csv"]
        result = json.loads(queueloc("solve", town, *asked, "--zones", zones, "--xlsx", workbook, "--json")[0])
        compared = check_groups(result, zones)
        assert compared == 3 * (4 + 5) * len(MEANS), compared
        # Every visit is served in 10 minutes on average, and the rest of the time at the sites is spent queueing.
        queueing = sum(group["demand"] * group["after"]["queue_wait"] for group in result["by"][0]["groups"])
        agree(queueing + 140 / 6, result["waiting"], "the waits")

        in_minutes = pandas.read_excel(workbook, sheet_name="zones")["trip_before (min)"]
        agree(in_minutes.sum(), 60 * pandas.read_csv(zones)["trip_before"].sum(), "the workbook's zones")
        sheets = openpyxl.load_workbook(workbook)
        shown = {heading.value: cell.number_format for heading, cell in zip(*sheets["facilities"][1:2], strict=True)}
        assert shown["wait"].endswith('" h"') and shown["cost"].endswith('" € per hour"'), shown
        [money] = [row for row in sheets["summary"].values if row[0] == "Money spent per year"]
        agree(money[2], 55 * 365 / 7 * (result["costs"]["sites"] + result["costs"]["servers"]), "the summary's money")
    print(f"the town: {compared} figures of groups agree with pandas")


if __name__ == "__main__":
    print(check_groups(json.loads(Path(sys.argv[1]).read_text()), Path(sys.argv[2])), "figures agree with pandas")
