"""The ways to give a plan, in the form that the compiled code takes."""

from __future__ import annotations

import os
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass
from typing import TypeAlias

from ._instance import Instance
from ._keywords import FilePath
from ._matrices import numbers_in
from ._result import Result
from ._tables import Data, is_labelled, is_path, plain_list
from .errors import keyword_error


@dataclass(frozen=True)
class Assignment:
    """A plan that is given by where each zone is sent, for an instance with `assignment="planned"`.

    Attributes:
        source: A dict or a Series from each zone to its site, such as `zones["school"]`; or a file of zones or of
            sites. A zone is your label for it or its id, and a site is your label for it or its name. A file does not
            know your labels of zones, so the demand then needs a column of ids.
        column: In a file of zones, the column that names their sites. In a file of sites, the one that lists their
            zones.
    """

    source: Data
    column: str | None = None


Plan: TypeAlias = Result | Assignment | Mapping[Hashable, int | Iterable[int]] | Iterable[Hashable] | FilePath
"""A result; an assignment; sites, alone or with their servers or rotas; a file; or text such as "a=3,c=2"."""


@dataclass
class Sites:
    sites: list[str]
    servers: list[int] | None


@dataclass
class Rotas:
    sites: list[str]
    rotas: list[list[int]]


@dataclass
class Sent:
    pairs: list[tuple[str, str]]


@dataclass
class Text:
    text: str


@dataclass
class File:
    path: str
    encoding: str | None
    decimal: str | None
    column: str | None = None


@dataclass
class Json:
    json: str


Given: TypeAlias = Sites | Rotas | Sent | Text | File | Json


def given(keyword: str, plan: Data, instance: Instance, options: Mapping[str, object] | None = None) -> Given:
    """`options` may say how a CSV file is to be read."""
    labels = instance._labels
    if isinstance(plan, Assignment):
        return _assignment(keyword, plan, instance, options)
    if isinstance(plan, Result):
        # Two instances may give one label different ids, as when a row has been dropped from the sites.
        if plan.facilities and labels.ids_of(plan.sites) != [facility.node for facility in plan.facilities]:
            staffed = {site.id: site.rota or site.servers for site in plan.facilities}
            return given(keyword, plan.sites if plan.facilities[0].servers is None else staffed, instance)
        return Json(plan.to_json())
    if isinstance(plan, os.PathLike) or isinstance(plan, str) and (os.path.isfile(plan) or plan.endswith(".json")):
        return _file(plan, options)
    if isinstance(plan, str):
        return Text(plan)
    periods = instance._outline["periods"]
    if periods and getattr(plan, "ndim", 1) == 2 and is_labelled(plan) and plain_list(plan.index) == periods:
        plan = {site: plain_list(rota) for site, rota in plan.items()}
    if getattr(plan, "ndim", 1) != 1 or not isinstance(plan, Iterable):
        mend = "give a result, a list of sites such as a frame's index, or a dict of each site's servers"
        raise keyword_error(keyword, f"it cannot be this {type(plan).__name__}", mend)
    if not is_labelled(plan):
        return Sites(labels.ids_of(plain_list(plan)), None)
    pairs = list(plan.items())  # type: ignore[attr-defined]
    sites = labels.ids_of(site for site, _ in pairs)
    if periods and pairs and all(isinstance(rota, Iterable) and not isinstance(rota, str) for _, rota in pairs):
        return Rotas(sites, [_counts(keyword, [(site, count) for count in rota]) for site, rota in pairs])
    return Sites(sites, _counts(keyword, pairs))


def _file(path: FilePath, options: Mapping[str, object] | None, column: str | None = None) -> File:
    given = ((options or {}).get(name) for name in ("encoding", "decimal"))
    encoding, decimal = (None if value is None else str(value) for value in given)
    return File(os.fspath(path), encoding, decimal, column)


def _assignment(keyword: str, plan: Assignment, instance: Instance, options: Mapping[str, object] | None) -> Given:
    if is_path(plan.source) and plan.column is not None:
        return _file(plan.source, options, plan.column)
    if plan.column is not None or not is_labelled(plan.source) or getattr(plan.source, "ndim", 1) != 1:
        mend = "give a file with its column, or a dict or a Series alone"
        raise keyword_error(keyword, f"an assignment cannot be this {type(plan.source).__name__}", mend)
    nodes = dict(instance._labels.demand)
    # A zone without demand has no node, and needs no site.
    pairs = [(nodes.get(zone, str(zone)), site) for zone, site in plan.source.items()]
    zones, sites = [zone for zone, _ in pairs if zone is not None], [site for zone, site in pairs if zone is not None]
    return Sent(list(zip(zones, instance._labels.ids_of(sites), strict=True)))


def _counts(keyword: str, pairs: list[tuple[Hashable, object]]) -> list[int]:
    """The numbers of servers in pairs of a site and a number."""
    servers = numbers_in(keyword, [count for _, count in pairs])
    for (site, count), number in zip(pairs, servers, strict=True):
        if not (number.is_integer() and 0 <= number < 2**32) or type(count).__name__.startswith("bool"):
            fault = f"{count!r} is not a number of servers for {site!r}"
            raise keyword_error(keyword, fault, "give whole numbers, or a list of the sites alone")
    return [int(number) for number in servers]


def optional(
    keyword: str, plan: Plan | None, instance: Instance, options: Mapping[str, object] | None = None
) -> Given | None:
    return None if plan is None else given(keyword, plan, instance, options)


def start(warm_start: Plan | None, instance: Instance) -> str | Given:
    """A heuristic's name or "none", or a plan."""
    if warm_start is None:
        return "none"
    plan = given("warm_start", warm_start, instance)
    return plan.text if isinstance(plan, Text) and not any(mark in plan.text for mark in ",=") else plan


def files_of(*plans: str | Given | None) -> list[str]:
    return [os.path.abspath(plan.path) for plan in plans if isinstance(plan, File)]
