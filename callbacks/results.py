"""The cards, the warnings and the open tab. They follow each solve, once the main plot is drawn.

Only the open tab has any components, so Dash runs only that tab's callback.
"""

import re
from typing import Any

from dash import ALL, Input, Output, State, callback, ctx, no_update

from arraydash import problems
from arraydash.inputs.wording import column_title
from arraydash.results.readable import BUILD
from arraydash.results.remedies import advised_notes, recall_advice
from arraydash.results.report import metric_rows
from arraydash.results.requirement import Note
from arraydash.results.weights import HFSS_SOURCES
from arraydash.workbench import notes
from arraydash.workbench.ids import part
from arraydash.workbench.messages import DesignRequest, SolveRequest, SolveResult, Values

from .components import layouts
from .view import View

_AFTER_A_SOLVE = Input("result", "data"), State("solve-request", "data")
# A long table takes the browser a tenth of a second, which a dragged slider should not wait for.
_AFTER_A_PAUSE = Input("paused-result", "data"), State("solve-request", "data")


def _paged(table: str, count: str, pages: str) -> list[Output]:
    """Return the outputs that `layouts.tables.page_of` fills, given the components' ids."""
    buttons = [Output(pages, name) for name in ("active_page", "max_value", "class_name")]
    return [Output(table, "children"), Output(count, "children"), *buttons]


@callback(Output("cards", "children"), Output("warnings", "children"), *_AFTER_A_SOLVE)
def show_verdict(solved: SolveResult, request: SolveRequest) -> tuple[Any, Any]:
    """Fill in the metric cards and the warnings."""
    view = View.of(request, solved)
    result = view.run.result
    # An earlier result's remedies may not suit the design as it now is.
    found = advised_notes(result, recall_advice(result) if result.missed() else None)
    if not view.is_current:
        found = [Note(note.text, note.key) for note in found]
    messages = [notes.as_message(note, view.problem, view.display) for note in found]
    is_looking = solved.get("needsAdvice", False)
    return layouts.cards.metric_cards(result), layouts.cards.warnings(result, messages, is_looking)


@callback(
    Output("tab-content", "children"),
    Input("tabs", "active_tab"),
    State("design", "data"),
    State("sweep-form", "data"),
    prevent_initial_call=True,
)
def open_tab(title: str, request: DesignRequest | None, sweep_form: Values | None) -> Any:
    """Return the empty components of the tab that was chosen."""
    if request is None:
        return no_update
    return layouts.results.tab_content(problems.find(request["problem"]), title, sweep_form or {})


@callback(
    Output({"graph": ALL}, "figure"),
    Output({"plot": ALL}, "hidden"),
    Output({"plot": ALL}, "data-masked"),
    *_AFTER_A_SOLVE,
)
def draw_tab_plots(solved: SolveResult, request: SolveRequest) -> tuple[list[Any], ...]:
    """Draw the open tab's plots, and hide those that this result does not have."""
    view = View.of(request, solved)
    drawn = [view.figure(output["id"]["graph"]) for output in ctx.outputs_list[0]]
    return (
        [figure or no_update for figure, _ in drawn],
        [figure is None for figure, _ in drawn],
        [is_masked for _, is_masked in drawn],
    )


@callback(
    Output("build-title", "children"),
    Output("build-note", "children"),
    Output(part("build-file", BUILD), "children"),
    Output(part("build-file", HFSS_SOURCES), "hidden"),
    *_paged("build-table", "build-count", "build-page"),
    Input("build-page", "active_page"),
    *_AFTER_A_PAUSE,
)
def show_build_table(page: int, solved: SolveResult, request: SolveRequest) -> tuple[Any, ...]:
    """Show a page of the table to build from, with its notes and its files."""
    view = View.of(request, solved)
    result = view.run.result
    name = result.shown_table()
    if name not in result.tables():
        note = "This result has no table to build from."
        return "What to build", note, "", True, "", "", 1, 1, "d-none"
    columns = result.table(name)
    above = [notes.as_text(Note(text), view.problem, view.display) for text in result.build_notes()]
    return (
        "What to build" if name == BUILD else "What to measure",
        "\n".join(above),
        name,
        HFSS_SOURCES not in result.files(),
        *layouts.tables.page_of(columns, [column_title(header) for header in columns], page),
    )


@callback(Output("comparison", "children"), *_AFTER_A_PAUSE)
def show_comparison(solved: SolveResult, request: SolveRequest) -> Any:
    """Show the table that compares the result with its pins."""
    view = View.of(request, solved)
    names = [pin["name"] for pin in request.get("pins", [])]
    return layouts.tables.comparison(view.run.result, view.pins, names, request.get("units"))


@callback(Output("metrics", "children"), *_AFTER_A_PAUSE)
def show_metrics(solved: SolveResult, request: SolveRequest) -> str:
    """List every metric, with its requirement and its meaning."""
    result = View.of(request, solved).run.result
    rows = [
        [label, value, verdict, key, result.METRICS[key].help]
        for label, key, value, verdict in metric_rows(result)
    ]
    return layouts.tables.markdown(["Metric", "Value", "Requirement", "Key", "Meaning"], rows)


@callback(
    Output("table", "options"),
    Output("table", "value"),
    *_paged("table-grid", "table-count", "table-page"),
    Input("table", "value"),
    Input("table-page", "active_page"),
    *_AFTER_A_PAUSE,
)
def show_exported_table(
    wanted: str | None, page: int, solved: SolveResult, request: SolveRequest
) -> tuple[Any, ...]:
    """Show a page of the CSV file that was chosen."""
    result = View.of(request, solved).run.result
    names = list(result.tables())
    if not names:
        return [], None, "", "This result has no tables.", 1, 1, "d-none"
    name = wanted if wanted in names else names[0]
    if ctx.triggered_id == "table":
        page = 1
    columns = result.table(name)
    return names, name, *layouts.tables.page_of(columns, list(columns), page)


@callback(Output("theory", "children"), Input("page", "data"))
def show_theory(page: dict[str, Any]) -> str:
    """Return the problem's theory as Markdown."""
    # Dash sets an equation apart only if its dollars have lines of their own.
    text = problems.find(page["problem"]).theory()
    return re.sub(r"(?ms)^\$\$\s*(.+?)\s*\$\$$", "$$\n\\1\n$$", text)


@callback(
    Output("recent", "children"),
    Input("saved-designs", "data"),
    Input("all-recent", "n_clicks", allow_optional=True),
    prevent_initial_call=True,
)
def list_saved_designs(designs: list[Any] | None, show_all: int | None) -> Any:
    """List the browser's saved designs on the home page."""
    return layouts.home.recent(designs or [], bool(show_all))
