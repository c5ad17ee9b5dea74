"""Prints instances/town.geojson: an invented town on both banks of a river, placed in the open Atlantic."""

import json
import math
import random

Point = tuple[float, float]
Cell = tuple[int, int]

COLUMNS, ROWS, BLOCK = 40, 24, 190.0
BRIDGES, AVENUES = (9, 19, 30), (7, 14)
# Where people live: column, row, radius and weight.
CENTRES = [(19, 13, 6.0, 1.0), (7, 6, 4.0, 0.6), (32, 17, 4.5, 0.7), (29, 5, 3.5, 0.4)]
QUARTERS = ["Old Town", "Westbank", "Highfield", "Docks"]
ROADS = "Alder Beech Cedar Elm Fern Gorse Hazel Ivy Juniper Larch Maple Oak Pine Quince Rowan Sorrel Thorn Vine".split()
ROADS += "Willow Yew Aspen Birch Clover Daisy".split()


def density(column: float, row: float) -> float:
    return sum(
        weight * math.exp(-((math.hypot(column - x, row - y) / size) ** 2) / 2) for x, y, size, weight in CENTRES
    )


def quarter(column: float, row: float) -> str:
    """The name of the nearest centre."""
    distances = [math.hypot(column - x, row - y) for x, y, _, _ in CENTRES]
    return QUARTERS[distances.index(min(distances))]


def position(column: float, row: float) -> Point:
    """Longitude and latitude, on a grid that bends, with a gap for the river after row 10."""
    east = column + 0.9 * math.sin(row / 3.7) + 0.3 * math.sin(column / 2.3 + row / 5)
    north = (
        row + 1.5 * math.sin(column / 5.5) + 0.25 * math.sin(row / 1.9 + column / 4) + 0.9 * min(1, max(0, row - 10))
    )
    return round(-35 + east * BLOCK / 85_400, 6), round(40 + north * BLOCK / 111_000, 6)


def main() -> None:
    chance = random.Random(4)
    cells = [(column, row) for column in range(COLUMNS) for row in range(ROWS)]
    built = {cell for cell in cells if density(*cell) > 0.1 + 0.1 * chance.random()}
    streets: list[tuple[Cell, Cell]] = []
    for column, row in sorted(built):
        for end in ((column + 1, row), (column, row + 1)):
            is_bridge, is_main = row == 10 and end[1] == 11, column in BRIDGES and end[0] == column
            is_kept = is_main or not is_bridge and chance.random() < 0.66 + 0.25 * density(column, row)
            if end in built and is_kept:
                streets.append(((column, row), end))
    features = []
    for (column, row), end in streets:
        points = [position(column + (end[0] - column) * step / 2, row + (end[1] - row) * step / 2) for step in range(3)]
        name = f"{ROADS[row]} Road" if end[1] == row else f"Lane {column + 1}"
        is_arterial = row in AVENUES if end[1] == row else column in BRIDGES
        properties = {
            "name": name,
            "residents": round(10 + 70 * density(column, row)),
            "road_class": "arterial" if is_arterial else "local",
            "quarter": quarter(column, row),
        }
        geometry = {"type": "LineString", "coordinates": points}
        features.append(
            json.dumps({"type": "Feature", "properties": properties, "geometry": geometry}, separators=(",", ":"))
        )
    print('{"type":"FeatureCollection","features":[\n' + ",\n".join(features) + "\n]}")


if __name__ == "__main__":
    main()
