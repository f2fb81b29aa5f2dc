"""The import panel: what a field holds, how its file was read, and what can be chosen."""

from collections.abc import Sequence
from typing import Any

import dash_bootstrap_components as dbc
from dash import dcc, html

from arraydash.inputs.upload import Option, Upload
from arraydash.plots.convert import CONFIG, for_browser
from arraydash.workbench.ids import in_html, part
from arraydash.workbench.messages import Source

from .widgets import link_button, options

_PREVIEW = {"margin": {"l": 44, "r": 8, "t": 6, "b": 36}, "showlegend": False, "uirevision": None}


def question_panel(key: str, source: Source) -> html.Div:
    """Return the panel of a file that waits for a choice, and is not in the design yet."""
    title = _title(source["name"], link_button("Cancel", part("drop-question", key)))
    question = html.Div(source["question"], className="note note-warning")
    return html.Div([title, question, *_reading(key, source)], className="import-panel")


def table_panel(key: str, source: Source) -> html.Div:
    """Return the panel of the file that a table's rows came from."""
    return _panel(key, [_title(source["name"], None)], source.get("doubts", []), source)


def file_panel(key: str, upload: Upload, source: Source | None) -> html.Div:
    """Return the panel of a file that is in the design: its preview, facts and warnings."""
    title = _title(upload.name, link_button("Remove", part("remove-file", key)))
    return _panel(key, [title, *_summary(upload)], [*upload.doubts(), *upload.warnings], source)


def unreadable_panel(key: str, reason: str) -> html.Div:
    """Return the panel of stored data that fails its checks, so that it can still be removed."""
    title = _title("Unreadable data", link_button("Remove", part("remove-file", key)))
    return _panel(key, [title], [reason], None)


def _panel(
    key: str, content: list[Any], warnings: Sequence[str], source: Source | None
) -> html.Div:
    content += [html.Div(text, className="note note-warning") for text in dict.fromkeys(warnings)]
    if source and warnings and not source["confirmed"]:
        content.append(link_button("Confirm these choices", part("confirm-choices", key)))
    if source and (reading := _reading(key, source)):
        content.append(html.Details([html.Summary("How it is read"), *reading], open=True))
    return html.Div(content, className="import-panel")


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
    return [html.Div(graph, className="preview"), facts]


def _reading(key: str, source: Source) -> list[Any]:
    """Return the choices; then each column with its first cells, or else the file's first lines."""
    cells = source.get("cells", {})
    offered = [Option(**each) for each in source["options"]]
    rows: list[Any] = [_option(key, option, cells.get(option.key)) for option in offered]
    if lines := source.get("lines"):
        rows.append(html.Pre("\n".join(lines), className="import-lines"))
    return rows


def _option(key: str, option: Option, cells: str | None) -> html.Div:
    name = f"{key}/{option.key}"
    id: Any = part("option", name)
    value: Any = bool(option.value) if option.kind == "switch" else option.value
    control: Any
    if option.kind == "switch":
        control = dbc.Switch(id=id, value=value)
    elif option.kind == "number":
        control = dbc.Input(id=id, value=value, type="number", step="any", size="sm", debounce=500)
    else:
        control = dbc.Select(options(option.choices), value, id=id, size="sm", placeholder="Choose")
    label = html.Label(option.label, htmlFor=in_html("option", name), title=option.label)
    row: dict[str, Any] = {"id": part("option-row", name), "data-known": value}
    if cells is None:
        return html.Div([label, control], className="import-option", **row)
    sample = html.Span(cells, title=cells)
    return html.Div([label, sample, control], className="import-column", **row)
