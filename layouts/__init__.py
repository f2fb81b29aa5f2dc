"""What is seen: the shell, the home page, and one short module for each problem's page."""

from functools import partial

import dash

from arraydash import problems

from .home import home, not_found
from .page import page
from .shell import INDEX

__all__ = ["INDEX", "register"]


def register() -> None:
    dash.register_page("home", path="/", title="arraydash", layout=lambda **query: home())
    dash.register_page("not_found_404", title="arraydash", layout=lambda **query: not_found())
    for problem in problems.every():
        dash.register_page(
            problem.key,
            path=f"/{problem.key}",
            title=f"{problem.title} · arraydash",
            description=problem.summary,
            layout=partial(lambda key, /, **query: page(key), problem.key),
        )
