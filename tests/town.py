"""Small OpenStreetMap files, drawn in metres east and north of a spot near the equator."""

import tempfile
from pathlib import Path
from xml.sax.saxutils import quoteattr

import arcgis_route as ar

SAMPLES = Path(__file__).parent.parent / "sample_areas"
HELSINKI = SAMPLES / "helsinki.osm.pbf"
QUICK = {"iterations": 2000, "workers": 1}
HOSTILE = "</script><img src=x onerror=alert(1)><!--`${x}` {{ 7*7 }} {% if {{ \\ \u2028 end"


def lonlat(x, y):
    return round(-51 + x / 111_302.6, 7), round(-1 + y / 110_574.6, 7)


def latlon(x, y):
    return lonlat(x, y)[::-1]


def metres(lon, lat):
    return round((lon + 51) * 111_302.6), round((lat + 1) * 110_574.6)


def _tags(tags):
    return {key.replace("__", ":").rstrip("_"): str(value) for key, value in tags.items() if value is not None}


class Town:
    """In keyword tags a double underscore stands for a colon."""

    def __init__(self, sign=1):
        self.nodes, self.node_tags, self.ways, self.relations = {}, {}, {}, {}
        self._sign = sign

    def node(self, xy, **tags):
        number = self.nodes.setdefault(xy, self._sign * (len(self.nodes) + 1))
        if tags:
            self.node_tags[number] = _tags(tags)
        return number

    def way(self, *points, highway="residential", **tags):
        number = self._sign * (len(self.ways) + 1)
        refs = [point if isinstance(point, int) else self.node(point) for point in points]
        self.ways[number] = refs, _tags({"highway": highway, **tags})
        return number

    def house(self, xy, street=None, number=1):
        return self.node(xy, addr__housenumber=number, addr__street=street)

    def restrict(self, kind, source, via, target, **tags):
        vias = [("way", way, "via") for way in via] if isinstance(via, list) else [("node", self.node(via), "via")]
        members = [("way", source, "from"), *vias, ("way", target, "to")]
        self.relations[len(self.relations) + 1] = (
            members,
            _tags({"type": "restriction", "restriction": kind, **tags}),
        )

    def grid(self, columns, rows, step=100):
        """One way per block; returns their ids by their two ends, in either order."""
        ids = {}
        for x in range(0, columns * step, step):
            for y in range(0, rows * step, step):
                for other, name in (((x + step, y), f"Row {y}"), ((x, y + step), f"Column {x}")):
                    if other[0] < columns * step and other[1] < rows * step:
                        ids[(x, y), other] = ids[other, (x, y)] = self.way((x, y), other, name=name)
        return ids

    def elements(self):
        """As Overpass lists them."""
        found = [
            {"type": "node", "id": number, "lon": lonlat(*xy)[0], "lat": lonlat(*xy)[1]}
            | ({"tags": self.node_tags[number]} if number in self.node_tags else {})
            for xy, number in self.nodes.items()
        ]
        found += [{"type": "way", "id": n, "nodes": refs, "tags": tags} for n, (refs, tags) in self.ways.items()]
        for number, (members, tags) in self.relations.items():
            listed = [{"type": kind, "ref": ref, "role": role} for kind, ref, role in members]
            found.append({"type": "relation", "id": number, "members": listed, "tags": tags})
        return found

    def xml(self, backwards=False):
        lines = []
        for item in self.elements()[:: -1 if backwards else 1]:
            place = f' lon="{item["lon"]:.7f}" lat="{item["lat"]:.7f}"' if "lon" in item else ""
            inner = [f'<nd ref="{ref}"/>' for ref in item.get("nodes", ())]
            inner += ['<member type="{type}" ref="{ref}" role="{role}"/>'.format(**m) for m in item.get("members", ())]
            inner += [f"<tag k={quoteattr(k)} v={quoteattr(v)}/>" for k, v in item.get("tags", {}).items()]
            lines.append(f'<{item["type"]} id="{item["id"]}" version="1"{place}>{"".join(inner)}</{item["type"]}>')
        return "\n".join(['<?xml version="1.0" encoding="UTF-8"?>', '<osm version="0.6">', *lines, "</osm>"])

    def save(self, path, **options):
        path.write_text(self.xml(**options), encoding="utf-8")
        return path

    def load(self, **options):
        with tempfile.TemporaryDirectory() as folder:
            return ar.load_network(self.save(Path(folder) / "town.osm"), **options)


def grid_town(columns, rows, step=100):
    town = Town()
    town.grid(columns, rows, step)
    return town


def collect(network, depot=(0, 0), **options):
    return ar.collect(network, depot=latlon(*depot), **{"capacity": 1e6, "demand": "length", **QUICK, **options})


def meters(network, **options):
    return ar.meters(network, **{"demand": "length", **QUICK, **options})


def main_road_town():
    """Six by six, with a main road along the second row."""
    town = grid_town(6, 6)
    for _, tags in town.ways.values():
        if tags["name"] == "Row 100":
            tags.update(highway="primary", name="High Street")
    return town


def inspect(network, **options):
    return ar.inspect(network, **{"crews": 1, "horizon": 4, "every": 4, "depot": latlon(0, 100), **QUICK, **options})


def walks(plan):
    """Each route's vertices, in metres."""
    return [[metres(*xy) for xy in line.coords] for line in plan.routes.geometry]


def follows(plan, *path):
    return any(tuple(walk[i : i + len(path)]) == path for walk in walks(plan) for i in range(len(walk)))


def served_names(plan):
    return set(plan.steps["name"][plan.steps["action"] == "service"])
