"""A number as a person types it: with a decimal comma, a true minus sign, or a unit."""

import re
import unicodedata

from ..errors import InputError, shown
from . import units
from .text import number, plain_marks
from .units import SizeOf

_LONGEST = 100
_DIGITS = r"[.,]?\d(?:[\d.,']| (?=\d{3}(?!\d)))*(?:[eE][-+]?\d+)?"
_QUANTITY = re.compile(rf"±? ?([-+]? ?{_DIGITS}) ?(.*)")
_THOUSANDS_OR_NOT = re.compile(r"[-+]? ?[1-9]\d{0,2},\d{3}")
_ONE_OR_TWO = re.compile(r"[-+]?\d+,\d+( ?\D*)")
_STARTS_A_NUMBER = r"(?=[-+]?[.,]?\d)"


def read(text: str, unit: str, size_of: SizeOf, *, whole: bool = False) -> float:
    """The quantity in ``unit``, or raise `InputError`. Nothing of the text is passed over.

    Only where it must be ``whole`` is 1,000 sure to be a thousand.
    """
    found = _QUANTITY.fullmatch(_tidy(text)) if len(text) <= _LONGEST else None
    value = number(found[1], decimal_comma=not whole) if found else None
    if found is None or value is None:
        raise InputError("must be a number, perhaps with a unit")
    if not whole and _THOUSANDS_OR_NOT.fullmatch(found[1]):
        either = (found[1].replace(",", mark) for mark in (".", ""))
        raise InputError("could be {} or {}. Write one of those".format(*either))
    given, wanted = units.find(found[2] or unit), units.find(unit)
    if given is None:
        raise InputError(f"{shown(found[2])} is not a unit that is known")
    assert wanted, f"{unit} is missing from the vocabulary"
    return units.convert(value, given, wanted, size_of)


def entries(text: str, *, wary: bool = False) -> list[str]:
    """The entries of a list. A unit at its end serves for all that have none.

    A comma between digits parts two entries, unless a space or a semicolon does that elsewhere.
    A lone 9,4 is then two numbers, which a ``wary`` reading refuses to assume.
    """
    text = _tidy(text).strip("[] ,;")
    if (lone := _ONE_OR_TWO.fullmatch(text)) and (wary or lone[1]):
        either = (text.replace(",", mark) for mark in (".", ", "))
        raise InputError("could be {} or {}. Write one of those".format(*either))
    found = re.split(rf" ?; ?| ?, |,(?=[-+])|(?<![-+]) {_STARTS_A_NUMBER}", text)
    if len(found) == 1 or "." in text or any(each.count(",") > 1 for each in found):
        found = [piece for each in found for piece in each.split(",")]
    found = [each.strip() for each in found if each.strip()]
    last = _QUANTITY.fullmatch(found[-1]) if found else None
    unit = last[2] if last else ""
    return [f"{each} {unit}".strip() if each[-1].isdigit() else each for each in found]


def _tidy(text: str) -> str:
    # Not NFKC as a whole, which would read 10² as 102.
    text = "".join(
        each if unicodedata.category(each) == "No" else unicodedata.normalize("NFKC", each)
        for each in plain_marks(text).replace("º", "°")
    )
    return " ".join(text.split())
