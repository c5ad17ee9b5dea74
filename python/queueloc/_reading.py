"""Instances from files, graphs, GeoDataFrames and matrices. All pass through the checks of `queueloc import`."""

from __future__ import annotations

import numbers
import os
from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Unpack

from . import _core, _keywords, _tasks
from ._graphs import network_of
from ._instance import Instance
from ._keywords import FilePath, Importing
from ._labels import Labels, ids_for
from ._matrices import matrix_of, numbers_in
from ._tables import Columns, Data, Table, is_labelled, is_path, table_of
from .errors import keyword_error

if TYPE_CHECKING:
    from ._core import Account


def from_file(
    path: FilePath, *, candidates: Data = None, demand: Data = None, **options: Unpack[Importing]
) -> Instance:
    """Imports any file that `queueloc import` can: a map, a layer of streets, a table of trips or a file of points.

    Args:
        path: The file.
        candidates: Where sites may open: a GeoDataFrame, a list of nodes, a file, a number of well-spread junctions,
            or "all". Columns such as `name`, `required`, `max_servers` and `cost_per_day` are used as in a file.
        demand: Where the customers are: a GeoDataFrame of weighted points or polygons, a dict or Series by node, or a
            file. Without it, the streets' own demand is used, or `total_demand` is spread by length.
        **options: The flags of `queueloc import`, such as `facilities=(1, 25)` and `service_time="10min"`.

    Warns:
        QueuelocWarning: For anything that was left out, assumed, or looks wrong.
    """
    job = Import("from_file", options)
    job.inputs.append(os.fspath(path))
    job.add_places(candidates, demand, by_index=bool(options.get("matrix")))
    return job.run(lambda request: _core.import_rows(request, os.fspath(path)))


def from_graph(graph: Data, *, candidates: Data = None, demand: Data = None, **options: Unpack[Importing]) -> Instance:
    """Imports a NetworkX graph, such as OSMnx makes. The other arguments are those of `from_file`.

    Edges need a `length` or a `weight`, unless the nodes have `x` and `y`. Nodes and edges may have a `demand`.
    Opposite arcs become one two-way street, and an undirected graph is all two-way.
    """
    job = Import("from_graph", options)
    network, job.nodes = network_of(graph)
    job.add_places(candidates, demand)
    job.crs = job.crs or graph.graph.get("crs")
    return job.run(lambda request: _core.import_graph(request, network))


def from_streets(
    lines: Data, *, candidates: Data = None, demand: Data = None, **options: Unpack[Importing]
) -> Instance:
    """Imports a GeoDataFrame of lines, which are joined wherever they share a vertex.

    A plain DataFrame with the columns `from`, `to` and `length` works too. The rest is as for `from_file`.
    """
    job = Import("from_streets", options)
    streets = table_of("lines", lines, needs_labels=False)
    job.add_places(candidates, demand)
    job.add(streets, is_main=True)
    return job.run_on("lines")


def from_points(demand: Data, *, candidates: Data = None, **options: Unpack[Importing]) -> Instance:
    """Makes an instance whose trips are straight lines from a GeoDataFrame of weighted points.

    Every point is a candidate, unless `candidates` is a GeoDataFrame, a list of the points' labels, or a number.
    """
    job = Import("from_points", {**options, "straight": True})
    points = table_of("demand", demand)
    job.add_places(candidates, None)
    job.add(points, is_main=True)
    if "candidates" in job.tables and job.tables["candidates"].shapes is None:
        job.tables["candidates"].is_joined_by_index = points.is_joined_by_index = True
    return job.run_on("demand")


def from_matrix(costs: Data, demand: Data = None, *, candidates: Data = None, **options: Unpack[Importing]) -> Instance:
    """Makes an instance from the cost or time of a trip from each origin to each site.

    Args:
        costs: An array, a list of lists or a DataFrame, with a row for each origin and a column for each site; or the
            other way round with `transpose=True`. Infinity means that an origin cannot use a site, and NaN is an error.
            A DataFrame may instead have a row for each pair, as r5py's `from_id`, `to_id` and `travel_time` do.
        demand: Each origin's customers: a list, an array, a Series, or a frame with a column of weights.
        candidates: A frame of the sites, for their names, costs, limits and positions; or a list of their labels.
        **options: As for `from_file`. Give `time_unit` or `length_unit` to use standards such as "20min"; without
            either, the costs are plain numbers. `site_cost` may be a list with one for each site.

    If `costs` is a DataFrame, a Series or frame beside it is matched by its index. Otherwise it is matched by position,
    and its index labels the origins or the sites.
    """
    job = Import("from_matrix", options)
    ends = _keywords.typed({keyword: options.get(keyword) for keyword in ("from_column", "to_column")})
    if hasattr(costs, "columns") and _core.lists_pairs([*map(str, costs.columns)], ends):
        return _from_pairs(job, costs, demand, candidates)
    matrix = matrix_of(costs)
    if matrix.is_in_seconds:
        job.options["time_unit"] = "s"
    order = slice(None, None, -1 if options.get("transpose") else 1)
    sides: list[list[Hashable]] = [*(matrix.labels or [list(range(size)) for size in matrix.shape])][order]
    rates = None if demand is None or is_labelled(demand) or is_path(demand) else numbers_in("demand", demand)
    job.add_places(candidates, demand if rates is None else None, by_index=True)
    for side, (keyword, noun) in enumerate([("demand", "origins"), ("candidates", "sites")]):
        if matrix.labels is None and keyword in job.tables:
            labels, other = job.tables[keyword].labels, sides[1 - side]
            if len(labels) != len(sides[side]):
                mend = (
                    "if costs is transposed, give transpose=True" if len(labels) == len(other) else "give one for each"
                )
                raise keyword_error(keyword, f"it has {len(labels)} rows for {len(sides[side])} {noun}", mend)
            sides[side] = labels
    origins, sites = (ids_for("costs", labels) for labels in sides)
    job.origins, job.nodes = sides[0], dict(zip(sites, sides[1], strict=True))
    rows, columns = [origins, sites][order]
    return job.run(lambda request: _core.import_matrix(request, rows, columns, matrix.rows, rates))


def _from_pairs(job: Import, pairs: Data, demand: Data, candidates: Data) -> Instance:
    if not (demand is None or is_labelled(demand) or is_path(demand)):
        raise keyword_error(
            "demand", "a table of pairs gives its origins no order", "give a Series or a dict by origin"
        )
    table = table_of("costs", pairs, needs_labels=False)
    for name in (name for name in pairs.columns if pairs[name].dtype.kind == "m"):
        table.columns[str(name)], job.options["time_unit"] = pairs[name].dt.total_seconds().tolist(), "s"
    job.options["matrix"] = True
    job.add_places(candidates, demand, by_index=True)
    job.tables["costs"] = table
    ids = (label for column in table.columns.values() for label in column if isinstance(label, int | str))
    job.nodes = {str(label): label for label in ids}
    return job.run_on("costs")


@dataclass
class Request:
    """What the compiled importer is given besides its main input."""

    keywords: list[tuple[str, bool | float | str]]
    sites: Columns | None
    demand: Columns | None
    site_names: list[str]
    site_costs: list[float] | None


@dataclass
class Import:
    """One import, from the caller's objects to an instance that has their labels."""

    function: str
    given: Mapping[str, object]
    tables: dict[str, Table] = field(default_factory=dict)
    inputs: list[str] = field(default_factory=list)
    nodes: dict[str, Hashable] = field(default_factory=dict)
    origins: list[Hashable] = field(default_factory=list)
    crs: object = None

    def __post_init__(self) -> None:
        _keywords.check(self.function, self.given, Importing)
        self.options = dict(self.given)
        self.inputs += [
            _keywords.text(key, self.given[key])
            for key in ("nodes", "trips", "periods", "backdrop")
            if self.given.get(key)
        ]

    def add(self, table: Table, *, is_main: bool = False) -> None:
        keyword = "crs" if is_main else f"{table.keyword}_crs"
        if table.crs is not None and self.options.get(keyword) is not None:
            mend = "leave it out; to correct the frame's, use set_crs(..., allow_override=True)"
            raise keyword_error(keyword, f"{table.keyword} has a coordinate system of its own", mend)
        if is_main and table.shapes and table.crs is None and self.options.get(keyword) is None:
            fault = "has no coordinate system, so it may be taken as longitude and latitude"
            mend = 'use set_crs(), or give crs="planar" and length_unit'
            if self.options.get("strict"):
                raise keyword_error("strict", f"{table.keyword} {fault}", mend)
            _tasks.warn([f"{table.keyword} {fault}; {mend}"])
        self.tables[table.keyword] = table
        self.crs = self.crs or table.crs

    def add_places(self, candidates: Data, demand: Data, *, by_index: bool = False) -> None:
        """With `by_index`, a table's rows are joined to a matrix by its labels."""
        for keyword, data in [("candidates", candidates), ("demand", demand)]:
            if is_path(data):
                self.options[keyword] = data
                self.inputs.append(os.fspath(data))
            elif data is None or keyword == "candidates" and isinstance(data, numbers.Integral):
                self.options[keyword] = data
            else:
                self.add(table_of(keyword, data))
                self.tables[keyword].is_joined_by_index = by_index

    def run_on(self, main: str) -> Instance:
        """Imports the table that was added under the keyword `main`."""
        return self.run(lambda request: _core.import_rows(request, self._columns(main) or main), main)

    def run(self, start: Callable[[Request], _core.Task[Account]], main: str = "") -> Instance:
        options, sites = dict(self.options), self.tables.get("candidates")
        site_costs = None
        if isinstance(costs := options.get("site_cost"), Iterable) and not isinstance(costs, str):
            site_costs = numbers_in("site_cost", self._in_order_of_sites(options.pop("site_cost")))
        options["preview"] = bool(options.get("preview"))
        names = [str(label) for label in sites.labels] if sites else []
        demand = None if main == "demand" else self._columns("demand")
        request = Request(_keywords.typed(options), self._columns("candidates"), demand, names, site_costs)
        account = _tasks.finish(lambda: start(request))
        _tasks.warn(account["warnings"])
        inputs = [*self.inputs, *account["companions"]]
        told = account["summary"], account["preview"], account["trip_matrix"]
        return Instance(account["problem"], self._labels(account), inputs, *told)

    def _columns(self, keyword: str) -> Columns | None:
        # A missing rate must not pass for 0, though any other cell may be left empty.
        rates = None if keyword == "demand" else {"demand", str(self.options.get("demand_column"))}
        return self.tables[keyword].for_import(rates) if keyword in self.tables else None

    def _in_order_of_sites(self, costs: Data) -> Data:
        if not is_labelled(costs):
            return costs
        sites = self.tables["candidates"].labels if "candidates" in self.tables else list(self.nodes.values())
        for site in (site for site in sites if site not in costs):
            raise keyword_error("site_cost", f"it has no cost for the site {site!r}", "index it as the sites are")
        return [costs[site] for site in sites]

    def _labels(self, account: Account) -> Labels:
        sites, demand = (self.tables.get(keyword) for keyword in ("candidates", "demand"))
        rows = list(zip(demand.labels if demand else self.origins, account["demand_rows"], strict=False))
        nodes = self.nodes
        if self.options.get("straight"):
            nodes = {node: label for label, node in rows if node is not None}
        labelled = zip(account["site_rows"], sites.labels if sites else [], strict=False)
        by_node = {node: label for node, label in reversed(list(labelled)) if node is not None}
        of_demand = demand.index_names if demand else []
        of_sites = sites.index_names if sites else of_demand
        return Labels(nodes | by_node if sites is None else by_node, nodes, rows, self.crs, of_sites, of_demand)
