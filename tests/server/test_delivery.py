"""Responses are compressed, and those that cannot change may be kept. Each names its build."""

import gzip
import http.client
import json
import re
import urllib.error

import pytest

from ..servers import fetch
from .client import Client


def get(server, path, **headers):
    connection = http.client.HTTPConnection("127.0.0.1", server.port, timeout=30)
    connection.request("GET", path, headers={"Accept-Encoding": "gzip, deflate"} | headers)
    reply = connection.getresponse()
    return reply, reply.read()


def test_scripts_are_compressed_and_kept_and_nothing_is_mixed_up(server):
    for path in re.findall(r'src="(/_dash-component-suites/[^"]+)"', fetch(server.url).decode()):
        for _ in range(2):
            reply, content = get(server, path)
            assert gzip.decompress(content) == fetch(server.url + path)
            assert "max-age=31536000" in reply.getheader("Cache-Control")
    for page, title in {"/reflector": b"eflector", "/grid-filter": b"angular filter"}.items():
        assert title in gzip.decompress(get(server, page)[1])

    module, _ = get(server, "/assets/js/history.js")
    assert module.getheader("Content-Encoding")
    again, _ = get(server, "/assets/js/history.js", **{"If-None-Match": module.getheader("ETag")})
    assert again.status == 304


def test_a_page_of_another_build_is_told_to_reload(server):
    client = Client(server.url)
    build = json.loads(fetch(f"{server.url}/build"))["build"]
    assert get(server, "/healthz")[0].getheader("X-Arraydash-Build") == build
    assert build.encode() in fetch(f"{server.url}/shaped-beam")
    with pytest.raises(urllib.error.HTTPError, match="409"):
        client.send("download", b'{"build": "older"}')

    # The released pages name no build. This is how they ask, and where they look for the answer.
    channel = '{"key":"view","kind":"answer"}'
    asked = {"output": f"{channel}.data", "inputs": [{"value": {"serial": 7}}]}
    reply = json.loads(client.send("_dash-update-component", json.dumps(asked).encode()))
    answer = reply["response"][channel]["data"]
    assert answer["serial"] == 7
    assert "reload" in answer["error"]
