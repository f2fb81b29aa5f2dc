"""Responses are compressed, and browsers may keep those whose address changes with them."""

from dash.fingerprint import check_fingerprint
from flask import Flask, Request, Response, request
from flask_compress import Compress

_YEAR_SECONDS = 365 * 24 * 3600


class _Libraries(dict[str, bytes]):
    """Dash's and Plotly's scripts are compressed once. Nothing else has a key, or is kept."""

    def set(self, key: str, content: bytes) -> None:
        if not key.endswith(";"):
            self[key] = content


def compress_and_cache(server: Flask) -> None:
    """Turn on compression, and long lifetimes for the dated style sheets."""
    server.config.update(
        COMPRESS_CACHE_BACKEND=_Libraries,
        COMPRESS_CACHE_KEY=_library,
        # Files are streams, and these may still be answered with "not modified".
        COMPRESS_STREAMING_ENDPOINT_CONDITIONAL=["_dash_assets.static"],
    )
    Compress(server)
    server.after_request(_keep_dated_assets)


def _library(asked: Request) -> str:
    path = (asked.view_args or {}).get("fingerprinted_path")
    package = (asked.view_args or {}).get("package_name")
    return f"{package}/{check_fingerprint(path)[0]}" if path else ""


def _keep_dated_assets(response: Response) -> Response:
    """Dash names each style sheet with the time of its last change."""
    if request.endpoint == "_dash_assets.static" and "m" in request.args:
        response.cache_control.no_cache = None
        response.cache_control.max_age = _YEAR_SECONDS
    return response
