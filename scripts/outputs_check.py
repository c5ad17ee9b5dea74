"""Opens GeoPackages in GDAL and workbooks in openpyxl, and compares them with the JSON result and the GeoJSON. It then
works out the figures of groups of customers again, in pandas."""

import json
import math
import re
import tempfile
import warnings
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import openpyxl
import pyogrio
import pyogrio.raw
import shapely

from groups_check import check_the_town
from running import ROOT, build, queueloc

Row = dict[str, Any]
Tables = dict[str, list[Row]]

KINDS = {"facilities": "facility", "closed": "closed", "catchments": "catchment", "demand": "demand"}
TEXTS = {
    "007": "=1+1",
    "1e5": "@SUM(A1) <b>&amp;'); DROP TABLE result; --",
    "2024-01-02": " bell\a nul\0 return\r line\n tab\t _x0041_ \ufffe\uffff ",
    "12345678901234567890": "😀" * 20_000,
}


def leaves(value: object, key: str = "") -> Iterator[tuple[str, object]]:
    if isinstance(value, dict | list):
        for name, part in value.items() if isinstance(value, dict) else enumerate(value, 1):
            yield from leaves(part, f"{key}.{name}".lstrip("."))
    elif value is not None:
        yield key, value


def in_gdal(path: Path, crs: str | None) -> Tables:
    tables: Tables = {}
    for name, shape in pyogrio.list_layers(path):
        about, _, shapes, columns = pyogrio.raw.read(path, layer=name)
        cells = [[None if cell != cell else cell for cell in column.tolist()] for column in columns]
        tables[name] = [dict(zip(about["fields"], row, strict=True)) for row in zip(*cells, strict=True)]
        if shape is not None:
            assert about["crs"] == crs or crs is None and "Undefined" in about["crs"], about["crs"]
            for row, binary in zip(tables[name], shapes, strict=True):
                geometry = shapely.from_wkb(binary)
                assert geometry.geom_type == shape
                row["geometry"] = json.loads(json.dumps(geometry.__geo_interface__))
    return tables


def in_openpyxl(path: Path) -> Tables:
    tables: Tables = {}
    workbook = openpyxl.load_workbook(path)
    assert (workbook.sheetnames[0], workbook.active.title) == ("result", "summary")
    for sheet in workbook:
        assert all(cell.data_type != "f" for row in sheet.iter_rows() for cell in row), "a cell is a formula"
        header, *rows = sheet.iter_rows(values_only=True)
        tables[sheet.title] = [dict(zip(header, row, strict=True)) for row in rows]
    return tables


def same_in_gdal(found: str, text: str) -> bool:
    return found == text.replace("\0", "\ufffd")


def same_in_openpyxl(found: str, text: str) -> bool:
    """openpyxl leaves Excel's escapes as they are, apart from that of the underscore."""

    def unescaped(escaped: str) -> str:
        return re.sub("_x([0-9A-F]{4})_", lambda escape: chr(int(escape[1], 16)), escaped)

    if len(text.encode("utf-16-le")) > 2 * 32_767:
        return found.endswith("…") and text.startswith(found[:-1]) and len(found) > 16_000
    return unescaped(found) == unescaped(text)


def compare(tables: Tables, result: Row, features: list[Row], same_text: Callable[[str, str], bool]) -> None:
    def check(found: object, expected: object, place: str) -> None:
        is_same = (
            same_text(found, expected) if isinstance(found, str) and isinstance(expected, str) else found == expected
        )
        assert is_same, f"{place}: {found!r:.200} is not {expected!r:.200}"

    values = {row["key"]: row["number"] if row["text"] is None else row["text"] for row in tables["result"]}
    for key, value in leaves({key: result[key] for key in result.keys() - {"facilities", "statistics", "trace"}}):
        check(values[key], str(value) if isinstance(value, int) and value >= 1e15 else value, key)
    for row, facility in zip(tables["facilities"], result["facilities"], strict=True):
        for key, value in facility.items():
            check(row[key], value, key)
    assert ("closed" in tables) == ("baseline" in result)
    for name, kind in KINDS.items():
        of_kind = [feature for feature in features if feature["properties"]["kind"] == kind]
        for row, feature in zip(tables.get(name, []), of_kind, strict=True):
            assert row.get("geometry", feature["geometry"]) == feature["geometry"], name
            for key in feature["properties"].keys() - {"kind"}:
                check(row[key], feature["properties"][key], f"{name}.{key}")
    for facility in result["facilities"] if "demand" in tables else []:
        served = sum(row["demand"] for row in tables["demand"] if row["facility"] == facility["node"])
        assert math.isclose(served, facility["arrival_rate"])


def cases() -> Iterator[tuple[str, Row, list[str]]]:
    """A name, an instance, and a command without its instance."""
    example = json.loads((ROOT / "instances" / "example.json").read_text())
    yield "streets", example, ["solve", "--seed", str(2**64 - 1)]
    yield "a baseline", example, ["solve", "--baseline", "church=2,bridge=3"]
    yield "no plan", example, ["solve", "--max-trip", "0.001", "--baseline", "church,bridge"]
    yield "an unstable queue", example, ["evaluate", "--plan", "church=1,bridge=4"]

    ids = list(TEXTS)
    sites = [{"node": node, "name": name, "cost": 0.01} for node, name in TEXTS.items()]
    bare = [{"id": node, "demand": 1 + i / 3} for i, node in enumerate(ids)]
    nodes = [node | {"x": 7 + i / 70, "y": 43 + i * i / 90} for i, node in enumerate(bare)]
    common = {"format": 2, "name": "=A1", "facilities": 4, "min_facilities": 1, "candidates": sites, "nodes": nodes}
    edges = [{"from": ids[i], "to": ids[i + 1], "length": 3, "time": 0.1, "demand": 2} for i in range(3)]
    yield "times in degrees", common | {"edges": edges, "crs": "EPSG:4326"}, ["solve"]
    lines = common | {"straight": {"step": 0.001}, "crs": "EPSG:25832", "max_trip": 0.02, "far_cost": 1}
    yield "projected straight lines", lines, ["evaluate", "--plan", "007", "--baseline", ",".join(ids)]
    matrix = {"origins": ids, "distances": [[None if i + j == 3 else i * j for j in range(4)] for i in range(4)]}
    yield "a matrix without coordinates", common | {"nodes": bare, "matrix": matrix, "crs": None}, ["solve"]
    yield "an origin without a site", common | {"matrix": matrix}, ["evaluate", "--plan", "007"]


def main() -> None:
    build()
    # GDAL warns of what breaks the standard.
    warnings.simplefilter("error")
    for name, instance, command in cases():
        with tempfile.TemporaryDirectory() as folder:
            files = {kind: Path(folder) / f"plan.{kind}" for kind in ("json", "geojson", "gpkg", "xlsx")}
            files["json"].write_text(json.dumps(instance))
            flags = [f"--{kind}={path}" for kind, path in files.items() if kind != "json"]
            result = json.loads(queueloc(command[0], files["json"], *command[1:], *flags, "--json")[0])
            features = json.loads(files["geojson"].read_text(encoding="utf-8"))["features"]
            compare(in_gdal(files["gpkg"], instance.get("crs")), result, features, same_in_gdal)
            compare(in_openpyxl(files["xlsx"]), result, features, same_in_openpyxl)
        print(f"{name}: {result['status']}, {len(features)} features agree")
    check_the_town()


if __name__ == "__main__":
    main()
