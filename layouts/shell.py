"""What surrounds every page."""

from typing import Any

from dash import get_asset_url, get_relative_path, html

from arraydash import problems

from .arrangement import arrangement

INDEX = """<!DOCTYPE html>
<html lang="en" data-bs-theme="light">
<head>{%metas%}<title>{%title%}</title><link rel="icon" href="assets/icon.svg">{%css%}</head>
<body>{%app_entry%}<footer>{%config%}{%scripts%}{%renderer%}</footer></body>
</html>"""


def attributes(**names: str) -> dict[str, Any]:
    """HTML attributes with a hyphen in their name, such as ``aria_label``."""
    return {name.replace("_", "-"): value for name, value in names.items()}


def shell(content: list[Any], active: str | None = None) -> html.Div:
    # Plain links: each page starts afresh, and takes its design from the browser's storage.
    links = [
        html.A(
            arrangement(key).name,
            href=get_relative_path(f"/{key}"),
            **attributes(aria_current="page" if key == active else "false"),
        )
        for key in problems.KEYS
    ]
    icon = html.Img(src=get_asset_url("icon.svg"), alt="", width=22, height=22)
    theme = "Switch between light and dark"
    bar = [
        html.A([icon, "arraydash"], href=get_relative_path("/"), className="brand"),
        html.Nav(links, **attributes(aria_label="Problems")),
        html.Button(
            className="theme-switch",
            title=theme,
            **attributes(aria_label=theme, data_action="theme"),
        ),
    ]
    return html.Div([html.Header(bar, className="top-bar"), html.Main(content)])
