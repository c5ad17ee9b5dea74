"""An instance: a network or a matrix, its demand and candidates, and the question that is asked of them."""

from __future__ import annotations

import functools
import json
import os
from collections.abc import Hashable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, TypeAlias, Unpack

from . import _core, _keywords, _tasks, _what_ifs
from ._files import framed, optional, write
from ._keywords import FilePath, Generating, Question
from ._labels import Labels
from .errors import keyword_error

if TYPE_CHECKING:
    from pandas import DataFrame

Trips: TypeAlias = tuple[list[str], list[str], list[list[float]]]


class Instance:
    """A checked instance. It never changes, may be shared among threads, and can be pickled.

    Attributes:
        summary: For an imported one, what it holds and how each column and row was used. It is worth reading.
        preview: With `preview=True`, a page that shows the network and where each point was put.
    """

    def __init__(
        self,
        problem: _core.Problem,
        labels: Labels | None = None,
        inputs: Sequence[str] = (),
        summary: str | None = None,
        preview: str | None = None,
        trips: Trips | None = None,
    ) -> None:
        self._problem, self._labels = problem, labels or Labels()
        self._inputs = [os.path.abspath(path) for path in inputs]
        self.summary, self.preview, self._trips = summary, preview, trips

    @staticmethod
    def from_json(text: str) -> Instance:
        """Reads the text of an instance file."""
        return Instance(_tasks.finish(lambda: _core.from_json(text)))

    @functools.cached_property
    def _outline(self) -> Mapping[str, Any]:
        return dict(json.loads(self._problem.outline()))

    @property
    def candidates(self) -> list[Hashable]:
        """The labels of the sites that may open. Of two that are equally close, customers use the earlier."""
        return [self._labels.site(node) for node in self._outline["candidates"]]

    @property
    def total_demand(self) -> float:
        """The customers per unit of time."""
        return float(self._outline["total_demand"])

    @property
    def time_unit(self) -> str | None:
        """The unit of every time, rate and cost in its results: "h" for a map, and None if it has no units."""
        unit: str | None = self._outline["time_unit"]
        return unit

    def trip_matrix(self) -> DataFrame:
        """The mean trip in minutes from each zone, in the rows, to each site. The import needs `trip_matrix=True`."""
        if self._trips is None:
            raise keyword_error("trip_matrix", "the trips were not worked out", "import with trip_matrix=True")
        zones, sites, minutes = self._trips
        return optional("pandas", "a table").DataFrame(minutes, zones, sites)

    def replace(self, **question: Unpack[Question]) -> Instance:
        """The same places with other numbers, costs or standards, such as `max_trip="20min"`. "none" lifts one.

        `keep_open` and `keep_closed` take lists of sites, `staff` a dict of sites' servers, and `add_sites` a list of
        `(x, y)` or `(x, y, cost, name)`.
        """
        _keywords.check("replace", question, Question)
        return self._posed(question)

    def _posed(self, options: Mapping[str, object]) -> Instance:
        flags = _keywords.flags(_what_ifs.written(_keywords.only(options, Question), self._labels))
        if not flags:
            return self
        problem, warnings = _tasks.finish(lambda: _core.pose(self._problem, [*flags, "--", "instance"]))
        _tasks.warn(warnings)
        periods = options.get("periods")
        files = [os.fsdecode(periods)] if isinstance(periods, str | os.PathLike) else []
        return Instance(problem, self._labels, [*self._inputs, *files])

    def to_json(self) -> str:
        """The text of an instance file, for the `queueloc` command."""
        return self._problem.to_json()

    def save(self, path: FilePath) -> None:
        """Writes that file, whole or not at all. It is an error to write over a file that the instance came from."""
        write(path, self.to_json(), self._inputs)

    def __reduce__(self) -> tuple[object, ...]:
        return _unpickled, (self.to_json(), self._labels, self._inputs, self.summary, self.preview, self._trips)

    def __repr__(self) -> str:
        (fewest, most), sites = self._outline["facilities"], len(self._outline["candidates"])
        opened = most if fewest == most else f"{fewest} to {most}"
        return f"<queueloc.Instance: {opened} of {sites} sites for a demand of {self.total_demand:g}>"

    def __str__(self) -> str:
        return self.summary or repr(self)

    def _repr_html_(self) -> str | None:
        return self.preview and framed(self.preview)


def _unpickled(text: str, *rest: Any) -> Instance:  # noqa: ANN401
    return Instance(Instance.from_json(text)._problem, *rest)


def checked(instance: object) -> Instance:
    if not isinstance(instance, Instance):
        raise TypeError(f"the instance cannot be this {type(instance).__name__}; make one with read() or from_file()")
    return instance


def read(path: FilePath) -> Instance:
    """Reads an instance file, as `queueloc import` and `Instance.save` write it."""
    return Instance(_tasks.finish(lambda: _core.read(path)), inputs=[os.fspath(path)])


def generate(**options: Unpack[Generating]) -> Instance:
    """Makes a random instance, such as `generate(preset="paper-07")` or `generate(nodes=500, seed=3)`."""
    _keywords.check("generate", options, Generating)
    return Instance(_tasks.finish(lambda: _core.generate(_keywords.flags(options))))
