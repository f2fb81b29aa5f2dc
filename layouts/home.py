"""The home page: a card for each problem."""

from urllib.parse import quote

from dash import dcc, get_relative_path, html

from arraydash import __version__, plots, problems
from arraydash.results.problem import Problem
from arraydash.workbench.ids import part

from .arrangement import arrangement
from .shell import shell

_STEPS = {
    "Specify": "Every page opens on a solved example. Move a slider and the pattern follows.",
    "Measure": "Drop in patterns from HFSS, CST, FEKO, NEC or the chamber, as they were saved.",
    "Compare": "Pin results, sweep any input, and set the published method against ours.",
    "Build": "Take away a table to build from, a report, and a design file for the command line.",
}


def home() -> html.Div:
    steps = [html.Div([html.H2(title), html.P(text)]) for title, text in _STEPS.items()]
    content = [
        html.H1("An antenna-design workbench"),
        html.P(
            "State a specification, add your measured data, and export what is to be built.",
            className="lead",
        ),
        html.Section(id=part("recent"), className="recent"),  # the script fills it
        html.Div([_card(problem) for problem in problems.every()], className="problem-cards"),
        html.Div(steps, className="steps"),
        html.P(f"arraydash {__version__}", className="version"),
    ]
    titles = {problem.key: problem.title for problem in problems.every()}
    stores = [dcc.Store(id=part("home"), data=titles), dcc.Store(id=part("listed"))]
    return shell([html.Div(content, className="home"), *stores])


def not_found() -> html.Div:
    back = html.A("See the problems", href=get_relative_path("/"))
    return shell([html.Div([html.H1("There is no such page"), html.P(back)], className="home")])


def _card(problem: Problem) -> html.A:
    drawing = (
        '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 240 100">'
        f'<path d="{arrangement(problem.key).sketch}" fill="none" stroke="{plots.BLUE}" '
        'stroke-width="2.2" stroke-linejoin="round" stroke-linecap="round"/></svg>'
    )
    sketch = html.Img(src=f"data:image/svg+xml,{quote(drawing)}", alt="")
    return html.A(
        [sketch, html.H2(problem.title), html.P(problem.summary)],
        href=get_relative_path(f"/{problem.key}"),
        className="problem-card",
    )
