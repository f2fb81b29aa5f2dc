"""A result's files, one at a time, in a folder or in a zip."""

import io
import json
import zipfile
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from ..inputs.design_file import DESIGN_NAME, to_toml
from ..inputs.display import Units
from ..version import __version__
from .csv_file import to_csv
from .report import to_html
from .solution import Result


def exports(
    result: Result,
    solve_seconds: float | None = None,
    cached: bool = False,
    *,
    title: str = "",
    chosen: Units | None = None,
    zip_folders: bool = True,
) -> dict[str, Callable[[], bytes]]:
    """Return the function that makes each of a result's files, by the file's name.

    The report gets the ``title`` and the ``chosen`` units.

    With ``zip_folders`` the files of a folder make one zip, as a single download must.
    """
    summary = {
        "problem": result.design.problem,
        "metrics": result.metrics,
        "warnings": list(result.warnings),
        "converged": bool(result.converged),
        "solve_seconds": solve_seconds,
        "cached": cached,
        "version": __version__,
    }
    return {
        **{name: partial(_csv, result, name) for name in result.tables()},
        **(_folders_zipped(result.files()) if zip_folders else result.files()),
        "report.html": lambda: to_html(result, title, chosen).encode(),
        "summary.json": lambda: (json.dumps(summary, indent=2, allow_nan=False) + "\n").encode(),
        DESIGN_NAME: lambda: to_toml(result.design).encode(),
    }


def write_folder(
    result: Result, folder: Path, solve_seconds: float | None = None, cached: bool = False
) -> list[Path]:
    """Write all of a result's files into the folder, and return their paths."""
    folder.mkdir(parents=True, exist_ok=True)
    files = exports(result, solve_seconds, cached, zip_folders=False)
    for name, make in files.items():
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).write_bytes(make())
    return [folder / name for name in files]


def to_zip(files: dict[str, Callable[[], bytes]]) -> bytes:
    """Make each of the files, and return them all as one zip."""
    write_zip(files, buffer := io.BytesIO())
    return buffer.getvalue()


def write_zip(files: dict[str, Callable[[], bytes]], stream: Any) -> None:
    """Write a zip, one file at a time, to anything that has ``write`` and ``flush``."""
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, make in files.items():
            archive.writestr(name, make())


def _csv(result: Result, name: str) -> bytes:
    return to_csv(result.table(name))


def _folders_zipped(files: dict[str, Callable[[], bytes]]) -> dict[str, Callable[[], bytes]]:
    found = {name: make for name, make in files.items() if "/" not in name}
    for folder in dict.fromkeys(name.partition("/")[0] for name in files if "/" in name):
        inside = {name: make for name, make in files.items() if name.startswith(f"{folder}/")}
        found[f"{folder}.zip"] = partial(to_zip, inside)
    return found
