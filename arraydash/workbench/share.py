"""Writes a design as a link or as a Python script, and reads a link."""

import base64
import json
import pprint
import textwrap
import zlib
from collections.abc import Mapping
from typing import Any

from .. import problems
from ..errors import InputError
from ..inputs.design import BaseDesign
from ..inputs.design_file import to_document
from ..inputs.settings import settings
from ..problems import from_document

MAX_LINK_CHARACTERS = 16_000
_MAX_UNPACKED_BYTES = 2_000_000


def to_link(design: BaseDesign) -> str:
    """Return the part of the design's link that follows ``#d=``."""
    packed = pack(to_document(design))
    if packed is None:
        raise InputError(
            "This design's data is too large to travel in a link. "
            "Export design.toml, which holds the data, and send that."
        )
    return packed


def from_link(packed: str) -> BaseDesign:
    """Return the design in a link, given the part that follows ``#d=``."""
    return from_document(unpack(packed))


def pack(document: Mapping[str, Any]) -> str | None:
    """Return deflated JSON in URL-safe base64, or None if that is too long for a link."""
    text = json.dumps(document, separators=(",", ":")).encode()
    packed = base64.urlsafe_b64encode(zlib.compress(text, 9)).decode().rstrip("=")
    return None if len(packed) > MAX_LINK_CHARACTERS or len(text) > _MAX_UNPACKED_BYTES else packed


def unpack(packed: str) -> dict[str, Any]:
    """Return the document that `pack` wrote, or raise `InputError` if it is damaged."""
    try:
        deflated = base64.urlsafe_b64decode(packed[:MAX_LINK_CHARACTERS] + "==")
        document = json.loads(zlib.decompressobj().decompress(deflated, _MAX_UNPACKED_BYTES))
    except (ValueError, zlib.error, RecursionError):
        document = None
    if not isinstance(document, dict):
        raise InputError("The link is damaged or cut short. Ask for it again.")
    return document


def to_script(design: BaseDesign) -> str:
    """Return a script that solves the design. It holds the data too, so it runs anywhere."""
    package = problems.module_name(design.problem)
    fields = settings(type(design))
    # Every table is written out, since one's default can depend on which others are given.
    arguments = "".join(
        f"    {key}={_literal(value)},\n"
        for key, value in design.values().items()
        if fields[key].kind == "table" or getattr(design, key) != fields[key].default
    )
    return (
        f"from arraydash import {package}\n\n"
        f"design = {package}.Design(\n{arguments})\n"
        f"result = {package}.solve(design)\n"
        "print(result.metrics)\n"
        f'# result.save("{design.problem}")  # writes the CSV files and the report\n'
    )


def _literal(value: object) -> str:
    text = pprint.pformat(value, width=88, compact=True, sort_dicts=False)
    return textwrap.indent(text, " " * 8).lstrip()
