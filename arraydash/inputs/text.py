"""From a file's bytes to lines of text, and from a cell's text to its number."""

import math
import re
import unicodedata
from functools import lru_cache

from ..errors import InputError
from .foreign import refuse_foreign_bytes, refuse_foreign_text
from .synonyms import foreign_words

MAX_LINES = 2_000_000

_MARKS = {
    b"\xff\xfe\0\0": "utf-32",
    b"\0\0\xfe\xff": "utf-32",
    b"\xff\xfe": "utf-16",
    b"\xfe\xff": "utf-16",
}
_TYPOGRAPHY = {
    "-": "\u2212\u2010\u2011\u2012\u2013\u2014\uff0d",
    " ": "\u00a0\u2009\u202f\u3000",
    "": "\ufeff\u200b\u200e\u200f\x1a\r",
}
_PAGES = ("cp1251", "gb18030", "cp932", "cp949", "cp950")
_BLANKS = {"", "-", "--", "na", "n/a", "#n/a", "null", "none"}
_SPELT = re.compile(r"'?([-+]?) ?([\d.,' ]*\d\.?)(?:[ed]([-+]?\d+))?( ?(?:°|%|deg|db[imd]?))?")
_GROUPED = re.compile(r"[1-9]\d{0,2}([,.' ])\d{3}(?:\1\d{3})*(?:(?!\1)[.,](\d*))?")


def decode(data: bytes) -> str:
    """Return a file's text, in whichever encoding it was saved."""
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return data.decode(encoding, errors="replace")
    even, odd = data[0:400:2], data[1:400:2]
    for zeros, letters, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if zeros.count(0) > len(zeros) / 2 > letters.count(0):
            return data.decode(encoding, errors="replace")
    try:
        return data.decode("utf-8-sig")
    except UnicodeDecodeError:
        return data.removeprefix(b"\xef\xbb\xbf").decode(_code_page(data), errors="replace")


def _code_page(data: bytes) -> str:
    # A lone degree sign or umlaut is too little for statistics, and is nearly always Western.
    if b"\0" in data or not re.search(rb"[\x80-\xff]{3}|\x81", data[:20_000]):
        return "cp1252"
    # A header alone is too little for statistics too, but its words may be known.
    known = {page: foreign_words(data[:4000].decode(page, errors="replace")) for page in _PAGES}
    if max(known.values()):
        return max(known, key=lambda page: known[page])
    from charset_normalizer import from_bytes

    best = from_bytes(data[:20_000].rpartition(b"\n")[0]).best()
    return best.encoding if best else "cp1252"


def read_lines(data: bytes, name: str) -> list[str]:
    """Return a text file's lines, with plain minus signs and spaces. Refuse any other file."""
    refuse_foreign_bytes(data, name)
    text = decode(data).rstrip("\0")
    refuse_foreign_text(text, name)
    if "\0" in text:
        raise InputError(f"{name} is not a text file or a workbook. Export it as CSV or text.")
    if not text.strip():
        raise InputError(f"{name} is empty.")
    return split_lines(text, name)


def split_lines(text: str, name: str) -> list[str]:
    """Split text at any system's line endings, within the limit on the number of lines."""
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    if text.count("\n") > MAX_LINES:
        raise InputError(f"{name} has over {MAX_LINES:,} lines. Export less of it.")
    return plain_marks(text).split("\n")


def plain_marks(text: str) -> str:
    """Replace each typographic minus sign and space by the plain one."""
    for plain, marks in _TYPOGRAPHY.items():
        for mark in marks:
            text = text.replace(mark, plain)
    return text


def number(cell: str, decimal_comma: bool = True) -> float | None:
    """Return a cell's number however it is spelt, NaN if it is blank, or None if it holds words.

    ``decimal_comma`` settles only what 1,234 means. 50% is 0.5.
    """
    try:
        return float(cell)
    except ValueError:
        return _spelt(cell[:200], decimal_comma)


@lru_cache(maxsize=4096)  # a column of words repeats a few of them
def _spelt(cell: str, decimal_comma: bool) -> float | None:
    cell = unicodedata.normalize("NFKC", cell.replace("º", "°")).strip().lower()
    if cell in _BLANKS:
        return math.nan
    if len(cell) > 50 or cell[0].isalpha():
        return None
    # Fortran drops the E before an exponent of three digits.
    spelt = _SPELT.fullmatch(re.sub(r"(?<=\d{5})(?=[-+]\d{3}$)", "e", cell))
    if not spelt:
        return None
    sign, digits, exponent, unit = spelt.groups("")
    grouped = _GROUPED.fullmatch(digits)
    if grouped and not (digits.count(grouped[1]) == 1 and _is_point(grouped, decimal_comma)):
        digits = digits.replace(grouped[1], "")
    try:
        value = float(f"{sign}{digits.replace(',', '.')}e{exponent or 0}")
    except ValueError:
        return None
    return value / 100 if "%" in unit else value


def _is_point(grouped: re.Match[str], decimal_comma: bool) -> bool:
    """Return whether the one mark before three digits is the decimal point after all."""
    return grouped[2] is None and (grouped[1] == "." or (grouped[1] == "," and decimal_comma))
