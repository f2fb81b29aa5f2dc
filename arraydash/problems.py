"""The list of problems, in the order of the navigation bar, and the design of any of them."""

from collections.abc import Mapping
from importlib import import_module
from pathlib import Path
from typing import Any

from .errors import InputError, shown, suggest
from .inputs import design_file
from .inputs.design import BaseDesign, FileReader
from .inputs.upload import read_bytes
from .results.problem import Problem
from .results.problem import module_name as module_name

KEYS: tuple[str, ...] = (
    "shaped-beam",
    "planar-array",
    "calibration",
    "time-modulated",
    "grid-filter",
    "mimo-emission",
    "reflector",
    "sidelobe-scrambling",
)


def find(key: object) -> Problem:
    """Return the problem with this key. Only its own package is imported."""
    if not isinstance(key, str) or key not in KEYS:
        raise InputError(f"problem = {shown(key)} is unknown. {suggest(str(key), KEYS)}")
    return import_module(f"arraydash.{module_name(key)}.problem").PROBLEM


def every() -> list[Problem]:
    """Return all the problems, in the order of the navigation bar."""
    return [find(key) for key in KEYS]


def from_document(document: Mapping[str, Any], read_file: FileReader | None = None) -> BaseDesign:
    """Return the checked design that the keys of a design file or a link describe."""
    design_file.check_format(document)
    if "problem" not in document:
        raise InputError(f"The key problem is missing. Choose from {', '.join(KEYS)}.")
    return design_file.from_document(document, find(document["problem"]).design, read_file)


def load_design(path: str | Path, **changes: Any) -> BaseDesign:
    """Read a design file or an exported zip, with the files that it names beside it.

    Parameters
    ----------
    path
        A TOML design file, or a zip that holds one as design.toml.
    **changes
        Values that replace the file's, by key.

    Returns
    -------
    Design
        The design, of the class of the problem that the file names.

    Raises
    ------
    InputError
        If a file cannot be read or a value is wrong. It names the key or the line.

    Examples
    --------
    >>> from pathlib import Path
    >>> from arraydash import load_design
    >>> _ = Path("flat.toml").write_text('problem = "shaped-beam"\\nshape = "flat"')
    >>> design = load_design("flat.toml", elements=24)
    >>> design.shape, design.elements
    ('flat', 24)
    """
    path = Path(path)
    document = design_file.read_document(read_bytes(path), path.name) | changes
    return from_document(document, lambda name: read_bytes(path.parent / name))
