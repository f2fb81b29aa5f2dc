"""Design files: TOML with ``format`` and ``problem``, alone or inside an exported zip."""

import re
import tomllib
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import tomli_w

from ..errors import InputError, shown
from .archive import is_zip, unzip
from .design import BaseDesign, FileReader
from .tables import decode

FORMAT = 1
DESIGN_NAME = "design.toml"
_DEEPEST_KEY = 16
_PART = r"""(?:[\w-]++|"(?:[^"\\\n]|\\.)*+"|'[^'\n]*+')[ \t]*+"""
_DEEP_KEY = re.compile(rf"(?:^|[\[{{,])[ \t]*+(?:{_PART}\.[ \t]*+){{{_DEEPEST_KEY}}}", re.MULTILINE)


def parse_toml(text: str) -> dict[str, Any]:
    """Parse TOML text, or raise `ValueError`.

    Deep keys are refused, since the parser's memory grows as the square of a dotted key's depth.
    """
    if _DEEP_KEY.search(text):
        raise ValueError(f"a key has over {_DEEPEST_KEY} parts")
    return tomllib.loads(text)


def read_document(data: bytes, name: str) -> dict[str, Any]:
    """Return the keys and values of a design file or an exported zip, not yet checked."""
    if is_zip(data):
        data = _unzip_design(data, name)
    try:
        return parse_toml(decode(data))
    except (ValueError, RecursionError) as error:
        raise InputError(f"{name} is not a TOML design file: {str(error)[:200]}.") from None


def check_format(document: Mapping[str, Any]) -> None:
    """Raise `InputError` unless this release can read the document's ``format``."""
    version = document.get("format", FORMAT)
    if type(version) is not int or version != FORMAT:
        raise InputError(
            f"format = {shown(version)}: this arraydash reads format {FORMAT}. "
            "A later format needs a later arraydash."
        )


def from_document(
    document: Mapping[str, Any], kind: type[BaseDesign], read_file: FileReader | None = None
) -> BaseDesign:
    """Return the design that a file or a link describes, given its problem's design class."""
    values = {key: value for key, value in document.items() if key not in ("format", "problem")}
    return kind.from_values(values, read_file)


def to_document(design: BaseDesign) -> dict[str, Any]:
    """Return all of a design's values, so that a later change of a default cannot alter it."""
    values = design.model_dump(mode="json", exclude_none=True)
    return {"format": FORMAT, "problem": design.problem, **values}


def to_toml(design: BaseDesign) -> str:
    """Return the text of one design file that holds the design and the data of its files."""
    return tomli_w.dumps(to_document(design))


def _unzip_design(data: bytes, name: str) -> bytes:
    # Unpacking and packing again puts the files in a folder.
    found = unzip(data, name, lambda path: Path(path).name == DESIGN_NAME)
    if not found:
        raise InputError(f"{name} holds no {DESIGN_NAME}. Open a zip that arraydash exported.")
    return next(iter(found.values()))
