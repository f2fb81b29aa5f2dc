"""Tells a tab that stayed open through an upgrade that it must be reloaded.

Such a tab would otherwise send requests that this server reads differently, or not at all.
"""

import hashlib
from functools import cache
from pathlib import Path

from dash import Dash
from flask import Response, jsonify, request

from arraydash.results.cache import build_id as library_build_id

UPDATED = "arraydash was updated: reload this page. Your design is kept."
_PLACEHOLDER = "{%build%}"
_EARLIER_OUTPUTS = [f'{{"key":"{channel}","kind":"answer"}}' for channel in ("view", "command")]
"""Where the pages of the releases that named no build wait for their answers."""


@cache
def build_id() -> str:
    """Return a digest of the library's source and of the page's own files."""
    root, digest = Path(__file__).parents[1], hashlib.sha256(library_build_id().encode())
    folders = [root / name for name in ("assets", "callbacks", "layouts")]
    for path in [root / "app.py", *sorted(path for each in folders for path in each.rglob("*"))]:
        if path.suffix in (".py", ".js", ".css"):
            digest.update(path.read_bytes().replace(b"\r\n", b"\n"))
    return digest.hexdigest()[:16]


def announce_build(app: Dash) -> None:
    """Name the build in each page and each answer, and refuse the requests of any other."""
    app.index_string = app.index_string.replace(_PLACEHOLDER, build_id())
    app.server.add_url_rule("/build", "build", lambda: jsonify(build=build_id()))
    app.server.before_request(_refuse_other_builds)
    app.server.after_request(_name_build)


def _refuse_other_builds() -> Response | tuple[Response, int] | None:
    body = request.get_json(silent=True) if request.is_json else None
    if not isinstance(body, dict):
        return None
    if body.get("build", build_id()) != build_id():
        return jsonify(error=UPDATED), 409
    output = str(body.get("output")).removesuffix(".data")
    if output in _EARLIER_OUTPUTS:
        match body.get("inputs"):
            case [{"value": {"serial": serial}}, *_]:
                answer = {"serial": serial, "error": UPDATED}
                return jsonify(multi=True, response={output: {"data": answer}})
    return None


def _name_build(response: Response) -> Response:
    response.headers["X-Arraydash-Build"] = build_id()
    return response
