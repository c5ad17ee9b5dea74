"""Graphs and GeoDataFrames in, and frames out."""

import itertools
import json
import math

import geopandas
import matplotlib.figure
import networkx
import osmnx
import pandas
import pytest
from shapely import LineString, Point, box

import queueloc
from conftest import EAST, NORTH, ROOT, UTM, points

# A length in UTM on its central meridian is this share of the true one.
SCALE = 0.9996


@pytest.mark.parametrize("crs", [UTM, "EPSG:4326", "EPSG:3857", "EPSG:31467"])
def test_frames_in_any_system_give_the_plan_of_a_straight_road(road, sites, homes, crs):
    instance = queueloc.from_streets(road, candidates=sites.to_crs(crs), demand=homes, facilities=2, speed="1km/h")
    result = queueloc.solve(instance)
    assert (instance.candidates, result.sites) == (["west", "middle", "east"], ["west", "east"])
    who = result.assignments()
    assert who["facility"].to_dict() == {10: "west", 20: "west", 30: "east"}
    assert who["trip"].tolist() == pytest.approx([0.150 / SCALE, 0.230 / SCALE, 0.190 / SCALE], rel=3e-3)
    assert result.objective == pytest.approx(who["trip"] @ homes["people"])
    frame = result.to_frame()
    assert frame.crs == crs and frame["arrival_rate"].to_dict() == {"west": 8, "east": 4}
    assert frame.to_crs(UTM).distance(sites.loc[frame.index]).max() < 0.1


def test_polygons_keep_their_people_and_catchments_add_up(road, sites):
    blocks = [box(EAST + x, NORTH - 100, EAST + x + 1500, NORTH + 100) for x in (0, 1500)]
    census = geopandas.GeoDataFrame({"population": [900, 300]}, geometry=blocks, crs=UTM)
    result = queueloc.evaluate(
        queueloc.from_streets(road, candidates=sites, demand=census, facilities=2), ["west", "east"]
    )
    catchments = result.catchments()
    assert catchments.crs == UTM
    # The sites are 30 and 40 m from the road, so the border is 5 m east of its middle.
    assert catchments.groupby("facility")["demand"].sum().to_dict() == pytest.approx(
        {"west": 901, "east": 299}, abs=0.1
    )


def test_a_graph_gives_its_own_nodes_back_with_networkxs_distances(grid):
    demand = {node: 1 + sum(node) for node in grid}
    instance = queueloc.from_graph(grid, demand=demand, candidates="all", facilities=2, length_unit="m", speed="1km/h")
    result, metres = queueloc.solve(instance), dict(networkx.all_pairs_dijkstra_path_length(grid, weight="length"))

    def travel(chosen):
        return sum(rate * min(metres[node][site] for site in chosen) for node, rate in demand.items()) / 1000

    assert result.objective == pytest.approx(min(map(travel, itertools.combinations(grid, 2))))
    assert result.objective == pytest.approx(travel(result.sites))
    assert result.assignments().loc[result.sites[0], "trip"] == 0
    assert queueloc.evaluate(instance, [(0, 0), (5, 4)]).objective == pytest.approx(travel([(0, 0), (5, 4)]))


def test_an_osmnx_graph_is_imported_as_its_file_is(tmp_path):
    graph = networkx.MultiDiGraph(crs="epsg:4326", created_with="OSMnx")
    graph.add_nodes_from((7000 + i, {"x": 8 + i % 4 / 700, "y": 50 + i // 4 / 900}) for i in range(12))
    for way, (start, end) in enumerate([(i, i + step) for i in range(12) for step in (1, 4) if i + step < 12]):
        oneway = way in (2, 7)
        for ends in [(start, end), (end, start)][: 2 - oneway]:
            tags = {"osmid": way, "highway": "residential", "name": f"Way {way} & Co", "oneway": oneway}
            graph.add_edge(*(7000 + node for node in ends), reversed=ends[0] > ends[1], **tags)
    networkx.set_node_attributes(graph, 3, "street_count")
    graph = osmnx.simplify_graph(osmnx.distance.add_edge_lengths(graph))
    osmnx.save_graphml(graph, tmp_path / "graph.graphml")
    options = {"facilities": 1, "total_demand": 10}
    expected = queueloc.from_file(tmp_path / "graph.graphml", **options)
    loaded = queueloc.from_graph(osmnx.load_graphml(tmp_path / "graph.graphml"), **options)
    projected = queueloc.from_graph(osmnx.project_graph(graph), **options)
    assert loaded.to_json() == expected.to_json()
    result = queueloc.solve(projected)
    assert result.objective == pytest.approx(queueloc.solve(expected).objective, rel=1e-6)
    assert result.sites[0] in graph and result.to_frame().crs.is_projected


def test_straight_lines(homes, sites):
    result = queueloc.solve(queueloc.from_points(homes, candidates=sites, facilities=2, speed="1km/h"))
    expected = [math.hypot(100, 10), math.hypot(200, 30), math.hypot(100, 90)]
    assert (1000 * result.assignments()["trip"]).tolist() == pytest.approx(expected, rel=0.01)
    assert queueloc.solve(queueloc.from_points(homes, facilities=1)).sites == [20]
    assert queueloc.solve(queueloc.from_points(homes, candidates=[10, 30], facilities=1)).sites == [10]


def test_a_plain_table_of_edges():
    edges = pandas.DataFrame({"from": ["a", "b"], "to": ["b", "c"], "length_km": [4, 2]})
    instance = queueloc.from_streets(edges, demand={"a": 1, "c": 3}, candidates=["a", "b"], facilities=1, speed="1km/h")
    assert queueloc.solve(instance).objective == pytest.approx(10)


def test_a_row_that_is_left_out_keeps_the_others_labels(road, sites, homes):
    far = points([(0, 9000)], [5], people=[1])
    everybody = pandas.concat([far, homes])
    with pytest.raises(queueloc.InputError, match="demand: .*row 5.*skip_unplaced=True"):
        queueloc.from_streets(road, candidates=sites, demand=everybody, facilities=2)
    with pytest.warns(queueloc.QueuelocWarning) as warned:
        instance = queueloc.from_streets(road, candidates=sites, demand=everybody, facilities=2, skip_unplaced=True)
    assert warned[0].filename == __file__
    assert queueloc.solve(instance).assignments()["facility"].to_dict() == {5: None, 10: "west", 20: "west", 30: "east"}


def test_a_result_starts_an_instance_that_numbers_its_sites_otherwise(road, sites, homes):
    result = queueloc.solve(queueloc.from_streets(road, candidates=sites, demand=homes, facilities=2))
    fewer = queueloc.from_streets(road, candidates=sites.loc[["east", "middle", "west"]], demand=homes, facilities=2)
    assert sorted(queueloc.evaluate(fewer, result).sites) == ["east", "west"]
    other = queueloc.from_streets(road, candidates=sites.set_axis(["p", "q", "r"]), demand=homes, facilities=2)
    with pytest.raises(queueloc.InputError, match='"west" is not a candidate'):
        queueloc.evaluate(other, result)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda homes: homes.assign(people=[1, math.nan, 1]), "demand: row 20.*NaN"),
        (lambda homes: homes.assign(people=[1, 1, -1]), "demand: row 30.*negative"),
        (lambda homes: homes.iloc[:0], "demand: it is empty"),
        (lambda homes: homes.set_axis([1, 1, 2]), "labels 1 and 1 are the same"),
        (lambda homes: homes.set_geometry([Point(math.nan, 1)] * 3, crs=UTM), "NaN|no position"),
        (lambda homes: homes.set_crs(None, allow_override=True), "demand_crs"),
        (lambda homes: homes["people"], "made up|no node|give.* position"),
        (lambda homes: 12, "it cannot be this int"),
    ],
)
def test_bad_demand_names_its_cause(road, homes, change, cause):
    with pytest.raises(queueloc.InputError, match=cause):
        queueloc.from_streets(road, demand=change(homes), facilities=1)


@pytest.mark.parametrize(("length", "cause"), [(math.nan, "NaN"), (-1, "negative|-1")])
def test_a_bad_edge_names_its_cause(grid, length, cause):
    grid.edges[(0, 0), (0, 1)]["length"] = length
    with pytest.raises(queueloc.InputError, match=cause):
        queueloc.from_graph(grid, facilities=1, total_demand=1, length_unit="m")
    with pytest.raises(queueloc.InputError, match="graph: it is empty"):
        queueloc.from_graph(networkx.Graph(), facilities=1, total_demand=1)


def test_every_output_holds_users_text_as_text(road, sites, homes, tmp_path):
    hostile = "<script>$x^{</script>"
    instance = queueloc.from_streets(
        road, candidates=sites.assign(name=[hostile, "b", "c"]), demand=homes, facilities=2
    )
    result = queueloc.solve(instance)
    assert hostile not in result.to_html() and "<script" not in result._repr_html_() and hostile in str(result)
    figure = matplotlib.figure.Figure()
    axes = result.plot(figure.subplots())
    figure.savefig(tmp_path / "map.png")
    assert [text.get_text() for text in axes.texts] == [hostile, "c"]
    assert axes.get_xlim()[0] < EAST < EAST + 3000 < axes.get_xlim()[1] < EAST + 4000
    for ending in ("json", "html", "svg", "csv", "geojson", "gpkg", "xlsx", "txt"):
        result.save(tmp_path / f"plan.{ending}")
    assert geopandas.read_file(tmp_path / "plan.gpkg", layer="facilities")["name"].tolist() == [hostile, "c"]
    assert json.loads((tmp_path / "plan.json").read_text())["objective"] == result.objective


def test_a_result_without_a_plan_still_has_its_forms(road, sites, homes):
    result = queueloc.solve(queueloc.from_streets(road, candidates=sites, demand=homes, facilities=1), max_trip="10s")
    assert (result.status, result.objective, result.facilities) == ("infeasible", None, [])
    assert "shortest max_trip" in result.reason and len(result.to_frame()) == 0
    assert result.assignments()["facility"].isna().all() and result.catchments()["facility"].isna().all()
    assert not result.plot(matplotlib.figure.Figure().subplots()).texts


def test_a_frames_coordinate_system_is_neither_overridden_nor_guessed_in_silence(road, homes):
    for keyword in ("crs", "demand_crs"):
        with pytest.raises(queueloc.InputError, match=f"^{keyword}: .* of its own"):
            queueloc.from_streets(road, demand=homes, facilities=1, **{keyword: UTM})
    sketch = geopandas.GeoDataFrame(geometry=[LineString([(0, 0), (3, 4)])])
    with pytest.warns(queueloc.QueuelocWarning, match="lines has no coordinate system"):
        queueloc.from_streets(sketch, total_demand=2, facilities=1)
    instance = queueloc.from_streets(
        sketch, total_demand=2, facilities=1, crs="planar", length_unit="km", speed="5km/h"
    )
    assert queueloc.solve(instance).objective == pytest.approx(1)


def test_what_ifs_take_the_callers_own_labels(road, sites, homes):
    sites.index = [2, "the middle, east", 1]
    queues = {"servers": 5, "service_rate": 9, "total_demand": 12}
    instance = queueloc.from_streets(road, candidates=sites, demand=homes, facilities=1, **queues)
    assert queueloc.solve(instance).sites == [2]
    assert queueloc.solve(instance, keep_open=[1]).sites == [1]
    assert queueloc.solve(instance, keep_closed=[2, "the middle, east"], keep_open=[]).sites == [1]
    staffed = queueloc.solve(instance, facilities=2, staff={"the middle, east": 1})
    assert {site.id: site.servers for site in staffed.facilities} == {2: 4, "the middle, east": 1}
    with pytest.raises(queueloc.InputError, match="staff: it cannot be this list"):
        instance.replace(staff=[1])
    example = queueloc.read(ROOT / "instances" / "example.json")
    assert "mill" in queueloc.solve(example, add_sites=[(0, 1.4, None, "Mill")], keep_open=["Mill"], servers=7).sites
