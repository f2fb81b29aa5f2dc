"""What surrounds every page."""

from typing import Any

import dash_bootstrap_components as dbc
from dash import get_asset_url, get_relative_path, html

from arraydash import problems

from .arrangement import arrangement
from .widgets import attributes

INDEX = """<!DOCTYPE html>
<html lang="en" data-bs-theme="light">
<head><meta name="arraydash-build" content="{%build%}">
{%metas%}<title>{%title%}</title><link rel="icon" href="assets/icon.svg">{%css%}</head>
<body>{%app_entry%}<footer>{%config%}{%scripts%}{%renderer%}</footer></body>
</html>"""


def shell(content: list[Any], active: str | None = None) -> html.Div:
    """Put the navigation bar above a page's content, and the toast for passing notes below."""
    # External links load each page afresh. It takes its design from the browser's storage.
    links = [
        dbc.NavLink(
            arrangement(key).name,
            href=get_relative_path(f"/{key}"),
            active=key == active,
            external_link=True,
        )
        for key in problems.KEYS
    ]
    icon = html.Img(src=get_asset_url("icon.svg"), alt="", width=22, height=22)
    theme = "Switch between light and dark"
    bar = [
        dbc.NavbarBrand([icon, "arraydash"], href=get_relative_path("/"), external_link=True),
        dbc.Nav(links, navbar=True),
        html.Button(
            id="theme", className="theme-switch", title=theme, **attributes(aria_label=theme)
        ),
    ]
    toast = dbc.Toast(
        [html.Span(id="toast-text"), dbc.Button(id="toast-offer", size="sm")],
        id="toast",
        is_open=False,
        dismissable=True,
    )
    navbar = dbc.Navbar(bar, color=None, expand=True, class_name="top-bar")
    return html.Div([navbar, html.Main(content), toast])
