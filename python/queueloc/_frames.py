"""A result's features as DataFrames, by the caller's labels and in their coordinate system."""

from __future__ import annotations

import re
from collections.abc import Hashable
from typing import TYPE_CHECKING, Any, TypeAlias

from ._files import optional
from ._instance import Instance

if TYPE_CHECKING:
    from pandas import DataFrame

Feature: TypeAlias = dict[str, Any]


def of_kind(features: list[Feature], *kinds: str) -> list[Feature]:
    return [feature for feature in features if feature["properties"]["kind"] in kinds]


def facilities(instance: Instance, features: list[Feature]) -> DataFrame:
    features = of_kind(features, "facility")
    frame = _frame(instance, features, ["node", "arrival_rate"])
    labels = instance._labels
    index = _index([labels.site(feature["properties"]["node"]) for feature in features], labels.site_index)
    frame.index = index.rename("site") if index.nlevels == 1 else index
    return frame


def catchments(instance: Instance, features: list[Feature]) -> DataFrame:
    frame, labels = _frame(instance, of_kind(features, "catchment", "demand"), ["facility"]), instance._labels
    origins = {node: label for label, node in labels.demand}
    names = {"facility": labels.site, "from": labels.node, "to": labels.node}
    for column, label in (names | {"node": lambda node: origins.get(node, node)}).items():
        if column in frame:
            frame[column] = [label(node) for node in frame[column]]
    return frame


def assignments(instance: Instance, nodes: list[tuple[str, float, str, float]]) -> DataFrame:
    pandas, labels = optional("pandas", "a table"), instance._labels
    trips = {node: (labels.site(facility), trip) for node, _, facility, trip in nodes}
    rows = labels.demand if any(node for _, node in labels.demand) else [(labels.node(node), node) for node in trips]
    sites, times = ([trips.get(node or "", (None, None))[part] for _, node in rows] for part in (0, 1))
    index = _index([label for label, _ in rows], labels.demand_index)
    # With a gap among them, pandas would turn whole labels into floats.
    facility = pandas.Series(sites, index=index, dtype=object if None in sites else None)
    return pandas.DataFrame({"facility": facility, "trip": pandas.Series(times, index=index, dtype=float)})


def of_rows(table: dict[str, Any]) -> DataFrame:
    """`table` has the names of its `columns`, and its `rows`."""
    return optional("pandas", "a table").DataFrame(table["rows"], columns=table["columns"])


def zones(instance: Instance, table: dict[str, Any]) -> DataFrame:
    """The zones by their ids, or by the caller's labels if each is a row of a frame. Sites have the caller's labels."""
    frame, labels = of_rows(table), instance._labels
    for at, column in enumerate(table["columns"]):
        if re.fullmatch(r"facility(_before|_option_\d+)?", column):
            sites = [None if row[at] is None else labels.site(row[at]) for row in table["rows"]]
            frame[column] = optional("pandas", "a table").Series(sites, dtype=object if None in sites else None)
    if len(labels.demand) != len(frame):
        return frame.set_index(table["columns"][0])
    return frame.set_axis(_index([label for label, _ in labels.demand], labels.demand_index))


def _index(labels: list[Hashable], names: list[Hashable]) -> Any:  # noqa: ANN401
    index = optional("pandas", "a table").Index(labels)
    return index.set_names(names) if index.nlevels == len(names) else index


def _frame(instance: Instance, features: list[Feature], least: list[str]) -> DataFrame:
    """Empty columns are left out, apart from `least`."""
    pandas = optional("pandas", "a table")
    frame = pandas.DataFrame([feature["properties"] for feature in features], columns=None if features else least)
    frame = frame[[column for column in frame if column in least or column != "kind" and frame[column].notna().any()]]
    if not instance._outline["has_positions"]:
        return frame
    try:
        import geopandas
        from shapely.geometry import shape
    except ModuleNotFoundError:
        return frame
    shapes = [shape(feature["geometry"]) for feature in features]
    frame = geopandas.GeoDataFrame(frame, geometry=shapes, crs=4326 if is_in_degrees(instance) else None)
    return frame.to_crs(instance._labels.crs) if is_in_degrees(instance) and instance._labels.crs else frame


def is_in_degrees(instance: Instance) -> bool:
    return bool(instance._outline["crs"] == "EPSG:4326")
