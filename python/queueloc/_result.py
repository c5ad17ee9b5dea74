"""The result of a solve or an evaluation."""

from __future__ import annotations

import json
import os
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, field, fields
from types import SimpleNamespace
from typing import TYPE_CHECKING, Any, Literal, Unpack, cast

from . import _core, _frames, _keywords, _plotting, _tasks
from ._files import form_of, framed, optional, write
from ._instance import Instance
from ._keywords import Drawing, FilePath
from ._tables import Data, is_path, table_of
from .errors import keyword_error

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from pandas import DataFrame

    from ._plans import Given


@dataclass(frozen=True)
class Facility:
    """An open site. Without queues it has no figures of servers."""

    id: Hashable
    """Your label for it: its index in `candidates`, its column in a matrix, or its node in a graph."""
    node: str
    """Its id in the instance and in the JSON."""
    name: str | None
    servers: int | None
    arrival_rate: float
    """Its customers per unit of time."""
    utilization: float | None
    """The share of the time that a server is busy."""
    wait: float | None
    """The mean time at the site, service included."""
    service_level: float | None
    """The share of its customers who queue no longer than the standard allows."""
    cost: float | None
    """Of the site and its servers, per unit of time."""
    rota: list[int] | None = field(default=None, hash=False)
    """Its servers in each period, if the instance has periods. `servers` is then the largest of these."""


class Result:
    """A plan, if there is one, with its figures and what is proved about it. It can be pickled.

    Printing it gives the command's summary, and a notebook shows its report. Every time, rate and cost is in the
    instance's `time_unit`, which is the hour for a map.

    Attributes:
        status: "optimal" if no plan is better, "feasible" if that is not proved, "infeasible" if there is no plan or
            the evaluated one breaks a rule, and "unknown" if time ran out before either a plan or a proof.
        objective: What the plan costs; None without a plan.
        lower_bound: No plan costs less than this; None if nothing was proved.
        gap: The most that another plan could save, as a share of the objective.
        certificate: If the solve wrote one, what it proves: a dict with `status`, `lower_bound`, `gap` and `bytes`.
        facilities: The open sites.
        reason: Why there is no plan, and what would mend that.
        notes: Things to know about the run.
        instance: The instance that was solved, with any costs and standards that the call gave.
    """

    def __init__(
        self, instance: Instance, text: str, notes: list[str], inputs: Sequence[str] = (), reason: str | None = None
    ) -> None:
        self.instance, self.notes, self._text, self._inputs = instance, notes, text, [*instance._inputs, *inputs]
        data = self.to_dict()
        self.status: Literal["optimal", "feasible", "infeasible", "unknown"] = data["status"]
        self.objective: float | None = data["objective"]
        self.lower_bound: float | None = data["lower_bound"]
        self.gap: float | None = data["gap"]
        self.certificate: dict[str, Any] | None = data.get("certificate")
        self.reason: str | None = reason or data.get("reason")
        names = [figure.name for figure in fields(Facility)[1:]]
        self.facilities = [
            Facility(instance._labels.site(site["node"]), *map(site.get, names)) for site in data["facilities"]
        ]

    @property
    def sites(self) -> list[Hashable]:
        """Your labels of the open sites."""
        return [facility.id for facility in self.facilities]

    @property
    def alternatives(self) -> list[Result]:
        """The further plans, if they were asked for. The status and the bound of each speak only of the plans that
        differ enough from those before it."""
        plans = self.to_dict().get("alternatives", [])
        return [Result(self.instance, json.dumps(plan), plan.get("notes", []), self._inputs) for plan in plans]

    def to_json(self) -> str:
        """The text that `queueloc solve --json` prints."""
        return self._text

    def to_dict(self) -> dict[str, Any]:
        """That JSON, parsed. It has the other figures, such as `costs`, `trips`, `far_demand` and `baseline`."""
        return dict(json.loads(self._text))

    def to_html(self, *, backdrop: Data = None, **drawing: Unpack[Drawing]) -> str:
        """The report: one page with a map, which works offline.

        Args:
            backdrop: Boundaries, lines or points to draw behind the map with their names: a file or a GeoDataFrame.
            **drawing: `backdrop_names`, `backdrop_layer` and `backdrop_crs`, as the command has them.
        """
        _keywords.check("to_html", drawing, Drawing)
        return self._report("html", backdrop, drawing).decode()

    def to_frame(self) -> DataFrame:
        """The facilities by your labels, with their queues and trips. With positions, it is a GeoDataFrame."""
        return _frames.facilities(self.instance, self._features())

    def rota(self) -> DataFrame:
        """The servers of the plan, with a row for each period and a column for each site. It is empty without periods.

        `evaluate` takes such a frame as its plan.
        """
        rotas = {facility.id: facility.rota for facility in self.facilities if facility.rota}
        return optional("pandas", "a table").DataFrame(rotas, self.instance._outline["periods"]).rename_axis("period")

    def catchments(self) -> DataFrame:
        """Each street, or each side of one that two facilities share, with its `facility` and its `demand`.

        Without streets it has a row for each place with customers. With positions, it is a GeoDataFrame.
        """
        return _frames.catchments(self.instance, self._features())

    def assignments(self) -> DataFrame:
        """Who goes where: the `facility` and the time of the `trip` for each row of the demand, by its index.

        A row that was left out has neither. If the demand is along streets or in polygons, there is a row for each
        node of the network instead, and `catchments` gives the demand.
        """
        plan = cast("Given", SimpleNamespace(json=self._text))
        nodes = _tasks.finish(lambda: _core.assignments(self.instance._problem, plan)) if self.facilities else []
        return _frames.assignments(self.instance, nodes)

    def zones(self) -> DataFrame:
        """Each row of the demand with its own columns, and its site, trip and wait: under this plan, today (`_before`)
        and under each alternative (`_option_2`). A zone that is divided has the site that most of its customers use."""
        return _frames.zones(self.instance, json.loads(self._report("zones")))

    def groups(self) -> DataFrame:
        """The trips and waits of each group of customers, if the solve or the evaluation was given `by`."""
        table = json.loads(self._report("groups"))
        return _frames.of_rows(table).set_index(["column", "group"])

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draws the facilities and their catchments with Matplotlib, in the coordinate system that you gave."""
        return _plotting.plot(self.instance, self._features(), ax)

    def save(self, path: FilePath, *, backdrop: Data = None, **drawing: Unpack[Drawing]) -> None:
        """Writes it in the form that the name ends in: .json, .html, .svg, .csv, .geojson, .gpkg, .xlsx or .txt.

        A page or an SVG takes a backdrop, as `to_html` does.
        """
        _keywords.check("save", drawing, Drawing)
        form = form_of(path, ["json", "html", "svg", "csv", "geojson", "gpkg", "xlsx", "txt"])
        if backdrop is not None and form not in ("html", "svg"):
            raise keyword_error("backdrop", f"a .{form} file has no map to draw it on", "save a page or an SVG")
        inputs = [*self._inputs, *([os.fspath(backdrop)] if is_path(backdrop) else [])]
        write(path, self._text if form == "json" else self._report(form, backdrop, drawing), inputs)

    def _report(self, form: str, backdrop: Data = None, drawing: Mapping[str, object] | None = None) -> bytes:
        given = {key: _keywords.text(key, value) for key, value in (drawing or {}).items() if value is not None}
        behind = None
        if backdrop is not None:
            rows = (
                os.fspath(backdrop)
                if is_path(backdrop)
                else table_of("backdrop", backdrop, needs_labels=False).for_import(set())
            )
            behind = (rows, given.get("backdrop_names"), given.get("backdrop_layer"), given.get("backdrop_crs"))
        elif given:
            raise keyword_error(next(iter(given)), "there is no backdrop for it", "give backdrop too")
        problem = self.instance._problem
        contents, warnings = _tasks.finish(lambda: _core.report(problem, self._text, self.notes, form, behind))
        _tasks.warn(warnings)
        return contents

    def _features(self) -> list[_frames.Feature]:
        return list(json.loads(self._report("geojson"))["features"])

    def __repr__(self) -> str:
        plan = "" if self.objective is None else f", {len(self.facilities)} sites, objective {self.objective:g}"
        gap = f", gap {self.gap:.2%}" if self.status == "feasible" and self.gap is not None else ""
        return f"<queueloc.Result: {self.status}{plan}{gap}>"

    def __str__(self) -> str:
        return self._report("txt").decode()

    def _repr_html_(self) -> str:
        return framed(self.to_html())
