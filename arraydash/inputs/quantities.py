"""A number as a person types it: with a decimal comma, a true minus sign, or a unit."""

import re
import unicodedata
from decimal import Decimal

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
_PLAIN = r"[-+]?(?:\d{1,12}(?:\.\d{1,12})?|\.\d{1,12})"
_ENDS = ("start", "step", "stop")
# A comma between digits might be a decimal mark, so no range starts or ends at one.
_RANGE = re.compile(
    r"(?<![\d.:+-])(?<!\d,(?=\d))"
    rf"(?:(?P<start1>{_PLAIN}) ?: ?(?P<step1>{_PLAIN}) ?: ?(?P<stop1>{_PLAIN})"
    rf"|(?P<start2>{_PLAIN}) to (?P<stop2>{_PLAIN}) (?:step|by|in steps of) (?P<step2>{_PLAIN}))"
    r"(?![\d.:]|,\d|[eE][-+]?\d)(?P<unit> ?[^\s\d,;\]+-]+)?"
)
_NO_RANGE = re.compile(r"\d ?(?::|\.\.|to )")
_LONGEST_RANGE = 10_000


def read(text: str, unit: str, size_of: SizeOf, *, whole: bool = False) -> float:
    """Return the typed quantity in ``unit``, or raise `InputError`. No part of it is ignored.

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
        raise InputError(f"{shown(found[2])} is not a known unit")
    assert wanted, f"{unit} is missing from the vocabulary"
    return units.convert(value, given, wanted, size_of)


def entries(text: str, *, wary: bool = False) -> list[str]:
    """Split a typed list into its entries. A unit at its end serves for all that have none.

    A comma between digits parts two entries, unless a space or a semicolon does that elsewhere.
    A lone 9,4 is then two numbers, which a ``wary`` reading refuses to assume. A range such as
    -60:15:60 (start, step, stop), or "-60 to 60 step 15", stands for all of its numbers.
    """
    text = _RANGE.sub(_expanded, _tidy(text)).strip("[] ,;")
    if _NO_RANGE.search(text):
        raise InputError("a range needs its start, step and stop, such as -60:15:60")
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


def is_range(entry: object) -> bool:
    """Return whether one entry of a list in a design file is text that is meant as a range."""
    return isinstance(entry, str) and bool(_NO_RANGE.search(_tidy(entry)))


def _expanded(found: re.Match[str]) -> str:
    """Write a range out as a list. Decimal arithmetic keeps the last number of 0:0.1:0.3."""
    start, step, stop = (Decimal(found[f"{name}1"] or found[f"{name}2"]) for name in _ENDS)
    if not step or (stop - start) * step < 0:
        raise InputError(f"a step of {step} never leads from {start} to {stop}")
    if (count := int((stop - start) / step) + 1) > _LONGEST_RANGE:
        raise InputError(f"the range has {count:,} entries, and the limit is {_LONGEST_RANGE:,}")
    unit = found["unit"] or ""
    return "; ".join(f"{start + n * step:f}{unit}" for n in range(count))


def _tidy(text: str) -> str:
    # Not NFKC as a whole, which would read 10² as 102.
    text = "".join(
        each if unicodedata.category(each) == "No" else unicodedata.normalize("NFKC", each)
        for each in plain_marks(text).replace("º", "°")
    )
    return " ".join(text.split())
