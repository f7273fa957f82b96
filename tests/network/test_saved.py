"""network.gpkg, edited as in a GIS and read back."""

import geopandas as gpd
import pandas as pd
import pytest

import arcgis_route as ar
from arcgis_route.report.survey import survey
from tests.layers import line
from tests.town import HELSINKI, Town, collect, follows, metres, served_names


def save(network, folder):
    survey(network).save(folder)
    return folder / "network.gpkg"


def banned_spots(network):
    """Each banned path as the nodes that it passes."""
    nodes = [[network.arc_tail[path[0]], *network.arc_head[list(path)]] for path in network.banned]
    return sorted(tuple(metres(*network.node_xy[node]) for node in path) for path in nodes)


@pytest.fixture
def package(tmp_path):
    town = Town()
    ids = town.grid(3, 3)
    town.restrict("no_left_turn", ids[(0, 0), (100, 0)], (100, 0), ids[(100, 0), (100, 100)])
    town.restrict("no_u_turn", ids[(0, 100), (100, 100)], [ids[(100, 100), (100, 200)]], ids[(100, 200), (0, 200)])
    town.way((200, 0), (300, 0), (400, 0), name="Blocked")
    town.node((300, 0), barrier="bollard")
    return save(town.load(), tmp_path / "network")


def edited(package, change):
    segments = gpd.read_file(package, layer="segments")

    def row(*ends):
        return next(i for i, shape in enumerate(segments.geometry) if shape.equals(line(*ends)))

    result = change(segments, row)
    (segments if result is None else result).to_file(package, layer="segments")
    return ar.load_network(package)


def test_rewriting_the_segments_loses_neither_the_credit_nor_what_they_were_saved_for(package, tmp_path):
    assert "OpenStreetMap" in edited(package, lambda *_: None).credit
    town = Town()
    town.grid(2, 2)
    with pytest.raises(ar.InputError, match="saved for walking"):
        edited(save(town.load(travel="walk"), tmp_path / "walked"), lambda *_: None)


LEFT_TURN, VIA = ((0, 0), (100, 0), (100, 100)), ((0, 100), (100, 100), (100, 200), (0, 200))


@pytest.mark.parametrize("travel", ["drive", "walk"])
def test_an_unedited_file_gives_the_same_network(tmp_path, travel):
    first = ar.load_network(HELSINKI, travel=travel)
    again = ar.load_network(save(first, tmp_path / "network"), travel=travel)
    nodes = ["from_node", "to_node"]
    pd.testing.assert_frame_equal(
        again.segments.drop(columns=nodes), first.segments.drop(columns=nodes), check_dtype=False
    )
    assert len(set(zip(first.arc_tail, again.arc_tail, strict=True))) == again.node_count == first.node_count
    assert (again.banned, len(again.gates), again.credit) == (first.banned, len(first.gates), first.credit)
    assert again.addresses["housenumber"].tolist() == first.addresses["housenumber"].tolist()


def test_closing_a_street_and_changing_direction_and_demand(package):
    def change(segments, row):
        segments.loc[row((0, 100), (0, 200)), "closed"] = "roadworks"
        segments.loc[row((200, 0), (200, 100)), "forward"] = False
        segments.loc[row((0, 0), (100, 0)), "demand"] = 900
        segments.loc[row((100, 200), (200, 200)), "demand"] = 0

    network = edited(package, change)
    plan = collect(network)
    assert banned_spots(network) == [LEFT_TURN, VIA]
    assert [reason[:7] for reason in plan.unserved["reason"]] == ["roadwor", "cut off"]
    assert not follows(plan, (200, 0), (200, 100)) and follows(plan, (200, 100), (200, 0))
    assert plan.summary["totals"]["load"] == pytest.approx(900 + 10 * 40, abs=0.5)


def test_restrictions_survive_reversing_splitting_and_deleting(package):
    def change(segments, row):
        turned, via, gone = row((0, 0), (100, 0)), row((100, 100), (100, 200)), row((200, 100), (200, 200))
        segments.loc[turned, "geometry"] = line((100, 0), (0, 0))
        half = segments.loc[[via]].assign(geometry=[line((100, 150), (100, 200))])
        segments.loc[via, "geometry"] = line((100, 100), (100, 150))
        return pd.concat([segments.drop(gone), half])[::-1]

    assert banned_spots(edited(package, change)) == [LEFT_TURN, (*VIA[:2], (100, 150), *VIA[2:])]


def test_a_restriction_whose_street_is_gone_is_reported(package):
    network = edited(package, lambda segments, row: segments.drop(row((0, 0), (100, 0))))
    assert banned_spots(network) == [VIA]
    assert any("1 banned turn left out" in note for note in network.notes)


def test_a_street_drawn_anew_is_joined(package):
    def change(segments, _):
        new = gpd.GeoDataFrame({"name": ["New"]}, geometry=[line((50, 0.3), (50, -80))], crs=4326)
        return pd.concat([segments, new]).astype(
            dict.fromkeys(("forward", "backward", "busy", "local_only"), "boolean")
        )

    network = edited(package, change)
    assert "New" in served_names(collect(network))
    assert banned_spots(network) == [VIA, ((50, 0), *LEFT_TURN[1:])]


def test_edits_are_not_overwritten(package):
    network = ar.load_network(package)
    save(network, package.parent)
    edited(package, lambda segments, row: segments[1:])
    with pytest.raises(ar.InputError, match="has been edited"):
        save(network, package.parent)


def test_a_walking_network_is_not_driven(package, tmp_path):
    walking = ar.load_network(package, travel="walk")
    assert walking.segments["speed_kmh"].eq(4.5).all()
    with pytest.raises(ar.InputError, match="saved for walking"):
        ar.load_network(save(walking, tmp_path / "walk"))
