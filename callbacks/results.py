"""The cards, the warnings and the open tab. They follow each solve, once the main plot is drawn.

Only the open tab has any components, so Dash runs only that tab's callback.
"""

import re
from typing import Any

from dash import ALL, Input, Output, State, callback, ctx, no_update

from arraydash import problems
from arraydash.inputs.wording import column_title
from arraydash.results.readable import BUILD, readable_rows, row_count
from arraydash.results.remedies import advised_notes, recall_advice
from arraydash.results.report import metric_rows
from arraydash.results.requirement import Note
from arraydash.results.weights import HFSS_SOURCES
from arraydash.workbench import notes
from arraydash.workbench.ids import part
from arraydash.workbench.messages import DesignRequest, SolveRequest, SolveResult, Values

from .components import layouts
from .view import View

_SHOWN_ROWS = 256
_AFTER_A_SOLVE = Input("result", "data"), State("solve-request", "data")
# A long table takes the browser a tenth of a second, which a dragged slider should not wait for.
_AFTER_A_PAUSE = Input("paused-result", "data"), State("solve-request", "data")


@callback(Output("cards", "children"), Output("warnings", "children"), *_AFTER_A_SOLVE)
def show_verdict(solved: SolveResult, request: SolveRequest) -> tuple[Any, Any]:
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
    view = View.of(request, solved)
    drawn = [view.figure(output["id"]["graph"]) for output in ctx.outputs_list[0]]
    return (
        [figure or no_update for figure, _ in drawn],
        [figure is None for figure, _ in drawn],
        [is_masked for _, is_masked in drawn],
    )


@callback(
    Output("build-title", "children"),
    Output("build-table", "children"),
    Output("build-count", "children"),
    Output("build-note", "children"),
    Output(part("build-file", BUILD), "children"),
    Output(part("build-file", HFSS_SOURCES), "hidden"),
    *_AFTER_A_PAUSE,
)
def show_build_table(solved: SolveResult, request: SolveRequest) -> tuple[Any, ...]:
    view = View.of(request, solved)
    result = view.run.result
    name = result.shown_table()
    if name not in result.tables():
        return "What to build", "", "", "This result has no table to build from.", "", True
    columns = result.table(name)
    above = [notes.as_text(Note(text), view.problem, view.display) for text in result.build_notes()]
    heads = [column_title(header) for header in columns]
    return (
        "What to build" if name == BUILD else "What to measure",
        layouts.tables.markdown(heads, readable_rows(columns, _SHOWN_ROWS)),
        layouts.tables.row_count_text(row_count(columns), _SHOWN_ROWS),
        "\n".join(above),
        name,
        HFSS_SOURCES not in result.files(),
    )


@callback(Output("comparison", "children"), *_AFTER_A_PAUSE)
def show_comparison(solved: SolveResult, request: SolveRequest) -> Any:
    view = View.of(request, solved)
    names = [pin["name"] for pin in request.get("pins", [])]
    return layouts.tables.comparison(view.run.result, view.pins, names, request.get("units"))


@callback(Output("metrics", "children"), *_AFTER_A_PAUSE)
def show_metrics(solved: SolveResult, request: SolveRequest) -> str:
    result = View.of(request, solved).run.result
    rows = [
        [label, value, verdict, key, result.METRICS[key].help]
        for label, key, value, verdict in metric_rows(result)
    ]
    return layouts.tables.markdown(["Metric", "Value", "Requirement", "Key", "Meaning"], rows)


@callback(
    Output("table-grid", "children"),
    Output("table-count", "children"),
    Output("table", "options"),
    Output("table", "value"),
    Input("table", "value"),
    *_AFTER_A_PAUSE,
)
def show_exported_table(
    wanted: str | None, solved: SolveResult, request: SolveRequest
) -> tuple[str, str, list[str], str | None]:
    result = View.of(request, solved).run.result
    names = list(result.tables())
    if not names:
        return "", "This result has no tables.", [], None
    name = wanted if wanted in names else names[0]
    columns = result.table(name)
    table = layouts.tables.markdown(list(columns), readable_rows(columns, _SHOWN_ROWS))
    return table, layouts.tables.row_count_text(row_count(columns), _SHOWN_ROWS), names, name


@callback(Output("theory", "children"), Input("page", "data"))
def show_theory(page: dict[str, Any]) -> str:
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
    return layouts.home.recent(designs or [], bool(show_all))
