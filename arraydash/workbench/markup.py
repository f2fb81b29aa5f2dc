"""Plain HTML as JSON, which assets/js/base/markup.js builds. No text is ever parsed as HTML.

Dash visits each of its components on every step of every callback. With a component for each
label and box that takes longer than solving and drawing together, so pages are made of this.
"""

from typing import Any

from .messages import Markup


def tag(name: str, *children: Any, **attributes: Any) -> Markup:
    """An element such as "div.panel.plot". An underscore in an attribute's name is a hyphen.

    A child or an attribute that is None or False is left out.
    """
    element, *classes = name.split(".")
    stated = {
        key.rstrip("_").replace("_", "-"): "" if value is True else value
        for key, value in attributes.items()
        if value is not None and value is not False
    }
    if classes:
        stated["class"] = " ".join(classes)
    return [element, stated, *(child for child in children if child)]


def button(
    label: Any, action: str, key: str = "", look: str = "btn.btn-quiet.btn-sm", **attributes: Any
) -> Markup:
    """A button that calls one of the actions in assets/js/actions.js, with ``key``."""
    data = {"data_action": action, "data_key": key}
    return tag(f"button.{look}", label, type="button", **data, **attributes)


def text_box(**attributes: Any) -> Markup:
    """Not a number box, which would drop or change what it cannot read."""
    plain = {"type": "text", "autocomplete": "off", "spellcheck": "false", "autocapitalize": "off"}
    return tag("input.form-control.form-control-sm", **plain, **attributes)


def select(choices: dict[str, str], **attributes: Any) -> Markup:
    options = [tag("option", label, value=value) for value, label in choices.items()]
    return tag("select.form-select.form-select-sm", *options, **attributes)
