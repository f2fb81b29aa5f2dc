"""The ids of the page's components. Layouts, callbacks and the script share them on every page."""

import json
from typing import Any

ComponentId = str | dict[str, Any]

REQUESTS = ("read", "open", "link", "turn", "drag", "find-job", "stop-job")
"""What the script asks for and awaits. Each has the stores "request" and "reply"."""
JOBS = ("solve", "sweep", "read", "advise")
"""The background jobs. Each has the stores "job", "step" and "done"."""


def part(kind: str, key: str = "") -> ComponentId:
    """Return a component's id: ``"undo"``, or ``{"slider": "elements"}`` for one of a family.

    A callback reaches a whole family with a pattern, such as ``{"slider": ALL}``.
    """
    return {kind: key} if key else kind


def in_html(kind: str, key: str = "") -> str:
    """Return the same id as Dash writes it into the document, for a label to point at."""
    return json.dumps({kind: key}, separators=(",", ":"), ensure_ascii=False) if key else kind
