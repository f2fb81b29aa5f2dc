"""A workbook as tab-separated text, so that one reader serves both."""

import io
import warnings
from collections.abc import Iterable, Iterator
from typing import Any

from ..errors import InputError
from .archive import is_zip, unzip, zipped
from .foreign import ForeignFormatError
from .matlab import is_matlab, read_matlab
from .text import MAX_LINES
from .upload import MAX_FILE_BYTES

MAX_CELLS = 20_000_000
_OLD = b"\xd0\xcf\x11\xe0"
_Sheets = Iterator[tuple[str, Iterable[Iterable[Any]]]]


def is_workbook(data: bytes) -> bool:
    """Return whether the data is an .xlsx, .xls or .mat file, or any other zip."""
    return is_zip(data) or data.startswith(_OLD) or is_matlab(data)


def read_workbook(data: bytes, name: str) -> dict[str, str]:
    """Return each visible sheet's text by its title. Formulas give their last saved values."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which are not read
            if is_matlab(data):
                return {"": read_matlab(data, name)}
            return _texts(_new_sheets(data, name) if is_zip(data) else _old_sheets(data), name)
    except (InputError, MemoryError):
        raise
    except Exception:  # the libraries let through whatever a damaged part happens to raise
        raise _damaged(name) from None


def _damaged(name: str) -> InputError:
    return InputError(f"{name} is a damaged workbook, or has a password. Save it as .xlsx or CSV.")


def _new_sheets(data: bytes, name: str) -> _Sheets:
    from openpyxl import load_workbook

    members = unzip(data, name, damaged=_damaged(name))
    if b"opendocument" in members.get("mimetype", b""):
        raise ForeignFormatError(name, "an OpenDocument file", "Save it as .xlsx.")
    if any(path.endswith(".kml") for path in members):
        raise ForeignFormatError(name, "KMZ, in longitude and latitude")
    if not any(path.endswith("workbook.xml") for path in members):
        raise InputError(f"{name} is not an .xlsx workbook. Unpack it, or save it as .xlsx or CSV.")
    # Packed again, since openpyxl would trust the sizes that the file claims.
    stream = io.BytesIO(zipped(members))
    book = load_workbook(stream, read_only=True, data_only=True, keep_links=False)
    for sheet in book.worksheets:
        if sheet.sheet_state == "visible":
            sheet.reset_dimensions()  # scripts often state them wrongly
            yield sheet.title, sheet.iter_rows(values_only=True)
    book.close()


def _old_sheets(data: bytes) -> _Sheets:
    import xlrd

    book = xlrd.open_workbook(
        file_contents=data, logfile=io.StringIO(), on_demand=True, ragged_rows=True
    )
    for index in range(book.nsheets):
        sheet = book.sheet_by_index(index)
        if not sheet.visibility:  # an error's value is a code, which must not pass for a number
            rows = sheet.get_rows()
            yield (
                sheet.name,
                (
                    ["#VALUE!" if cell.ctype == xlrd.XL_CELL_ERROR else cell.value for cell in row]
                    for row in rows
                ),
            )
        book.unload_sheet(index)


def _texts(sheets: _Sheets, name: str) -> dict[str, str]:
    """Join each sheet's cells into text, within the limits on size.

    The text is counted cell by cell, since a workbook stores a repeated remark only once.
    """
    texts, cells, rows, letters = {}, 0, 0, 0
    for title, sheet in sheets:
        lines = []
        for row in sheet:
            line = []
            for value in row:
                line.append("" if value is None else _text(value))
                letters += len(line[-1])
                if letters > MAX_FILE_BYTES:
                    raise InputError(
                        f"{name} holds over {MAX_FILE_BYTES / 1e6:.0f} MB of text. Export less."
                    )
            cells, rows = cells + len(line), rows + 1
            if cells > MAX_CELLS or rows > MAX_LINES:
                raise InputError(
                    f"{name} has over {MAX_LINES:,} rows or {MAX_CELLS:,} cells. Export less of it."
                )
            lines.append("\t".join(line))
        texts[title] = "\n".join(lines)
    return texts


def _text(value: Any) -> str:
    if isinstance(value, bool):
        return str(int(value))
    return " ".join(str(value).split())
