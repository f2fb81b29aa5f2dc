"""Every component of the pages, with one short module for each problem's page.

Parts that depend on a result, such as its cards, are functions here that the callbacks call.
"""

from functools import partial

import dash

from arraydash import problems

from . import cards, control_state, home, import_panel, results, sweep, tables, widgets
from .page import page
from .shell import INDEX

__all__ = [
    "INDEX",
    "cards",
    "control_state",
    "home",
    "import_panel",
    "register",
    "results",
    "sweep",
    "tables",
    "widgets",
]


def register() -> None:
    """Register the home page and each problem's page with Dash."""
    dash.register_page("home", path="/", title="arraydash", layout=lambda **query: home.home())
    dash.register_page("not_found_404", title="arraydash", layout=lambda **query: home.not_found())
    # Dash's work on each component grows with its depth, so the page's outer Div is left out.
    for problem in problems.every():
        dash.register_page(
            problem.key,
            path=f"/{problem.key}",
            title=f"{problem.title} · arraydash",
            description=problem.summary,
            layout=partial(lambda key, /, **query: page(key).children, problem.key),
        )
