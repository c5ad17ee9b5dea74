"""Makes the pages that scripts/browser_check.py opens."""

import json
import math
import random
import shutil
from pathlib import Path
from typing import Any

from running import ROOT, queueloc

# If any of this is read as markup, the page has an element <b>, or its script fails.
HOSTILE = "</script><b>"
CENTRE = "Community Health Centre of the Royal Borough, "
NAMES = {
    "long-names": [
        "St Bartholomew's Community Health Centre and Walk-in Clinic (Northumberland Road entrance)",
        "Gemeinschaftspraxis Friedrichshain-Kreuzberg",
        "site_0f8fad5bd9cb469fa16570867728950e_7c9e6679742540de944be07fc1f90ae7",
        "Kreiskrankenhausverwaltungsgebäude",
        "Old hall",
    ],
    "middling-names": ["Northumberland Road", "Wolverhampton", "n12345678901", "St Mary's Health Centre", "Old hall"],
    "like-names": [
        CENTRE + "North Road",
        CENTRE + "South Road",
        "مركز الرعاية الصحية الأولية في الحي الشمالي من المدينة",
        "Old hall",
        "Old hall",
    ],
}
RULES = {
    "units": {"length": "km", "time": "h"},
    "min_facilities": 1,
    "speed": 20,
    "service_rate": 8,
    "service_cv": 0.7,
    "service_level": {"share": 0.8, "within": 0.1},
    "time_cost": 15,
    "site_cost": 40,
    "server_cost": 25,
    "max_trip": 0.2,
    "far_cost": 4,
}


def scattered(count: int) -> list[dict[str, Any]]:
    """Places with customers, in a few clusters."""
    draw = random.Random(count)
    centres = [(draw.uniform(0, 30), draw.uniform(0, 20)) for _ in range(12)]
    return [
        {"id": f"p{i}", "x": draw.gauss(x, 2), "y": draw.gauss(y, 2), "demand": draw.expovariate(count / 150)}
        for i, (x, y) in enumerate(draw.choices(centres, k=count))
    ]


def plain_reports(folder: Path) -> None:
    """Seven nodes with hostile ids or awkward names, a network without coordinates, and one of 40,000 streets."""
    example = (ROOT / "instances" / "example.json").read_text()
    (folder / "hostile.json").write_text(example.replace("market", "=1+1").replace("station", HOSTILE))
    for stem, names in NAMES.items():
        named = json.loads(example) | {"facilities": len(names), "servers": 12}
        nodes = [site if isinstance(site, str) else site["node"] for site in named["candidates"]]
        named["candidates"] = [{"node": node, "name": name} for node, name in zip(nodes, names, strict=True)]
        (folder / f"{stem}.json").write_text(json.dumps(named))
    shutil.copy(ROOT / "tests" / "cases" / "no-queues.json", folder)
    queueloc("generate", "--nodes", 30_000, "--candidates", 200, "--facilities", 40, "-o", folder / "large.json")
    for instance in folder.glob("*.json"):
        queueloc("solve", instance, "--time-limit", 1, "--report", instance.with_suffix(".html"))


def planning_reports(folder: Path) -> None:
    """Streets beside today's plan, a matrix without coordinates, and 13,509 points with straight lines."""
    example = json.loads((ROOT / "instances" / "example.json").read_text().replace("church", HOSTILE))
    tracts, points = scattered(200), scattered(13_509)
    distances = [[round(math.hypot(a["x"] - b["x"], a["y"] - b["y"]), 2) for b in tracts[:20]] for a in tracts]
    matrix = {
        "facilities": 8,
        "nodes": [{"id": tract["id"], "demand": tract["demand"]} for tract in tracts],
        "candidates": [f"site {i + 1}" for i in range(20)],
        "matrix": {"origins": [tract["id"] for tract in tracts], "distances": distances},
    }
    ids = [point["id"] for point in points]
    straight = {"facilities": 30, "nodes": points, "candidates": ids, "straight": {"step": 0.001}}
    runs = {
        "baseline": (example | {"facilities": 4, "servers": 9}, ["solve", "--baseline", f"{HOSTILE}=1,school=2"]),
        "matrix": (matrix, ["solve", "--time-limit", "1"]),
        "straight": (straight, ["evaluate", "--plan", ",".join(ids[:25])]),
    }
    for stem, (instance, (command, *flags)) in runs.items():
        path = folder / f"{stem}.json"
        path.write_text(json.dumps(instance | RULES | {"format": 2}))
        queueloc(command, path, *flags, "--report", path.with_suffix(".html"))


def town_pages(folder: Path) -> None:
    """The invented town with all that a page can have, and hostile text wherever a user can put any. It also has the
    import's preview and a sweep."""
    shipped, town = ROOT / "instances", folder / "town.json"
    streets, sites, backdrop = (folder / name for name in ("streets.geojson", "sites.csv", "areas.csv"))
    text = (shipped / "town.geojson").read_text().replace("Docks", HOSTILE).replace('"quarter"', f'"{HOSTILE}"')
    streets.write_text(text.replace("Oak Road", "São João " + HOSTILE), encoding="utf-8")
    left_out = "".join(f"Farm {row},-34.9,40.1,,,1,no,\n" for row in range(20)) + f"{HOSTILE},,,,,1,no,\n"
    sites.write_text((shipped / "town-sites.csv").read_text().replace("Market", "Market " + HOSTILE) + left_out)
    corners = "-35 40, -34.96 40, -34.96 40.02, -35 40.02, -35 40"
    backdrop.write_text(f'name,wkt\nWest ward {HOSTILE},"POLYGON(({corners}))"\n')
    flags = "--demand-column residents --total-demand 140 --facilities 1..12 --speed 5km/h --service-time 10min"
    flags += " --open-hours 10h/day"
    flags += " --server-cost 40/h --time-cost 15/h --max-trip 30min --service-level 80%/15min --skip-unplaced"
    words = ["--title", HOSTILE, "--currency", "<b>", "--site-noun", "<b>hall", "--server-noun", "<b>nurse"]
    files = ["--candidates", sites, "--periods", shipped / "town-week.csv", "--backdrop", backdrop]
    queueloc("import", streets, "-o", town, *flags.split(), *words, *files, "--preview", folder / "preview.html")
    more = ["--alternatives", 3, "--by", HOSTILE, "--by", "residents", "--price-rules", "--backdrop", backdrop]
    queueloc("solve", town, "--baseline", "site-1,site-2,site-3,site-14", *more, "--report", folder / "town.html")
    queueloc("sweep", town, "--max-trip", "30min,none", "--report", folder / "sweep.html")
    queueloc("solve", town, "--max-trip", "5min", "--baseline", "site-1", "--report", folder / "no-plan.html")


def make_pages(folder: Path) -> None:
    plain_reports(folder)
    planning_reports(folder)
    town_pages(folder)
