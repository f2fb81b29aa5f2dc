"""The import panel: what a field holds, how its file was read, and what can be chosen."""

from typing import Any

import dash_bootstrap_components as dbc
from dash import dcc, html

from arraydash.errors import InputError
from arraydash.inputs import quantities
from arraydash.inputs.design import input_errors
from arraydash.inputs.settings import Setting, settings
from arraydash.inputs.upload import Option, Upload
from arraydash.plots.convert import CONFIG, for_browser
from arraydash.workbench.ids import in_html, part
from arraydash.workbench.messages import Panel, PanelRequest, Source

from .answers import problem_of
from .cards import action

_PREVIEW = {"margin": {"l": 44, "r": 8, "t": 6, "b": 36}, "showlegend": False, "uirevision": None}


def panel(request: PanelRequest) -> Panel:
    field = settings(problem_of(request).design)[request["key"]]
    source = request.get("source")
    if source and "question" in source:
        title = _title(source["name"], action("Cancel", "dropQuestion", field.key))
        question = html.Div(source["question"], className="note note-warning")
        content = [title, question, *_reading(field.key, source)]
        return {"children": html.Div(content, className="import-panel")}
    if source and field.kind == "table":
        content, doubts = [_title(source["name"], None)], source.get("doubts", [])
    else:
        upload = _held(field, request)
        title = _title(upload.name, action("Remove", "removeFile", field.key))
        content, doubts = [title, *_summary(upload)], [*upload.doubts(), *upload.warnings]
    content += [html.Div(doubt, className="note note-warning") for doubt in dict.fromkeys(doubts)]
    if source and doubts and not source["confirmed"]:
        content.append(action("Confirm these choices", "confirmChoices", field.key))
    if source and (reading := _reading(field.key, source)):
        content.append(html.Details([html.Summary("How it is read"), *reading], open=True))
    return {"children": html.Div(content, className="import-panel")}


def in_gigahertz(value: object) -> float | None:
    """Of the page's frequency, which may be typed text, empty or wrong."""

    def no_size(unit: str) -> float:
        raise InputError(unit)

    try:
        frequency_ghz = quantities.read(str(value), "GHz", no_size)
    except InputError:
        return None
    return frequency_ghz if 0 < frequency_ghz < 1e9 else None


def _held(field: Setting, request: PanelRequest) -> Upload:
    with input_errors(field.model):
        upload = field.model.model_validate(request["value"])
        frequency_ghz = in_gigahertz(request.get("frequency"))
        return upload.tuned(frequency_ghz) if frequency_ghz else upload


def _title(name: str, button: html.Button | None) -> html.Div:
    return html.Div([html.Strong(name, title=name), button], className="import-title")


def _summary(upload: Upload) -> list[Any]:
    facts = html.Ul([html.Li(fact) for fact in upload.facts()])
    figure = upload.preview()
    if figure is None:
        return [facts]
    config: Any = CONFIG | {"displayModeBar": False}
    layout = figure["layout"] | _PREVIEW
    layout["font"] = layout["font"] | {"size": 10}
    small = for_browser(figure | {"layout": layout})
    graph = dcc.Graph(figure=small, config=config, responsive=True)
    return [html.Div(graph, className="graph"), facts]


def _reading(key: str, source: Source) -> list[Any]:
    """The choices; then each column with its first cells, or else the file's first lines."""
    cells = source.get("cells", {})
    options = [Option(**each) for each in source["options"]]
    rows: list[Any] = [_option(key, option, cells.get(option.key)) for option in options]
    if lines := source.get("lines"):
        rows.append(html.Pre("\n".join(lines), className="import-lines"))
    return rows


def _option(key: str, option: Option, cells: str | None) -> html.Div:
    name = f"{key}/{option.key}"
    value: Any = option.value
    control: Any
    if option.kind == "switch":
        control = dbc.Switch(id=part("option", name), value=bool(value))
    elif option.kind == "number":
        control = dbc.Input(
            id=part("option", name), value=value, type="number", step="any", size="sm", debounce=500
        )
    else:
        offered: Any = [{"label": text, "value": each} for each, text in option.choices.items()]
        control = dbc.Select(
            offered, value, id=part("option", name), size="sm", placeholder="Choose"
        )
    label = html.Label(option.label, htmlFor=in_html("option", name), title=option.label)
    if cells is None:
        return html.Div([label, control], className="control-head")
    return html.Div([label, html.Span(cells, title=cells), control], className="import-column")
