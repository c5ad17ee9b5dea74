"""The keywords of each function, which are the command's flags, and their values as the command takes them."""

import difflib
import numbers
import os
from collections.abc import Hashable, Iterable, Mapping
from datetime import timedelta
from decimal import Decimal
from typing import Any, Literal, TypeAlias, TypedDict

from .errors import keyword_error

FilePath: TypeAlias = str | os.PathLike[str]
Duration: TypeAlias = timedelta | str | float
"""Such as `"10min"`. A bare number is in the instance's unit of time, which is the hour for a map."""
Cost: TypeAlias = float | str
"""Such as `"900/day"`. A bare number is per unit of the instance's time."""
Count: TypeAlias = int | tuple[int, int] | range | str
"""A number, or the fewest and the most."""
Level: TypeAlias = tuple[float, Duration] | str
"""Such as `(0.8, "15min")` or `"80%/15min"`."""
AddedSite: TypeAlias = tuple[float, float] | tuple[float, float, Cost | None] | tuple[float, float, Cost | None, str]
"""Its x and y in the instance's own coordinates, and perhaps its cost and its name."""


class Costs(TypedDict, total=False):
    server_cost: Cost | None
    time_cost: Cost | None
    far_cost: Cost | None
    open_hours: str | None
    service_cv: float | None
    minimize: Literal["cost", "time", "longest_trip"] | None
    assignment: Literal["closest", "planned"] | None
    periods: FilePath | None
    shifts: str | None
    encoding: str | None
    decimal: Literal[".", ","] | None
    title: str | None
    currency: str | None
    site_noun: str | None
    server_noun: str | None
    customer_noun: str | None


class Standards(Costs, total=False):
    budget: Cost | None
    demand_scale: float | None
    facilities: Count | None
    servers: int | str | None
    max_trip: Duration | None
    service_level: Level | None


class Question(Standards, total=False):
    site_cost: Cost | None
    keep_open: Iterable[Hashable] | str | None
    keep_closed: Iterable[Hashable] | str | None
    staff: Mapping[Any, int] | str | None
    add_sites: Iterable[AddedSite] | str | None


class Search(TypedDict, total=False):
    method: Literal["auto", "tables", "milp", "bnb", "memetic", "paper-ga", "paper-ma", "paper-sa"]
    time_limit: Duration | None
    gap: float | str
    seed: int
    threads: int | None
    parameters: Mapping[str, float]


class Further(Search, total=False):
    alternatives: int
    differ_by: int
    price_rules: bool
    staff_for_carry_over: bool


class Solving(Question, Further, total=False):
    pass


class Verifying(Question, Search, total=False):
    pass


class Sweeping(Costs, Search, total=False):
    site_cost: Cost | None
    facilities: Count | Iterable[int]
    servers: Count | Iterable[int]
    max_trip: Duration | Iterable[Duration | None]
    service_level: Level | list[Level | None]
    budget: Cost | Iterable[Cost | None]
    demand_scale: float | Iterable[float]


class Simulating(TypedDict, total=False):
    customers: float
    service: Literal["exponential", "deterministic", "lognormal", "gamma"] | None
    cv: float | None
    seed: int
    threads: int | None


class Generating(Standards, total=False):
    site_cost: Cost | None
    preset: str
    nodes: int
    candidates: int
    utilization: float
    congested: bool
    travel: Literal["streets", "times", "matrix", "straight"]
    unusable: float
    cost_spread: float
    rate_spread: float
    headroom: float | None
    districts: int
    seed: int


class Drawing(TypedDict, total=False):
    backdrop_names: str | None
    backdrop_layer: str | None
    backdrop_crs: str | int | None


class Importing(Standards, Drawing, total=False):
    backdrop: FilePath | None
    keep_columns: str | list[str] | None
    site_cost: Cost | Iterable[float] | None
    utilization: float | None
    service_rate: float | None
    service_time: Duration | None
    max_wait: Duration | None
    speed: str | float | None
    road_speeds: bool | Mapping[str, str | float] | str | None
    total_demand: float | str | None
    max_servers: int | None
    merge_sites: str | None
    trip_matrix: bool
    max_closures: int | None
    max_openings: int | None
    open_per: str | None
    cost_period: Literal["hour", "day", "week", "month", "year"] | None
    max_distance: float | str | None
    skip_unplaced: bool
    ignore_access: bool
    profile: Literal["drive", "walk"] | None
    ignore_oneway: bool
    directed: bool
    snap: float | str | None
    nodes: FilePath | None
    trips: FilePath | None
    matrix: bool
    transpose: bool
    straight: bool
    step: float | None
    length_unit: Literal["m", "km", "ft", "mi"] | None
    time_unit: Literal["s", "min", "h"] | None
    crs: str | int | None
    candidates_crs: str | int | None
    demand_crs: str | int | None
    layer: str | None
    candidates_layer: str | None
    demand_layer: str | int | None
    allow_incomplete: bool
    preview: bool
    strict: bool
    from_column: str | None
    to_column: str | None
    length_column: str | None
    demand_column: str | None
    oneway_column: str | None
    id_column: str | None
    x_column: str | None
    y_column: str | None
    weight_column: str | None
    cost_column: str | None
    name_column: str | None
    required_column: str | None
    speed_column: str | None
    time_column: str | None
    level_columns: str | None
    existing_column: str | None
    capacity_column: str | None
    service_time_column: str | None


DURATIONS = {"time_limit", "max_trip", "max_wait", "service_time", "service_level"}
SWITCHES = {"congested", "refine", "price_rules", "staff_for_carry_over"}


def check(function: str, given: Iterable[str], known: type) -> None:
    """Raises what Python would for a keyword that a function does not have."""
    for keyword in given:
        if keyword not in known.__annotations__:
            alike = difflib.get_close_matches(keyword, [*known.__annotations__, "demand", "candidates"], 1)
            hint = f"; did you mean {alike[0]!r}?" if alike and alike[0] != keyword else ""
            raise TypeError(f"{function}() got an unexpected keyword argument {keyword!r}{hint}")


def only(options: Mapping[str, object], known: type) -> dict[str, object]:
    return {keyword: value for keyword, value in options.items() if keyword in known.__annotations__}


def flags(options: Mapping[str, object]) -> list[str]:
    """None leaves the default, except that a `time_limit` of None is no limit."""
    words = []
    for keyword, value in options.items():
        flag = "--param" if keyword == "parameters" else "--" + keyword.replace("_", "-")
        if type(value).__name__ in ("bool", "bool_"):
            # Only a switch takes one, so for any other keyword the parser refuses its text.
            words += [flag] * bool(value) if keyword in SWITCHES else [f"{flag}={value}"]
        elif isinstance(value, Mapping):
            words += [f"{flag}={text(keyword, value)}"] * bool(value)
        elif value is not None or keyword == "time_limit":
            words.append(f"{flag}={text(keyword, value)}")
    return words


def typed(options: Mapping[str, object]) -> list[tuple[str, bool | float | str]]:
    """The keywords of an import that are given, each as a switch, a number, or text for a value with a unit."""

    def value_of(keyword: str, value: Any) -> bool | float | str:  # noqa: ANN401
        if type(value).__name__ in ("bool", "bool_"):
            return bool(value)
        return float(value) if _is_a_number(value) else text(keyword, value)

    return [(keyword, value_of(keyword, value)) for keyword, value in options.items() if value is not None]


def _is_a_number(value: object) -> bool:
    """NumPy's timedelta64 counts as an integer, but is none."""
    return isinstance(value, numbers.Real) and type(value).__name__ != "timedelta64"


def text(keyword: str, value: object) -> str:
    """One value, as it would be typed."""
    match value:
        case None:
            return "none"
        case str() | os.PathLike():
            return os.fsdecode(value)
        case timedelta() if keyword in DURATIONS:
            return text(keyword, value.total_seconds()) + "s"
        case Mapping() if keyword in ("parameters", "road_speeds"):
            return ",".join(f"{key}={text(keyword, item)}" for key, item in value.items())
        case numbers.Real() if _is_a_number(value):
            number = float(value)
            return str(int(value)) if number.is_integer() else f"{Decimal(repr(number)):f}"  # type: ignore[call-overload]
        case range() if keyword == "facilities" and value and value.step == 1:
            return f"{value[0]}..{value[-1]}"
        case (fewest, most) if keyword in ("facilities", "servers") and not isinstance(value, range):
            return f"{text(keyword, fewest)}..{text(keyword, most)}"
        case [*names] if keyword == "keep_columns":
            return ",".join(map(str, names)) or "none"
        case (share, within) if keyword == "service_level":
            return f"{text(keyword, share)}/{text(keyword, within)}"
        case _ if keyword.endswith("crs") and hasattr(value, "to_wkt"):
            return str(value.to_wkt())
    mend = "give a timedelta, or text such as '10min'" if keyword in DURATIONS else "give a number or text"
    raise keyword_error(keyword, f"it cannot be this {type(value).__name__}", mend)
