"""Make the Stevenson sample from an OpenStreetMap extract that covers Pikesville, Maryland.

    python sample_areas/make_stevenson.py owings_mills_md.osm.pbf

It writes the streets, the boundary, the meter list and the centreline layer. The other files are edited as text.
"""

import argparse
from pathlib import Path
from typing import NamedTuple

import geopandas as gpd
import networkx as nx
import numpy as np
import osmium
import pandas as pd
import shapely
from scipy.cluster.vq import kmeans2

import arcgis_route as ar

FOLDER = Path(__file__).parent / "stevenson"
WGS84 = "EPSG:4326"
STATE_PLANE = "EPSG:2248"  # Maryland's, in US feet
KM_PER_MILE = 1.609344

CENTRE = shapely.Point(-76.708, 39.400)
BORDER_ROADS = {"Park Heights Avenue", "Old Court Road", "Greenspring Avenue"}
# Behind the last houses, where the farms of the valley begin.
NORTH_BORDER = shapely.from_wkt(
    "LINESTRING (-76.7295 39.4015, -76.7255 39.4021, -76.7240 39.4062, -76.7208 39.4076, -76.7150 39.4088, "
    "-76.7100 39.4084, -76.7040 39.4084, -76.7030 39.4072, -76.7002 39.4072, -76.7000 39.4099, -76.6976 39.4099, "
    "-76.6972 39.4056, -76.6930 39.4052, -76.6925 39.4036, -76.6840 39.4030)"
)
# From Old Court Road behind the last houses to the Beltway, and along that.
SOUTH_EAST_BORDER = shapely.from_wkt(
    "LINESTRING (-76.7040 39.3855, -76.7068 39.3915, -76.7055 39.3930, -76.7020 39.3943, -76.6980 39.3951, "
    "-76.6900 39.3954, -76.6860 39.3959)"
)
STREET_MARGIN_FT = 4000
HOUSE_MARGIN_FT = 600
CONTACT_KEYS = ("phone", "fax", "email", "website", "contact:", "note", "fixme")

SEED = 0
METER_SETBACK_FT = 30  # from the middle of the street
LONGEST_SERVICE_LINE_FT = 500
ROUTES_TODAY = 6
SHARE_MISPLACED = 0.05  # of the blocks

ROAD_CLASSES = {
    "motorway": "Interstate",
    "motorway_link": "Ramp",
    "primary": "Principal Arterial",
    "primary_link": "Principal Arterial",
    "secondary": "Minor Arterial",
    "secondary_link": "Minor Arterial",
    "tertiary": "Collector",
    "tertiary_link": "Collector",
    "unclassified": "Local",
    "residential": "Local",
}
ONE_WAY_CODES = {(True, True): "B", (True, False): "FT", (False, True): "TF"}  # by forward and backward


class Way(NamedTuple):
    id: int
    tags: dict[str, str]
    nodes: list[int]
    line: shapely.LineString


def read_ways(extract: Path) -> gpd.GeoDataFrame:
    """The ways that have all their nodes, in state plane feet. The extract need not be sorted."""
    nodes = osmium.FileProcessor(extract, osmium.osm.NODE)
    positions = {node.id: (node.lon, node.lat) for node in nodes}
    ways = []
    for way in osmium.FileProcessor(extract, osmium.osm.WAY):
        refs = [node.ref for node in way.nodes]
        if len(refs) > 1 and all(ref in positions for ref in refs):
            line = shapely.LineString([positions[ref] for ref in refs])
            ways.append(Way(way.id, dict(way.tags), refs, line))
    return gpd.GeoDataFrame(pd.DataFrame(ways), geometry="line", crs=WGS84).to_crs(STATE_PLANE)


def tag(ways: gpd.GeoDataFrame, key: str) -> pd.Series:
    """Each way's value for the key, or ""."""
    return ways["tags"].map(lambda tags: tags.get(key, ""))


def find_district(ways: gpd.GeoDataFrame) -> shapely.Polygon:
    """The land that the three roads and the two drawn borders enclose."""
    roads = ways[tag(ways, "name").isin(BORDER_ROADS)]
    centre, *drawn = gpd.GeoSeries([CENTRE, NORTH_BORDER, SOUTH_EAST_BORDER], crs=WGS84).to_crs(STATE_PLANE)
    borders = shapely.union_all([*roads.geometry, *drawn])
    faces = shapely.get_parts(shapely.polygonize([borders]))
    return next(shapely.Polygon(face.exterior) for face in faces if face.contains(centre))


def write_boundary(district: shapely.Polygon, path: Path) -> None:
    boundary = gpd.GeoDataFrame({"name": ["Stevenson"]}, geometry=[district], crs=STATE_PLANE)
    boundary.to_crs(WGS84).to_file(path, RFC7946="YES")


def write_streets(extract: Path, ways: gpd.GeoDataFrame, path: Path) -> None:
    """Copy these ways whole, with their nodes and the restrictions among them, and nothing of who mapped them."""
    way_ids = set(ways["id"])
    node_ids = set(ways["nodes"].explode())
    kept = {"n": node_ids, "w": way_ids}
    nodes = {}
    restrictions = {}
    for item in osmium.FileProcessor(extract, osmium.osm.NODE | osmium.osm.RELATION):
        if item.is_node() and item.id in node_ids:
            tags = without_contacts(dict(item.tags))
            nodes[item.id] = osmium.osm.mutable.Node(id=item.id, location=(item.lon, item.lat), tags=tags)
        elif item.is_relation() and item.tags.get("type") == "restriction":
            members = [(member.type, member.ref, member.role) for member in item.members]
            if all(ref in kept.get(kind, ()) for kind, ref, _role in members):
                tags = without_contacts(dict(item.tags))
                restrictions[item.id] = osmium.osm.mutable.Relation(id=item.id, members=members, tags=tags)

    with osmium.SimpleWriter(osmium.io.File(str(path), "pbf,add_metadata=false"), overwrite=True) as writer:
        for node_id in sorted(nodes):
            writer.add_node(nodes[node_id])
        for way in ways.sort_values("id").itertuples():
            writer.add_way(osmium.osm.mutable.Way(id=way.id, nodes=way.nodes, tags=without_contacts(way.tags)))
        for relation_id in sorted(restrictions):
            writer.add_relation(restrictions[relation_id])


def without_contacts(tags: dict[str, str]) -> dict[str, str]:
    """The tags, less contact details and mappers' remarks, which may name people."""
    return {key: value for key, value in tags.items() if not key.lower().startswith(CONTACT_KEYS)}


def find_houses(ways: gpd.GeoDataFrame) -> gpd.GeoDataFrame:
    """A point in each building that has an address, indexed like `ways`."""
    buildings = ways[tag(ways, "addr:housenumber") != ""]
    columns = {
        "number": tag(buildings, "addr:housenumber"),
        "street": tag(buildings, "addr:street"),
        "zip": tag(buildings, "addr:postcode"),
    }
    return gpd.GeoDataFrame(columns, geometry=buildings.centroid)


def invent_meter_pits(houses: gpd.GeoDataFrame, streets: gpd.GeoDataFrame) -> gpd.GeoSeries:
    """Where each house's meter is: beside the street of its address, or the nearest street if that one is far."""
    named = streets[streets["name"] != ""].dissolve("name").geometry
    all_streets = named.union_all()
    pits = []
    for house in houses.itertuples():
        street = named.get(house.street)
        if street is None or street.distance(house.geometry) > LONGEST_SERVICE_LINE_FT:
            street = all_streets
        pits.append(shapely.shortest_line(street, house.geometry).interpolate(METER_SETBACK_FT))
    return gpd.GeoSeries(pits, index=houses.index, crs=STATE_PLANE)


def invent_routes(houses: gpd.GeoDataFrame, random: np.random.Generator) -> pd.Series:
    """Each house's route today. Whole blocks go to the nearest of a few centres, and some to the next nearest."""
    places = houses.get_coordinates()
    centres, _ = kmeans2(places.to_numpy(), ROUTES_TODAY, iter=50, minit="++", seed=random)
    hundreds = houses["number"].str.extract(r"(\d+)", expand=False).str[:-2]
    blocks = houses["street"] + " " + hundreds
    route_of = {}
    for block, middle in places.groupby(blocks).mean().iterrows():
        nearest, next_nearest, *_ = np.argsort(np.linalg.norm(centres - middle.to_numpy(), axis=1))
        centre = next_nearest if random.random() < SHARE_MISPLACED else nearest
        route_of[block] = f"R{centre + 1}"
    return blocks.map(route_of)


def write_meters(houses: gpd.GeoDataFrame, streets: gpd.GeoDataFrame, path: Path) -> None:
    random = np.random.default_rng(SEED)
    routes = invent_routes(houses, random)
    accounts = random.choice(np.arange(10_000, 900_000), len(houses), replace=False)
    positions = invent_meter_pits(houses, streets).to_crs(WGS84)
    columns = {
        "ACCOUNT": [f"{account:08d}" for account in accounts],
        "ADDRESS": houses["number"] + " " + houses["street"],
        "ZIP": houses["zip"],
        "LATITUDE": positions.y.round(6),
        "LONGITUDE": positions.x.round(6),
        "ROUTE": routes,
    }
    pd.DataFrame(columns).sort_values("ACCOUNT").to_csv(path, index=False, lineterminator="\n")


def public_streets(streets: Path) -> gpd.GeoDataFrame:
    """The public roads that can be driven both to and from the rest, in state plane feet."""
    segments = ar.load_network(streets).segments
    public = segments[segments["highway"].isin(ROAD_CLASSES) & (segments["closed"] == "")]
    graph = nx.MultiDiGraph()
    for segment in public.itertuples():
        start, *_, end = segment.geometry.coords
        if segment.forward:
            graph.add_edge(start, end, row=segment.Index)
        if segment.backward:
            graph.add_edge(end, start, row=segment.Index)
    main_part = graph.subgraph(max(nx.strongly_connected_components(graph), key=len))
    rows = sorted({row for _start, _end, row in main_part.edges(data="row")})
    return public.loc[rows].reset_index(drop=True).to_crs(STATE_PLANE)


def write_centrelines(streets: gpd.GeoDataFrame, path: Path) -> None:
    directions = zip(streets["forward"], streets["backward"], strict=True)
    columns = {
        "SEG_ID": streets.index + 10_001,
        "FULLNAME": streets["name"],
        "ROADCLASS": streets["highway"].map(ROAD_CLASSES),
        "ONEWAY": [ONE_WAY_CODES[allowed] for allowed in directions],
        "SPEED_MPH": (streets["speed_kmh"] / KM_PER_MILE / 5).round().astype(int) * 5,
        "LENGTH_FT": streets.length.round().astype(int),
    }
    gpd.GeoDataFrame(columns, geometry=streets.geometry).to_file(path, driver="ESRI Shapefile")


def main() -> None:
    parser = argparse.ArgumentParser(description="Make the Stevenson sample.")
    parser.add_argument("extract", type=Path, help="an OpenStreetMap file that covers Pikesville, Maryland")
    extract = parser.parse_args().extract

    ways = read_ways(extract)
    district = find_district(ways)
    write_boundary(district, FOLDER / "boundary.geojson")

    houses = find_houses(ways)
    is_street = (tag(ways, "highway") != "") & ways.dwithin(district, STREET_MARGIN_FT)
    is_house = ways.index.isin(houses.index[houses.dwithin(district, HOUSE_MARGIN_FT)])
    write_streets(extract, ways[is_street | is_house], FOLDER / "stevenson.osm.pbf")

    streets = public_streets(FOLDER / "stevenson.osm.pbf")
    write_centrelines(streets, FOLDER / "centrelines.shp.zip")
    write_meters(houses[houses.within(district)], streets, FOLDER / "meters.csv")


if __name__ == "__main__":
    main()
