"""Groups, zones, words and backdrops from frames."""

import geopandas
import pandas
import pytest
from shapely import LineString, Point, box

import queueloc


def clinics(**options):
    """Three homes on a street of 1,000 m, which takes an hour to walk, with a site at each end."""
    street = geopandas.GeoDataFrame(geometry=[LineString([(500_000, 0), (501_000, 0)])], crs=32631)
    ends = [Point(500_000, 0), Point(501_000, 0)]
    sites = geopandas.GeoDataFrame(geometry=ends, index=["west", "east"], crs=32631)
    columns = {"demand": [1, 2, 3], "ward": ["Old", "Old", "New"], "age": [30.5, None, 61.0]}
    points = [Point(500_000 + metres, 0) for metres in (100, 400, 900)]
    homes = geopandas.GeoDataFrame(columns, geometry=points, index=pandas.Index([7, 8, 9], name="home"), crs=32631)
    return queueloc.from_streets(street, candidates=sites, demand=homes, facilities=1, speed="1km/h", **options), homes


def test_zones_have_the_callers_labels_and_groups_are_their_means():
    instance, homes = clinics()
    result = queueloc.evaluate(instance, ["east"], baseline=["west"], by=["ward", "age"])
    zones = homes[[]].join(result.zones())
    assert list(zones["facility"]) == ["east"] * 3 and list(zones["facility_before"]) == ["west"] * 3
    assert list(zones["trip"]) == pytest.approx([0.9, 0.6, 0.1], rel=1e-3)
    groups = result.groups()
    assert groups.loc[("ward", "Old"), ["demand", "trip", "trip_before"]].tolist() == pytest.approx(
        [3, 0.7, 0.3], rel=1e-3
    )
    assert groups.loc[("age", "Not given"), "demand"] == 2


def test_a_column_that_is_not_there_is_named_with_its_keyword():
    instance, _ = clinics(keep_columns=["age"])
    with pytest.raises(queueloc.InputError, match='no column "ward"') as raised:
        queueloc.solve(instance, by="ward")
    assert raised.value.keyword == "by"
    with pytest.raises(queueloc.InputError, match="no groups"):
        queueloc.solve(instance).groups()


def test_a_page_has_the_callers_words_and_backdrop(tmp_path):
    instance, _ = clinics(title="Two halls", site_noun="hall", site_cost=5, time_cost=1, currency="£")
    wards = geopandas.GeoDataFrame({"label": ["Riverside"]}, geometry=[box(500_000, -50, 500_500, 50)], crs=32631)
    result = queueloc.solve(instance)
    page = result.to_html(backdrop=wards)
    assert all(text in page for text in ("Two halls", "2 possible halls", "£5.00", "Riverside"))
    wards.to_file(tmp_path / "wards.gpkg")
    result.save(tmp_path / "map.svg", backdrop=tmp_path / "wards.gpkg", backdrop_names="label")
    assert "Riverside" in (tmp_path / "map.svg").read_text(encoding="utf-8")
    with pytest.raises(queueloc.InputError, match="no map"):
        result.save(tmp_path / "sites.csv", backdrop=wards)
