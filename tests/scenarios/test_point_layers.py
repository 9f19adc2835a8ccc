"""Stops as GeoPandas saves a layer of points."""

import geopandas as gpd
import pytest

from byway.scenarios.readers.stops import read_stops
from byway.support.errors import InputError

SHOP = gpd.GeoDataFrame({"id": ["shop"]}, geometry=gpd.points_from_xy([10], [50]), crs=4326)


@pytest.mark.parametrize("system", [4326, 32632])
def test_geoparquet_gives_degrees(tmp_path, system):
    SHOP.to_crs(system).to_parquet(tmp_path / "stops.parquet")
    [(_, stop)] = read_stops(tmp_path / "stops.parquet", {})
    assert stop == {"id": "shop", "lon": pytest.approx(10), "lat": pytest.approx(50)}


@pytest.mark.parametrize(
    ("ending", "name"),
    [("gpkg", "GeoPackage"), ("shp", "shapefile"), ("fgb", "FlatGeobuf"), ("kml", "KML")],
)
def test_other_formats_are_refused_by_name(tmp_path, ending, name):
    SHOP.to_file(path := tmp_path / f"stops.{ending}", driver="KML" if ending == "kml" else None)
    with pytest.raises(InputError, match=f"is a {name}.*GeoJSON or CSV"):
        read_stops(path, {})
