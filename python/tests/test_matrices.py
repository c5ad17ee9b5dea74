"""Arrays, lists and DataFrames, against enumeration."""

import itertools
import math

import numpy
import pandas
import pytest

import queueloc
from conftest import points

COSTS, DEMAND = [[1, 4], [5, 2], [3, 3]], [10, 20, 5]
FRAME = pandas.DataFrame(COSTS, index=["a", "b", "c"], columns=["hall", "mill"])


def least(sizes, sites, cost_of):
    return min(cost_of(list(chosen)) for size in sizes for chosen in itertools.combinations(range(sites), size))


@pytest.mark.parametrize("seed", range(12))
def test_the_classical_models_have_their_enumerated_optima(seed):
    random = numpy.random.default_rng(seed)
    costs, demand, rents = 100 * random.random((15, 7)), random.integers(1, 50, 15), 300 * random.random(7)
    radius = costs.min(axis=1).max() + 5
    instance = queueloc.from_matrix(costs, demand, facilities=3)

    def travel(chosen):
        return demand @ costs[:, chosen].min(axis=1)

    def uncovered(chosen):
        return demand @ (costs[:, chosen].min(axis=1) > radius)

    median = queueloc.solve(instance)
    assert median.objective == pytest.approx(least([3], 7, travel)) == pytest.approx(travel(median.sites))
    assert median.assignments()["facility"].tolist() == [median.sites[i] for i in costs[:, median.sites].argmin(axis=1)]
    assert queueloc.solve(instance, time_cost=0, max_trip=radius, far_cost=1).objective == least([3], 7, uncovered)
    cover = queueloc.solve(instance, time_cost=0, max_trip=radius, site_cost=1, facilities=(1, 7))
    assert cover.objective == least(range(1, 8), 7, lambda chosen: math.inf if uncovered(chosen) else len(chosen))
    located = queueloc.solve(queueloc.from_matrix(costs, demand, facilities=range(1, 8), site_cost=rents))
    assert located.objective == pytest.approx(
        least(range(1, 8), 7, lambda chosen: travel(chosen) + rents[chosen].sum())
    )


@pytest.mark.parametrize(
    "costs",
    [
        tuple(map(tuple, COSTS)),
        numpy.array(COSTS, dtype=numpy.int16),
        numpy.array(COSTS, dtype=">f4"),
        numpy.array(COSTS, dtype=object),
        numpy.asfortranarray(COSTS, dtype=float),
        numpy.repeat(COSTS, 2, axis=1)[:, ::2],
        pandas.DataFrame(COSTS, dtype="Int64"),
        list(numpy.array(COSTS)),
    ],
)
def test_any_layout_gives_the_same_instance(costs):
    expected = queueloc.from_matrix(COSTS, DEMAND, facilities=1).to_json()
    assert queueloc.from_matrix(costs, numpy.array(DEMAND), facilities=numpy.int64(1)).to_json() == expected


def test_a_series_is_matched_by_its_index_and_the_labels_come_back():
    demand = pandas.Series({"c": 5, "a": 20, "b": 10})
    for costs, transpose in [(FRAME, False), (FRAME.T, True)]:
        result = queueloc.solve(queueloc.from_matrix(costs, demand, facilities=1, transpose=transpose))
        assert (result.sites, result.objective) == (["hall"], 85)
        assert result.assignments()["trip"].to_dict() == {"c": 3, "a": 1, "b": 5}
    rents = pandas.Series({"mill": 0, "hall": 100})
    assert queueloc.solve(queueloc.from_matrix(FRAME, demand, facilities=1, site_cost=rents)).sites == ["mill"]


def test_frames_beside_an_array_label_it_and_put_it_on_the_map():
    homes = points([(0, 0), (900, 0), (500, 500)], [0, 1, 2], people=DEMAND)
    sites = points([(100, 0), (800, 0)], [1, 0], required=[True, False])
    result = queueloc.solve(queueloc.from_matrix(numpy.array(COSTS), homes, candidates=sites, facilities=1))
    assert (result.sites, result.objective) == ([1], 125)
    assert result.to_frame().geometry[1].distance(sites.geometry[1]) < 0.01
    assert result.assignments()["trip"].to_dict() == {0: 1, 1: 5, 2: 3}
    assert sorted(result.catchments()["node"]) == [0, 1, 2]


def test_times_and_impossible_trips():
    minutes = numpy.array(COSTS).astype("timedelta64[m]")
    assert queueloc.solve(queueloc.from_matrix(minutes, DEMAND, facilities=1)).objective == pytest.approx(95 / 60)
    with pytest.warns(queueloc.QueuelocWarning, match="no trip for 1 of the 4 pairs"):
        instance = queueloc.from_matrix([[9, math.inf], [9, 1]], [1, 9], facilities=1)
    assert queueloc.solve(instance).sites == [0]


@pytest.mark.parametrize(
    ("costs", "demand", "cause"),
    [
        ([[1, math.nan], [2, 3]], [1, 1], 'row "0", column "1": NaN'),
        (FRAME.where(FRAME != 2), DEMAND, 'row "b", column "mill": NaN'),
        (numpy.ma.masked_equal(COSTS, 5), DEMAND, 'row "1", column "0": NaN'),
        ([[1, None], [2, 3]], [1, 1], "NaN"),
        (COSTS, [1, math.nan, 1], 'demand of "1": NaN'),
        (FRAME, pandas.Series({"a": 1, "b": math.nan, "c": 1}), "demand: row 'b'.*NaN"),
        ([[1, -2], [2, 3]], [1, 1], "-2 is negative"),
        (COSTS, [1, -1, 1], "-1 is not a rate"),
        (FRAME, pandas.Series({"a": 1, "b": -1, "c": 1}), "demand: row 'b'.*negative"),
        ([[1, 2], [3]], [1, 1], 'row "1": it has 1 value for 2 columns'),
        (numpy.array([[1, 2], [3]], dtype=object), [1, 1], "ragged"),
        ([1, 2], [1, 1], "not a table"),
        ([["1", "far"]], [1], "not a number"),
        ([], [], "empty"),
        (numpy.zeros((3, 0)), DEMAND, "empty"),
        (COSTS, [], "0 rates for 3 origins"),
        (COSTS, [0, 0, 0], "adds up to 0"),
        (numpy.transpose(COSTS), DEMAND, "transpose=True"),
        (numpy.transpose(COSTS), pandas.Series(DEMAND), "transpose=True"),
        (FRAME.T, pandas.Series(DEMAND, index=FRAME.index), "transpose=True"),
        (FRAME, pandas.Series(DEMAND), "demand: .*(ids|no trips)"),
        (FRAME, pandas.Series({"a": 1, "b": 1}), 'no demand for 1 origin of the table: "c"'),
        (FRAME, pandas.Series(DEMAND, index=["a", "a", "b"]), "labels 'a' and 'a' are the same"),
        (FRAME.set_axis([1, "1"], axis=1), DEMAND, "labels 1 and '1' are the same"),
    ],
)
def test_bad_input_names_its_cause(costs, demand, cause):
    with pytest.raises(queueloc.InputError, match=cause) as raised:
        queueloc.from_matrix(costs, demand, facilities=1)
    assert "--" not in str(raised.value)


def test_a_planned_assignment_sends_an_origin_past_a_full_site():
    costs = pandas.DataFrame([[1, 7], [3, 5]], index=["ash", "birch"], columns=["mill", "quay"])
    sites = pandas.DataFrame({"most": [8, 8]}, index=costs.columns)
    instance = queueloc.from_matrix(costs, demand=[6, 5], candidates=sites, capacity_column="most", facilities=2)
    result = queueloc.solve(instance, assignment="planned")
    assert (result.status, result.objective) == ("optimal", 6 * 1 + 5 * 5)
    assert result.assignments()["facility"].to_dict() == {"ash": "mill", "birch": "quay"}
