"""Which files may be costly to read. The server reads those in a job, under the job's limits."""

import json
from collections.abc import Iterable
from typing import Any

from ..errors import InputError
from .archive import is_zip, unpacked_size
from .upload import check_size
from .workbook import is_workbook

_CHEAP_BYTES = 500_000
"""This much plain text takes about a tenth of a second to read."""
_CHEAP_CELLS = 5_000_000
_MAX_JSON_CONTAINERS = 1_000_000


def is_costly(files: Iterable[bytes]) -> bool:
    """Return whether reading these files could hold up a web worker, and so others' sliders.

    Only plain text shows its cost by its size. A few kilobytes of a workbook, a .mat file or a zip
    can take many seconds and hundreds of megabytes, so each of those counts as costly.
    """
    size = 0
    for data in files:
        size += len(data)
        if size > _CHEAP_BYTES or is_workbook(data):
            return True
        lines = data.splitlines()  # a table is as wide as its longest line
        if len(lines) * max(map(len, lines), default=0) > _CHEAP_CELLS:
            return True
    return False


def is_costly_design(data: bytes) -> bool:
    """Return `is_costly` for a design file or an exported zip, whose tables are not read."""
    if not is_zip(data) or len(data) > 100 * _CHEAP_BYTES:
        return is_costly([data])
    if data.count(b"PK\x01\x02") > 1000:  # each such entry of the index is parsed
        return True
    return unpacked_size(data, ".toml") + unpacked_size(data, ".json") > _CHEAP_BYTES


def read_json(data: bytes, name: str) -> Any:
    """Parse a user's JSON within limits, or raise `InputError`.

    An empty list takes 3 bytes of text and 60 of memory, so lists and objects are counted first.
    """
    check_size(len(data), name)
    if data.count(b"[") + data.count(b"{") > _MAX_JSON_CONTAINERS:
        raise InputError(f"{name} holds over {_MAX_JSON_CONTAINERS:,} lists and objects.")
    try:
        return json.loads(data)
    except (ValueError, RecursionError):
        raise InputError(f"{name} is damaged: it is not valid JSON.") from None
