"""What a server must not do, whatever it is sent; and serving under a path prefix."""

import base64
import http.client
import json
import zlib

import psutil
import pytest

from arraydash.shaped_beam.problem import PROBLEM
from callbacks.guard import is_served

from ..browser.driver import Workbench
from ..servers import fetch, serving
from .client import Client

pytestmark = pytest.mark.server

ON_THE_SERVER = str(PROBLEM.folder / "examples" / "shaped-beam-element-synthetic.csv")


def link_to(document):
    return base64.urlsafe_b64encode(zlib.compress(json.dumps(document).encode())).decode()


def test_it_listens_on_loopback_only_and_not_in_debug_mode(server):
    connections = psutil.Process(server.process.pid).net_connections()
    assert {each.laddr.ip for each in connections if each.status == "LISTEN"} == {"127.0.0.1"}
    assert b'"ui":false' in fetch(server.url).replace(b" ", b"")


@pytest.mark.parametrize("named", [ON_THE_SERVER, {"path": ON_THE_SERVER}])
def test_a_design_never_makes_it_open_a_path(server, named):
    client, values = Client(server.url), {"element_pattern_file": named}
    link = link_to({"problem": "shaped-beam", **values})
    answers = (
        client.view(values),
        client.command("followLink", link=link),
        client.start(values).finish(),
    )
    for answer in answers:
        assert "must be uploaded" in answer["error"]
    assert "no such example" in client.command("example", key="../examples/shaped-beam")["error"]


def test_links_and_uploaded_designs_pass_the_same_limits(server):
    client = Client(server.url)
    link = link_to({"problem": "shaped-beam", "elements": 10**9})
    file = {"name": "big.toml", "text": 'problem = "shaped-beam"\nelements = 1_000_000_000'}
    for answer in (client.command("followLink", link=link), client.command("open", files=[file])):
        assert answer["error"] == "elements = 1000000000: must be from 4 to 256."


def test_a_fault_sends_no_traceback_or_path(server):
    client = Client(server.url)
    for answer in (client.view({}, pins=7), client.start({}, pins=7).finish()):
        assert answer["error"].startswith("arraydash failed on this")
        assert "/" not in answer["error"]


def test_an_oversized_request_is_refused_unread(server):
    connection = http.client.HTTPConnection("127.0.0.1", server.port, timeout=30)
    headers = {"Content-Type": "application/json", "Content-Length": str(10**9)}
    connection.request("POST", "/_dash-update-component", headers=headers)
    assert connection.getresponse().status == 413


def ask(server, path, body=None, **headers):
    connection = http.client.HTTPConnection("127.0.0.1", server.port, timeout=30)
    headers["Content-Type"] = "application/json"
    connection.request("POST" if body else "GET", path, body, headers)
    return connection.getresponse()


def test_other_names_are_refused_and_every_answer_has_the_headers(server):
    for path, body in {"/": None, "/_dash-update-component": "{}", "/download": "{}"}.items():
        refused = ask(server, path, body, Host="other.example")
        assert (refused.status, b"ARRAYDASH_ALLOWED_HOSTS" in refused.read()) == (400, True)
    for path in ("/shaped-beam", "/assets/start.js"):
        reply = ask(server, path, Host=f"localhost:{server.port}")
        assert (reply.status, reply.getheader("X-Content-Type-Options")) == (200, "nosniff")
        assert reply.getheader("X-Frame-Options")
        assert reply.getheader("Referrer-Policy")
        assert "unsafe" not in reply.getheader("Content-Security-Policy").split("script-src")[1]
    assert ask(server, "/upload", "a form's text").status == 415
    assert ask(server, "/_dash-update-component", "[" * 100_000).status == 400


@pytest.mark.parametrize(
    ("host", "listening_on", "listed", "served"),
    [
        ("[::1]:8050", "::1", "", True),
        ("localhost.other.example", "127.0.0.1", "", False),
        ("127.0.0.1.other.example", "127.0.0.1", "", False),
        ("Lab.example:443", "127.0.0.1", "a.example, lab.example", True),
        ("other.example", "127.0.0.1", "*", True),
        ("other.example", "0.0.0.0", "", True),
        ("other.example", "0.0.0.0", "localhost", False),
        ("127.0.0.1:8050", "0.0.0.0", "lab.example", True),  # a container's health check
    ],
)
def test_which_names_are_served(monkeypatch, host, listening_on, listed, served):
    monkeypatch.setenv("ARRAYDASH_ALLOWED_HOSTS", listed)
    assert is_served(host, listening_on) is served


def test_a_cache_that_cannot_be_made_names_its_setting(cli, tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    monkeypatch.setenv("ARRAYDASH_CACHE_DIR", str(tmp_path / "file" / "cache"))
    assert "Set ARRAYDASH_CACHE_DIR" in cli("serve", exit_code=2).output


def test_it_works_under_a_path_prefix(browser, tmp_path):
    with serving(tmp_path, ARRAYDASH_PATH_PREFIX="/tools/antennas/") as server:
        # Any request outside the prefix is a complaint.
        app = Workbench(browser, f"{server.url}/tools/antennas")
        app.visit("", wait=False).page.locator(".problem-card").first.click()
        app.settle().set(method="convex", elements=22).tab("Theory")
        assert not app.is_stale()
        assert app.download("excitations.csv").count(b"\n") == 23
        assert app.complaints == []
        app.close()


def test_the_page_keeps_its_design_while_the_server_is_away(browser, tmp_path):
    with serving(tmp_path) as server:
        app = Workbench(browser, server.url).visit("shaped-beam")
    app.set(sidelobe_db=-33)
    assert "The server does not answer" in app.part("problem").inner_text()
    assert app.is_stale()
    with serving(tmp_path, port=server.port):
        assert app.press("Run").metric("sidelobe_db") == -33
    app.close()
