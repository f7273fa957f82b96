import json

import geopandas as gpd
import pytest
import shapely

import arcgis_route as ar
from arcgis_route.network.polygons import read_polygon

BOX = shapely.box(24, 60, 25, 61)
GEOMETRY = json.loads(shapely.to_geojson(BOX))
FEATURE = {"type": "Feature", "properties": {"name": "Töölö"}, "geometry": GEOMETRY}


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("content", [GEOMETRY, FEATURE, {"type": "FeatureCollection", "features": [FEATURE]}])
def test_geojson_as_people_save_it(tmp_path, content, encoding):
    (tmp_path / "area.geojson").write_text(json.dumps(content, ensure_ascii=False), encoding=encoding)
    assert read_polygon(tmp_path / "area.geojson").equals(BOX)


def test_a_projected_shapefile_needs_its_prj(tmp_path):
    gpd.GeoSeries([BOX], crs=4326).to_crs(3067).to_file(tmp_path / "area.shp")
    assert read_polygon(tmp_path / "area.shp").bounds == pytest.approx(BOX.bounds)
    (tmp_path / "area.prj").unlink()
    with pytest.raises(ar.InputError, match=r"keep the \.prj file"):
        read_polygon(tmp_path / "area.shp")


def test_lines_are_no_area():
    with pytest.raises(ar.InputError, match="no readable polygon"):
        read_polygon(BOX.exterior)
