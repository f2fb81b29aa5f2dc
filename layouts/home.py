"""The home page: a card for each problem."""

from collections.abc import Sequence
from typing import Any
from urllib.parse import quote

import dash_bootstrap_components as dbc
from dash import dcc, get_relative_path, html

from arraydash import __version__, plots, problems
from arraydash.results.problem import Problem
from arraydash.workbench.ids import part
from arraydash.workbench.messages import SavedDesign

from .arrangement import arrangement
from .shell import shell
from .widgets import link_button

_RECENT_AT_FIRST = 5
_STEPS = {
    "Specify": "Every page opens on a solved example. Move a slider and the pattern follows.",
    "Measure": "Drop in patterns from HFSS, CST, FEKO, NEC or the chamber, as they were saved.",
    "Compare": "Pin results, sweep any input, and set the published method against ours.",
    "Build": "Take away a table to build from, a report, and a design file for the command line.",
}


def home() -> html.Div:
    """Return the home page. A callback fills in its list of recent designs."""
    steps = [html.Div([html.H2(title), html.P(text)]) for title, text in _STEPS.items()]
    content = [
        html.H1("An antenna-design workbench"),
        html.P(
            "State a specification, add your measured data, and export what is to be built.",
            className="lead",
        ),
        html.Section(id="recent", className="recent"),
        html.Div([_card(problem) for problem in problems.every()], className="problem-cards"),
        html.Div(steps, className="steps"),
        html.P(f"arraydash {__version__}", className="version"),
    ]
    stores = [dcc.Store(id="home"), dcc.Store(id="saved-designs")]
    return shell([html.Div(content, className="home"), *stores])


def recent(designs: Sequence[SavedDesign], show_all: bool) -> list[Any]:
    """Return the list of the designs that this browser has saved, the latest first."""
    designs = [design for design in designs if design["problem"] in problems.KEYS]
    if not designs:
        return []
    listed = designs if show_all else designs[:_RECENT_AT_FIRST]
    parts = [html.H2("Recent"), dbc.ListGroup([_saved(design) for design in listed])]
    if len(listed) < len(designs):
        parts.append(link_button(f"Show all {len(designs)}", "all-recent"))
    return parts


def not_found() -> html.Div:
    """Return the page for an unknown address."""
    back = html.A("See the problems", href=get_relative_path("/"))
    return shell([html.Div([html.H1("There is no such page"), html.P(back)], className="home")])


def _saved(design: SavedDesign) -> dbc.ListGroupItem:
    title, pins = design["name"] or "Untitled design", design["pins"]
    about = [problems.find(design["problem"]).title, design["summary"]]
    if pins:
        about.append("1 pin" if pins == 1 else f"{pins} pins")
    address = get_relative_path(f"/{design['problem']}")
    return dbc.ListGroupItem(
        [
            html.A(title, href=f"{address}#saved={quote(design['id'], safe='')}"),
            html.Span(" · ".join(filter(None, about)), className="hint"),
            html.Time(design.get("time", "")),
            link_button("Delete", part("forget", design["id"]), f"Delete {title}"),
        ]
    )


def _card(problem: Problem) -> dbc.Card:
    drawing = (
        '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 240 100">'
        f'<path d="{arrangement(problem.key).sketch}" fill="none" stroke="{plots.BLUE}" '
        'stroke-width="2.2" stroke-linejoin="round" stroke-linecap="round"/></svg>'
    )
    sketch = html.Img(src=f"data:image/svg+xml,{quote(drawing)}", alt="")
    address = get_relative_path(f"/{problem.key}")
    title = html.H2(html.A(problem.title, href=address, className="stretched-link"))
    return dbc.Card([sketch, title, html.P(problem.summary)], class_name="problem-card")
