"""The benchmark's section on real maps where a standard or a room decides the plan."""

import json
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from benchmark_runs import Bench
from running import markdown, outside

FEWEST_SITES = {"min_facilities": 1, "site_cost": 1, "time_cost": 0, "servers": None, "service_rate": None}
STAFFED = {"server_cost": 35, "time_cost": 0, "service_level": {"share": 0.8, "within": 0.25}, "servers": None}
ANY_SITES = STAFFED | {"min_facilities": 1, "site_cost": 120}


@dataclass
class Row:
    """A question about a map. If it has a `min_facilities`, any number of the candidates may open."""

    name: str
    map: str
    keys: dict[str, Any] = field(default_factory=dict)
    room: int | None = None
    is_every_node_a_site: bool = False

    def written(self, folder: Path, base: Path) -> Path:
        instance = json.loads(base.read_text(encoding="utf-8")) | self.keys
        sites = [site if isinstance(site, dict) else {"node": site} for site in instance["candidates"]]
        if self.is_every_node_a_site:
            sites = [{"node": node["id"]} for node in instance["nodes"]]
        instance["candidates"] = [site | ({"max_servers": self.room} if self.room else {}) for site in sites]
        instance["facilities"] = len(sites) if "min_facilities" in self.keys else instance["facilities"]
        instance["format"] = max(instance["format"], 2)
        path = folder / f"{self.name}.json"
        path.write_text(json.dumps({key: value for key, value in instance.items() if value is not None}))
        return path

    def in_words(self) -> str:
        parts = [
            "any node" if self.is_every_node_a_site else "",
            f"trips of {60 * self.keys['max_trip']:.3g} min" if "max_trip" in self.keys else "",
            f"rooms of {self.room}" if self.room else "",
            f"time at {self.keys['time_cost']}" if self.keys.get("time_cost") else "",
            "any number of sites" if self.keys.get("site_cost") == ANY_SITES["site_cost"] else "",
        ]
        return ", ".join(filter(None, parts))


ROWS = [
    Row("cover-guelph-20min", "guelph", FEWEST_SITES | {"max_trip": 0.33}),
    Row("cover-guelph-30min", "guelph", FEWEST_SITES | {"max_trip": 0.5}),
    Row("cover-guelph-anywhere", "guelph", FEWEST_SITES | {"max_trip": 0.25}, is_every_node_a_site=True),
    Row("cover-porto", "porto-walk", FEWEST_SITES | {"max_trip": 1.03}),
    Row("trip-campo-grande", "campo-grande", {"max_trip": 0.164}),
    Row("trip-porto", "porto-walk", {"max_trip": 1.08}),
    Row("rooms-denver", "denver", room=7),
    Row("rooms-guelph", "guelph", room=7),
    Row("rooms-guelph-costs", "guelph", ANY_SITES | {"time_cost": 15}, room=4),
    Row("rooms-porto-alegre", "porto-alegre-walk", room=12),
    Row("rooms-porto", "porto-walk", room=15),
    Row("cheapest-denver", "denver", ANY_SITES, room=8),
    Row("cheapest-guelph-15", "guelph", STAFFED),
    Row("cheapest-guelph", "guelph", ANY_SITES | {"max_trip": 0.38}),
    Row("cheapest-porto-alegre", "porto-alegre-walk", ANY_SITES | {"max_trip": 1.21}),
]


def by_highs(path: Path, optimum: float | None, seconds: float) -> str:
    """The time that HiGHS takes for a covering row. It must agree with our `optimum`, if we have proved one."""
    answer = outside("lazy-cover", path, path.with_suffix(".sol"), seconds)
    if answer.finished and optimum not in (None, answer.objective):
        raise SystemExit(f"{path.stem}: HiGHS proves {answer.objective}, and queueloc {optimum}")
    return f"{answer.seconds:.1f} s" if answer.finished else "no plan"


def standards(bench: Bench, maps: dict[str, Path], seconds: float) -> str:
    rows = [["Question", "With", "Plan", "Proof", "Peak memory", "HiGHS"]]
    for row in ROWS:
        path = row.written(bench.folder, maps[row.map])
        run, is_covering = bench.solve(path), FEWEST_SITES.items() <= row.keys.items()
        highs = by_highs(path, run.objective if run.is_proved else None, seconds) if is_covering else ""
        plan = f"{run.objective:,.6g}" if run.result.get("objective") else run.result["status"]
        rows.append([row.name, row.in_words(), plan, str(run), f"{run.megabytes:,.0f} MB", highs])
    return (
        "The default method has 60 s on each of these questions about the maps above. `cover` asks for the fewest\n"
        "sites that put every street within a trip. `trip` adds a hard `max_trip` to the map's own question, and\n"
        "`rooms` a `max_servers` at every site. `cheapest` and `rooms-guelph-costs` ask for the least cost at which\n"
        "80% are served within 15 minutes. There a server costs 35, and a site 120 if their number is free.\n"
        f"HiGHS has {seconds:.0f} s for the same covering problem, and gets a row for each street that its last plan\n"
        f"left uncovered. Its time includes the shortest paths, in Python.\n\n{markdown(rows)}"
    )
