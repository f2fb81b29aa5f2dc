"""An .xlsx workbook as tab-separated text, so that one reader serves both."""

import io
import warnings
import zipfile
from typing import Any

from ..errors import InputError
from .text import MAX_LINES
from .upload import check_size

MAX_CELLS = 20_000_000


def is_workbook(data: bytes) -> bool:
    return data.startswith(b"PK\x03\x04")


def read_workbook(data: bytes, name: str) -> dict[str, str]:
    """Each visible sheet's text, by title. Formulas give the values that were last saved."""
    try:
        _check_archive(data, name)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which are not read
            return _sheets(data, name)
    except (InputError, MemoryError):
        raise
    except Exception:  # openpyxl lets through whatever a damaged part happens to raise
        raise InputError(f"{name} is a damaged workbook. Save it again, or as CSV.") from None


def _check_archive(data: bytes, name: str) -> None:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        members = archive.infolist()
    check_size(sum(member.file_size for member in members), f"Unpacked, {name}")
    if not any(member.filename.endswith("workbook.xml") for member in members):
        raise InputError(f"{name} is not an .xlsx workbook. Unpack it, or save it as .xlsx or CSV.")


def _sheets(data: bytes, name: str) -> dict[str, str]:
    from openpyxl import load_workbook

    book = load_workbook(io.BytesIO(data), read_only=True, data_only=True, keep_links=False)
    sheets, cells, rows = {}, 0, 0
    for sheet in book.worksheets:
        if sheet.sheet_state != "visible":
            continue
        sheet.reset_dimensions()  # scripts often state them wrongly
        lines = []
        for row in sheet.iter_rows(values_only=True):
            cells, rows = cells + len(row), rows + 1
            if cells > MAX_CELLS or rows > MAX_LINES:
                raise InputError(
                    f"{name} has over {MAX_LINES:,} rows or {MAX_CELLS:,} cells. Export less of it."
                )
            lines.append("\t".join(map(_text, row)))
        sheets[sheet.title] = "\n".join(lines)
    book.close()
    return sheets


def _text(value: Any) -> str:
    if isinstance(value, bool):
        return str(int(value))
    return "" if value is None else " ".join(str(value).split())
