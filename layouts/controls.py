"""A design's controls, made from its fields. The page's script gives them their values."""

from collections.abc import Callable
from typing import Any

from arraydash.inputs.display import SWITCHES, switched
from arraydash.inputs.settings import Setting, settings
from arraydash.patterns import Pattern
from arraydash.results.problem import Problem
from arraydash.workbench.ids import in_html
from arraydash.workbench.markup import button, select, tag, text_box
from arraydash.workbench.messages import Markup

from .arrangement import Arrangement

_LINK = "btn.btn-link.btn-sm"


def controls(problem: Problem, page: Arrangement) -> list[Markup]:
    """The groups, with the specification first, under a line that leads to each."""
    groups: dict[str, list[Markup]] = {"Specification": []}
    for field in settings(problem.design).values():
        groups.setdefault(field.group, []).append(_control(field))
        if field.key == page.knobs_after:
            groups[field.group].append(tag("div", id=in_html("knobs")))
    groups = {title: members for title, members in groups.items() if members}
    folds = [
        tag(
            "details",
            tag("summary", title),
            *members,
            id=in_html("group", title),
            open=title in page.open_groups,
        )
        for title, members in groups.items()
    ]
    # The keyboard reaches the groups themselves, so these are no tab stops.
    jumps = [button(t, "jump", t, "jump", id=in_html("jump", t), tabindex=-1) for t in groups]
    return [tag("div.jumps", *jumps, aria_hidden="true"), tag("div.control-groups", *folds)]


def unit_switches(problem: Problem) -> list[Markup]:
    return [
        tag(
            "div.btn-group.unit-switch",
            *(button(unit, "unit", f"{name}/{unit}") for unit in SWITCHES[name]),
            role="group",
            aria_label=f"The unit of each {name}",
            title=f"The unit of each {name}",
        )
        for name in switched(problem.design)
    ]


def drop_zone(
    kind: str, key: str, label: str, look: str, several: bool = False, **attributes: Any
) -> Markup:
    """A button that browses for a file, and takes one that is dropped on it."""
    picker = tag("input", type="file", id=in_html(kind, key), hidden=True, multiple=several)
    return tag("div.drop-zone", button(label, "browse", key, look, **attributes), picker)


def _control(field: Setting) -> Markup:
    return tag(
        f"div.control.control-{field.kind}",
        *_BUILDERS.get(field.kind, _number)(field),
        tag("div.control-error", id=in_html("error", field.key)),
        id=in_html("control", field.key),
        hidden=True,
        data_field=field.key,
    )


def _head(field: Setting, *beside: Markup | None) -> Markup:
    target = None if field.kind in ("file", "table") else in_html("input", field.key)
    return tag(
        "div.control-head",
        tag(
            "span.control-name",
            tag("label", field.label, for_=target),
            tag("span.help", "?", tabindex=-1, aria_hidden="true"),
        ),
        tag("span.help-text", f"{field.help} Key: {field.key}.", id=f"help-{field.key}"),
        *beside,
    )


def _named(field: Setting, kind: str = "input") -> dict[str, Any]:
    return {"id": in_html(kind, field.key), "aria_describedby": f"help-{field.key}"}


def _number(field: Setting) -> list[Markup]:
    """A list too. The script shows the slider if the field has a range."""
    slider = tag(
        "input", type="range", aria_label=field.label, hidden=True, **_named(field, "slider")
    )
    blank = field.blank if field.optional or field.kind == "list" else None
    box = text_box(placeholder=blank, **_named(field))
    unit = tag("span.unit", id=in_html("unit", field.key))
    return [_head(field, slider if field.numeric else None, box, unit)]


def _switch(field: Setting) -> list[Markup]:
    box = tag("input.form-check-input", type="checkbox", **_named(field))
    return [_head(field, tag("div.form-check.form-switch", box))]


def _choice(field: Setting) -> list[Markup]:
    choices = ({"": field.blank} if field.optional else {}) | dict(field.choices)
    return [_head(field, select(choices, **_named(field)))]


def _file(field: Setting) -> list[Markup]:
    several, helped = getattr(field.model, "several", False), f"help-{field.key}"
    prompt = f"Drop {'the files' if several else 'a file'} here, or browse"
    parts = [
        _head(field, button("Paste", "paste", field.key, _LINK)),
        drop_zone("upload", field.key, prompt, "drop-prompt", several, aria_describedby=helped),
    ]
    if issubclass(field.model, Pattern):
        label = f"Reuse a pattern: {field.label}"
        parts.append(select({}, id=in_html("reuse", field.key), aria_label=label, hidden=True))
    return [*parts, tag("div", data_slot=in_html("panel", field.key))]


def _table(field: Setting) -> list[Markup]:
    tools = [
        button("Add row", "addRow", field.key, aria_describedby=f"help-{field.key}"),
        button("Remove row", "removeRow", field.key, title="The last one edited, or else the last"),
        drop_zone("upload", field.key, "Load CSV", "btn.btn-quiet.btn-sm"),
    ]
    cells = tag("div.cells", id=in_html("grid", field.key))
    panel = tag("div", data_slot=in_html("panel", field.key))
    return [_head(field), cells, tag("div.button-row", *tools), panel]


_BUILDERS: dict[str, Callable[[Setting], list[Markup]]] = {
    "switch": _switch,
    "choice": _choice,
    "file": _file,
    "table": _table,
}
