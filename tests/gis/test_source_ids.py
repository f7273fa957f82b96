"""Which of a layer's fields is taken for its streets' ids."""

import sqlite3
from contextlib import closing

import pytest

import arcgis_route as ar
from arcgis_route.network.source_ids import FEATURE_NUMBER, OSM_WAY, source_ids
from tests.layers import square
from tests.town import grid_town

UNIQUE = ["007", "b", "c", "d"]
REPEATED = ["a", "a", "b", "c"]


@pytest.mark.parametrize(
    ("fields", "chosen", "field", "ids"),
    [
        ({"OBJECTID": [1, 2, 3, 4], "SEG_ID": UNIQUE}, {}, "SEG_ID", UNIQUE),
        ({"ID": REPEATED, "GlobalID": UNIQUE}, {}, "GlobalID", UNIQUE),
        ({"ID": REPEATED, "GlobalID": UNIQUE}, {"id": "id"}, "ID", REPEATED),
        ({"segment": UNIQUE}, {"id": "segment"}, "segment", UNIQUE),
        ({"ID": ["a", "", "b", "c"]}, {}, FEATURE_NUMBER, ["1", "2", "3", "4"]),
        ({"ID": UNIQUE}, {"id": "none"}, FEATURE_NUMBER, ["1", "2", "3", "4"]),
    ],
)
def test_the_id_field_is_the_chosen_one_or_one_that_never_repeats(fields, chosen, field, ids):
    found = source_ids(ar.load_network(square(**fields), fields=chosen))
    assert (found.field, found.ids.tolist()) == (field, ids)


def test_a_files_own_row_ids_are_kept_with_their_gaps(tmp_path):
    square().to_file(path := tmp_path / "streets.gpkg", SPATIAL_INDEX="NO")
    with closing(sqlite3.connect(path)) as database, database:
        database.execute("UPDATE streets SET fid = 10 * fid")
    found = source_ids(ar.load_network(path))
    assert (found.field, found.ids.tolist()) == ("fid", ["10", "20", "30", "40"])


def test_openstreetmaps_streets_have_their_ways():
    found = source_ids(grid_town(2, 2).load())
    assert (found.field, sorted(found.ids)) == (OSM_WAY, ["1", "2", "3", "4"])
