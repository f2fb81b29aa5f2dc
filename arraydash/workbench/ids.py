"""The ids that layouts, callbacks and the page's script share. Every page uses the same ones."""

import json


def part(kind: str, key: str = "") -> dict[str, str]:
    """The id of a component: its kind, and which field, plot or channel it stands for."""
    return {"kind": kind, "key": key}


def in_html(kind: str, key: str = "") -> str:
    """The same id as Dash writes it into the document, for a label to point at."""
    return json.dumps(part(kind, key), sort_keys=True, separators=(",", ":"))
