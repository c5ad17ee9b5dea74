"""The benchmark's real maps: the public files that each is made from, and the import that makes it."""

import sys
from pathlib import Path

from benchmark_runs import Bench
from running import markdown

OSM = "© OpenStreetMap contributors, ODbL"
SMALL_TOWN = "--candidates 80 --facilities 10 --servers 62 --service-time 10min --total-demand 300 --speed 30km/h"
PORTO_ALEGRE = (
    "--candidates health-sites.csv --demand poa_hexgrid.csv --weight-column population --ignore-access "
    "--skip-unplaced --facilities 25 --servers 265 --service-time 15min --total-demand 900"
)
R5R = f"GitHub's ipeaGIT/r5r; {OSM}. The sites are the `lon` and `lat` of the hexagons that have `healthcare`."
# For each map, where its files are published, and the arguments of its import. A word with a dot names a file.
MAPS = {
    "cambridge-polls": (
        "GitHub's cambridgegis/cambridgegis_data",
        "TRANS_Centerlines.geojson --ignore-oneway --candidates ELECTIONS_PollingLocations.geojson --ignore-access "
        "--facilities 14 --servers 189 --service-time 4min --total-demand 2400 --speed 5km/h",
    ),
    "campo-grande": (f"GitHub's graphhopper/graphhopper; {OSM}", f"campo-grande.osm.pbf {SMALL_TOWN}"),
    "denver": (f"GitHub's NREL/mappymatch; {OSM}", f"denver_drive.graphml {SMALL_TOWN}"),
    "friedrichshain": (
        "GitHub's bstabler/TransportationNetworks",
        f"friedrichshain-center_net.tntp --trips friedrichshain-center_trips.tntp --length-unit m {SMALL_TOWN}",
    ),
    "guelph": (
        "GitHub's johnallanach/guelph-crime-map",
        "guelph-streets.geojson --candidates 150 --facilities 15 --servers 95 --service-time 12min "
        "--total-demand 400 --speed 5km/h",
    ),
    "monaco": (f"GitHub's graphhopper/graphhopper; {OSM}", f"monaco-gh.osm.pbf {SMALL_TOWN}"),
    "porto-alegre-drive": (R5R, f"poa_osm.pbf {PORTO_ALEGRE} --speed 30km/h"),
    "porto-alegre-walk": ("The same", f"poa_osm.pbf --profile walk {PORTO_ALEGRE} --speed 5km/h"),
    "porto-walk": (
        f"GitHub's conveyal/r5; {OSM}",
        "porto_portugal.osm.pbf --profile walk --candidates 600 --facilities 60 --servers 785 --service-time 10min "
        "--total-demand 4000 --speed 5km/h",
    ),
}


def imported(bench: Bench, folder: Path) -> dict[str, Path]:
    """The instance of each map, from files that are anywhere under `folder`."""

    def located(word: str) -> object:
        found = next(folder.rglob(word), None) if "." in word else word
        return found or sys.exit(f"{folder} has no {word}; the performance page says where it is published")

    return {name: bench.made(name, "import", *map(located, words.split())) for name, (_, words) in MAPS.items()}


def how_imported() -> str:
    rows = [["Map", "Source", "`queueloc import`"]]
    rows += [[name, source, f"`{arguments}`"] for name, (source, arguments) in MAPS.items()]
    return (
        "The streets are real, and the queues and the totals of demand are invented. `--maps` names a folder that\n"
        f"holds these files.\n\n{markdown(rows)}"
    )
