"""Hours, rules and alternatives, as keywords."""

import geopandas
import pytest
from shapely import LineString, Point, box

import queueloc
from conftest import ROOT, command

TOWN, SITES, WEEK = (ROOT / "instances" / name for name in ("town.geojson", "town-sites.csv", "town-week.csv"))
QUESTION = {
    "total_demand": "400000/year",
    "facilities": "1..12",
    "service_time": "10min",
    "server_cost": "40/h",
    "time_cost": "15/h",
    "open_hours": "10h/day,55h/week",
    "periods": WEEK,
    "shifts": "08:00,13:00",
    "max_closures": 1,
    "open_per": "existing=1..",
    "candidates": SITES,
}


def test_a_week_under_rules_is_imported_as_the_command_imports_it():
    flags = [f"--{keyword.replace('_', '-')}={value}" for keyword, value in QUESTION.items()]
    assert queueloc.from_file(TOWN, **QUESTION).to_json() == command("import", TOWN, *flags).stdout


def test_each_alternative_keeps_the_rules_and_has_a_rota_for_every_hour():
    instance = queueloc.from_file(TOWN, **QUESTION)
    first = queueloc.solve(instance, alternatives=3)
    plans = [first, *first.alternatives]
    assert len({frozenset(plan.sites) for plan in plans}) == 3
    assert [plan.objective for plan in plans] == sorted(plan.objective for plan in plans)
    for plan in plans:
        names = {facility.name for facility in plan.facilities}
        assert len(names & {"Town hall", "Market", "Quay", "Old mill", "Station"}) >= 4
        assert all(len(facility.rota) == 55 and max(facility.rota) == facility.servers for facility in plan.facilities)
        assert queueloc.evaluate(instance, plan).objective == pytest.approx(plan.objective)


def test_a_rota_is_a_frame_that_can_be_changed_and_evaluated(tmp_path):
    instance = queueloc.from_file(TOWN, **QUESTION)
    result = queueloc.solve(instance)
    rota = result.rota()
    assert (rota.shape, rota.index[0], list(rota)) == ((55, len(result.sites)), "Mon 08:00", result.sites)
    assert queueloc.evaluate(instance, rota).objective == pytest.approx(result.objective)
    more = queueloc.evaluate(instance, rota + 1, baseline=result)
    assert more.to_dict()["costs"]["servers"] == pytest.approx(
        result.to_dict()["costs"]["servers"] + 40 * rota.shape[1]
    )
    (rota + 1).rename(columns={site.id: site.node for site in result.facilities}).to_csv(tmp_path / "rota.csv")
    assert queueloc.evaluate(instance, tmp_path / "rota.csv").objective == pytest.approx(more.objective)


def test_a_week_is_swept_restaffed_and_simulated():
    instance = queueloc.from_file(TOWN, **QUESTION, service_level="80%/15min")
    cells = queueloc.sweep(instance, demand_scale=(1, 1.2), budget=[None]).to_frame()
    assert list(cells["demand scale"]) == [1, 1.2] and cells["objective"].is_monotonic_increasing
    result = queueloc.solve(instance, staff_for_carry_over=True)
    periods = [period for site in result.to_dict()["facilities"] for period in site["carried_over"]["periods"]]
    assert min(period["service_level"] for period in periods) > 0.7998
    assert len(queueloc.simulate(instance, result, customers=1e4).to_dict()["periods"]) == 55


def test_zones_are_assigned_whole_and_compared_with_a_column_of_todays_sites(tmp_path):
    street = geopandas.GeoDataFrame(geometry=[LineString([(0, 0), (4000, 0)])])
    shapes = [box(-100, -300, 2000, 300), box(2000, -300, 4100, 300)]
    columns = {"id": ["W", "E"], "demand": [6, 5], "today": ["mill", "mill"]}
    zones = geopandas.GeoDataFrame(columns, ["west", "east"], geometry=shapes)
    sites = geopandas.GeoDataFrame(index=["mill", "quay"], geometry=[Point(0, 0), Point(4000, 0)])
    options = {"crs": "planar", "length_unit": "m", "speed": "6km/h", "assignment": "planned", "trip_matrix": True}
    instance = queueloc.from_streets(street, demand=zones, candidates=sites, facilities=(1, 2), **options)
    assert instance.trip_matrix().to_numpy().tolist() == [[10, 30], [30, 10]]
    result = queueloc.solve(instance, baseline=queueloc.Assignment(zones["today"]))
    assert result.assignments()["facility"].to_dict() == {"west": "mill", "east": "quay"}
    assert result.zones()["facility_before"].to_dict() == {"west": "mill", "east": "mill"}
    (tmp_path / "today.csv").write_text("zone,site\nW,quay\nE,mill\n")
    swapped = queueloc.evaluate(instance, queueloc.Assignment(tmp_path / "today.csv", "site"))
    assert swapped.objective == pytest.approx(11 * 30 / 60)
