"""Decides which requests are served, and what a browser may do with the answers."""

import os
from functools import cache
from ipaddress import ip_address
from urllib.parse import urlsplit

from dash import Dash
from flask import Response, request

from arraydash.jobs import cluster
from arraydash.results import store

_HEADERS = {
    "X-Content-Type-Options": "nosniff",
    "X-Frame-Options": "SAMEORIGIN",
    "Referrer-Policy": "no-referrer",
}
_POLICY = (
    "default-src 'self'",
    "style-src 'self' 'unsafe-inline'",  # Plotly and MathJax write their own styles
    "img-src 'self' data: blob:",  # heat maps, and a plot saved as a picture
    "object-src 'none'",
    "base-uri 'none'",
    "form-action 'self'",
    "frame-ancestors 'self'",
)
_OTHER_HOST = "This server does not answer to that name. Add it to ARRAYDASH_ALLOWED_HOSTS."


def guard(app: Dash) -> None:
    """Refuse requests for other host names, and add the security headers to every answer."""

    @cache
    def policy() -> str:
        """Return the security policy. Dash adds its last inline script on the first request."""
        return "; ".join([*_POLICY, " ".join(["script-src 'self'", *app.csp_hashes()])])

    @app.server.before_request
    def refuse() -> Response | None:
        if not is_served(request.headers.get("Host"), request.environ["SERVER_NAME"]):
            return _plain(_OTHER_HOST, 400)
        if request.path == "/healthz" and store.is_away():
            return _plain(cluster.UNREACHABLE, 503)
        return None

    @app.server.after_request
    def add_headers(response: Response) -> Response:
        response.headers.update(_HEADERS | {"Content-Security-Policy": policy()})
        return response

    app.server.register_error_handler(
        RecursionError, lambda error: _plain("The request is nested too deeply.", 400)
    )


def is_served(host: str | None, listening_on: str) -> bool:
    """Say whether to answer to this name. On loopback only its own and the listed names count.

    Any web site could otherwise point its name at 127.0.0.1, and use the server from its pages.
    A server that was opened to the network takes any name, unless the setting lists some.
    """
    listed = os.environ.get("ARRAYDASH_ALLOWED_HOSTS", "").replace(",", " ").split()
    if host is None or "*" in listed or not (listed or _is_loopback(listening_on)):
        return True
    name = _name(host)
    return _is_loopback(name) or (name != "" and name in map(_name, listed))


def _name(host: str) -> str:
    try:
        return (urlsplit(host if "//" in host else f"//{host}").hostname or "").rstrip(".")
    except ValueError:
        return ""


def _is_loopback(name: str) -> bool:
    try:
        return ip_address(name).is_loopback
    except ValueError:
        return name.rpartition(".")[2] == "localhost"


def _plain(text: str, status: int) -> Response:
    return Response(text, status, mimetype="text/plain")
