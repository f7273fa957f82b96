"""Overpass and Nominatim on loopback, with the replies that their documentation describes."""

import json
import re
from http.server import BaseHTTPRequestHandler, HTTPServer
from urllib.parse import parse_qs, urlparse

import shapely

TIMED_OUT = 'runtime error: Query timed out in "query" at line 1 after 181 seconds.'


def overpass_reply(elements, **more):
    header = {
        "version": 0.6,
        "generator": "Overpass API",
        "osm3s": {"timestamp_osm_base": "2026-01-01T00:00:00Z"},
    }
    return json.dumps({**header, "elements": elements, **more})


def place(geometry, name="Testville", kind="boundary=administrative", importance=0.5, osm_id=1):
    key, value = kind.split("=")
    west, south, east, north = geometry.bounds
    return {
        **{"place_id": 1, "osm_type": "relation", "osm_id": osm_id, "class": key, "type": value},
        **{"lat": str(south), "lon": str(west), "importance": importance, "display_name": name},
        "boundingbox": [str(value) for value in (south, north, west, east)],
        "geojson": json.loads(shapely.to_geojson(geometry)),
    }


class StandIn(HTTPServer):
    """`scripted` replies, as (status, body) or (status, body, Retry-After), go out before the real ones."""

    def __init__(self, elements):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.url = f"http://127.0.0.1:{self.server_port}"
        self.elements = {(e["type"], e["id"]): e for e in elements}
        self.places, self.scripted, self.requests = {}, [], []

    def run(self, query):
        """Evaluate the few Overpass QL statements that a download needs; anything else is a syntax error."""
        settings, *statements = re.findall(r"\(.*?;\);|[^;]+;", query)
        assert settings.startswith("[out:json]") and statements.pop() == "out;"
        sets = {}
        for statement in statements:
            body, _, name = statement[:-1].partition("->.")
            sets[name or "_"] = self._evaluate(body, sets)
        return [self.elements[key] for key in sorted(sets["_"])]

    def _evaluate(self, body, sets):
        if body.startswith("("):
            return set().union(*(self._evaluate(part, sets) for part in body[1:-2].split(";")))
        if body.startswith("."):
            return sets[body[1:]]
        if body == ">":
            children = set().union(*map(self._children, sets["_"]))
            return children.union(*map(self._children, children))
        if found := re.fullmatch(r'rel\(bw\.(\w+)\)\["(\w+)"~"(.+)"\]', body):
            relations = (key for key in self.elements if key[0] == "relation" and self._children(key) & sets[found[1]])
            return {key for key in relations if re.search(found[3], self.elements[key]["tags"].get(found[2], ""))}
        kind, tag, corners = re.fullmatch(r'(way|nwr)\["([\w:]+)"\]\(poly:"([-\d. ]+)"\)', body).groups()
        numbers = [float(number) for number in corners.split()]
        area = shapely.Polygon(zip(numbers[1::2], numbers[::2], strict=True))
        tagged = (key for key, e in self.elements.items() if kind in ("nwr", key[0]) and tag in e.get("tags", {}))
        return {key for key in tagged if self._touches(key, area)}

    def _children(self, key):
        element = self.elements[key]
        keys = [("node", ref) for ref in element.get("nodes", ())]
        return {*keys, *((m["type"], m["ref"]) for m in element.get("members", ()))} & self.elements.keys()

    def _touches(self, key, area):
        if key[0] == "node":
            return shapely.intersects_xy(area, self.elements[key]["lon"], self.elements[key]["lat"])
        return any(self._touches(child, area) for child in self._children(key))


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        address = urlparse(self.path)
        asked = parse_qs(address.query)[{"/search": "q", "/lookup": "osm_ids"}[address.path]][0]
        self._reply(lambda: json.dumps(self.server.places.get(asked, [])))

    def do_POST(self):
        assert self.path == "/interpreter"
        query = parse_qs(self.rfile.read(int(self.headers["Content-Length"])).decode())["data"][0]
        self._reply(lambda: overpass_reply(self.server.run(query)))

    def _reply(self, answer):
        self.server.requests.append(self.headers)
        status, body, *pause = self.server.scripted.pop(0) if self.server.scripted else (200, answer())
        self.send_response(status)
        self.send_header("Content-Type", "application/json" if body[:1] in "[{" else "text/html")
        if pause:
            self.send_header("Retry-After", pause[0])
        self.end_headers()
        self.wfile.write(body.encode())

    def log_message(self, *_):
        pass
