import gzip
import io
import zipfile

import httpx
import pytest

import arcgis_route as ar
from arcgis_route_planner import uploads
from arcgis_route_planner.app import create_app
from arcgis_route_planner.folder import Folder
from tests.planner.servers import TOKEN, Server


def bare(client, method, path, **options):
    with httpx.Client(base_url=client.base_url, trust_env=False) as without_token:
        return without_token.request(method, path, **options)


def upload(client, name, content):
    return client.put("/api/uploads/file", params={"name": name}, content=content)


def zipped(members):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, member in members.items():
            archive.writestr(name, member)
    return content.getvalue()


def test_nothing_answers_without_the_token(client, folder):
    paths = create_app(Folder(folder), TOKEN, 1)._app.openapi()["paths"]
    assert {"/", "/api/plans", "/api/plan/edit"} <= paths.keys()
    with httpx.Client(base_url=client.base_url, trust_env=False) as stranger:
        for path, methods in paths.items():
            for method in methods:
                assert stranger.request(method, path).status_code == 401, path
        assert stranger.get("/api/plans", params={"token": "wröng"}).status_code == 401
        assert stranger.get("/assets/wrong/main.js").status_code == 401
        assert stranger.get(f"/assets/{TOKEN}/main.js").headers["content-type"].startswith("text/javascript")
        assert stranger.get("/api/plans", params={"token": TOKEN}).json()["plans"][0]["name"] == "trucks"
        assert not stranger.cookies


def test_the_ticket_that_opens_the_browser_works_once(folder):
    server = Server(folder)
    try:
        address = f"/?ticket={server.app.ticket}"
        assert bare(server.client, "GET", address).headers["location"] == f"/?token={TOKEN}"
        assert bare(server.client, "GET", address).status_code == 401
    finally:
        server.stop()


def test_other_hosts_and_pages_are_refused_even_with_the_token(client):
    port = client.base_url.port
    for headers in (
        {"Host": f"example.com:{port}"},
        {"Host": f"127.0.0.1.example.com:{port}"},
        {"Origin": "http://example.com"},
        {"Origin": f"http://127.0.0.1:{port + 1}"},
        {"Origin": "null"},
    ):
        assert client.get("/api/plans", headers=headers).status_code == 403, headers
    own = {"Host": f"localhost:{port}", "Origin": f"http://localhost:{port}"}
    assert client.get("/api/plans", headers=own).status_code == 200


def test_every_answer_forbids_foreign_content_and_framing(client):
    for response in (client.get("/"), client.get("/api/plan?plan=none"), bare(client, "GET", "/")):
        policy = response.headers["content-security-policy"]
        assert "default-src 'none'" in policy and "frame-ancestors 'none'" in policy and "unsafe" not in policy
        assert response.headers["referrer-policy"] == "no-referrer"
    page = client.get("/api/plan/file", params={"plan": "trucks", "name": "map.html"})
    assert page.headers["content-disposition"].startswith("attachment")


def test_no_name_leads_outside_the_folder(client, folder, town_folder):
    (folder / "link").symlink_to(town_folder, target_is_directory=True)
    (folder.parent / "beside").symlink_to(town_folder, target_is_directory=True)
    for outside in ("../beside", str(town_folder), "link", "trucks/../../beside", "..\\beside", "C:/beside"):
        area = {"form": "cover", "name": "new", "values": {"area": f"{outside}/town.osm"}}
        refusals = [
            client.get("/api/plan", params={"plan": f"{outside}/trucks"}),
            client.get("/api/plan/file", params={"plan": f"{outside}/trucks", "name": "job.toml"}),
            client.get("/api/draft", params={"job_file": f"{outside}/trucks/job.toml"}),
            client.post("/api/preview/streets", json=area),
            client.post("/api/runs", json=area),
            client.post("/api/plan/driven", params={"plan": "trucks"}, json={"files": [f"{outside}/town.osm"]}),
            client.post(
                "/api/runs", json={"form": "meters", "name": "new", "values": {"current": f"{outside}/a.gpkg"}}
            ),
            upload(client, f"{outside}/new.csv", b"a,b"),
        ]
        assert ["not in the planner's folder" in each.text for each in refusals] == [True] * len(refusals), outside
    assert client.get("/api/plan/file", params={"plan": "trucks", "name": "../town.osm"}).status_code == 404
    assert client.get(f"/assets/{TOKEN}/%2e%2e/guard.py").status_code == 404
    assert client.ask("files")["data"] == ["town.osm"]


@pytest.mark.parametrize("keyword", ["out", "cache_dir", "scheduler", "overpass_url"])
def test_the_page_cannot_say_where_to_write_or_to_connect(client, keyword):
    refusal = client.post(
        "/api/runs", json={"form": "cover", "name": "new", "values": {"area": "town.osm", keyword: "x"}}
    )
    assert f"no option {keyword}" in refusal.json()["message"]


def test_a_new_plan_or_a_copy_needs_a_plain_and_free_name(client, folder):
    before = set(folder.parent.rglob("*"))
    for name in ("../up", "a/b", ".planner", "", "con", "trucks", "town.osm", "x" * 300):
        run = client.post("/api/runs", json={"form": "cover", "name": name, "values": {"area": "town.osm"}})
        assert list(run.json()["fields"]) == ["name"], name
        assert client.change("trucks", "copy", name=name).status_code == 400, name
    assert set(folder.parent.rglob("*")) == before


def test_an_upload_replaces_nothing(client, folder):
    places = []
    for content in (b"first", b"second"):
        places.append(client.tell("uploads", {"names": ["bins.csv"]})["folder"])
        assert upload(client, f"{places[-1]}/bins.csv", content).status_code == 200
    assert [(folder / place / "bins.csv").read_bytes() for place in places] == [b"first", b"second"]
    for name in ("inputs/bins.csv", "town.osm", "trucks/new.csv"):
        assert "replace nothing" in upload(client, name, b"third").text


def test_wrong_and_huge_uploads_are_refused_and_leave_nothing(client, folder, monkeypatch):
    monkeypatch.setattr(uploads, "LARGEST_UPLOAD", 500_000)
    zeros = bytes(60_000_000)
    for name, content, words in [
        ("job.toml", b"command = 'meters'", "not read"),
        ("plan.json", b"{}", "belongs to a plan"),
        ("empty.csv", b"", "is empty"),
        ("streets.gpkg", b"name,x,y", "not what its name says"),
        ("cut.zip", zipped({"a.shp": b"x"})[:-10], "damaged"),
        ("up.zip", zipped({"../a.shp": b"x"}), "points outside"),
        ("bomb.zip", zipped({"a.shp": zeros}), "unpacks to"),
        ("bomb.osm.gz", gzip.compress(zeros), "unpacks to"),
        ("stated.csv", bytes(500_001), "is over"),
        ("unstated.csv", iter([bytes(300_000)] * 2), "is over"),
    ]:
        message = upload(client, f"inputs/{name}", content).json()["message"]
        assert words in message and message.startswith(name)
    assert not (folder / "inputs").exists() and not list((folder / ".planner").iterdir())
    assert client.post("/api/runs", content=bytes(8_000_001)).status_code == 413


def test_a_plan_is_no_folder_for_the_planner(folder):
    with pytest.raises(ar.InputError, match="the folder that holds it"):
        Folder(folder / "trucks")
