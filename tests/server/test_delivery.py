"""Responses are compressed, and those that cannot change may be kept."""

import gzip
import http.client
import re

from ..servers import fetch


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
