"""The header of a table: finding it above the numbers, and matching its names."""

import re
from collections.abc import Iterator, Sequence

from . import units
from .sheets import COMMENT, Sheet, split
from .synonyms import QUALIFIERS, words

_BRACKETED = r"(?:\[[^\]]*\]|\([^)]*\))"
# A name and the brackets that belong to it, as in: Abs(Phi  )[dB    ] or "Theta"[deg].
_NAME_AND_UNIT = re.compile(rf'(?:"[^"]*"|[^\s\[("]+)(?:\s*{_BRACKETED}|\s+/\s+\S+)*')
# A line such as "Frequency 2.4 GHz" is no header, even if it has as many words as one.
_SETTING = re.compile(r"\w+ ?[:=]( |$)|(freq\w*|phi) [-+]?[\d.,]+ ?([kmg]?hz|deg|°)?$", re.I)


def match(headers: Sequence[str], names: Sequence[str]) -> int | None:
    """Return the index of the header that is one of the names, or None.

    The name may stand with a unit. Failing that, a header that starts with the name will do.
    """
    have = [words(header) for header in headers]
    wanted = [name for name in map(words, names) if name]
    for tests in ((_is_same, _adds_unit, _lacks_unit), (_starts_with,)):
        for name in wanted:
            for test in tests:
                for index, header in enumerate(have):
                    if test(header, name):
                        return index
    return None


def _are_units(spelt: Sequence[str]) -> bool:
    """Return whether every word is a unit. A lone "a" is likelier a column's name than amperes."""
    return all(
        (units.find(word) and word not in ("a", "period")) or word in QUALIFIERS["linear"].split()
        for word in spelt
    )


def _is_same(header: list[str], name: list[str]) -> bool:
    return "".join(header) == "".join(name)


def _starts_with(header: list[str], name: list[str]) -> bool:
    return header[: len(name)] == name


def _adds_unit(header: list[str], name: list[str]) -> bool:
    return _starts_with(header, name) and _are_units(header[len(name) :])


def _lacks_unit(header: list[str], name: list[str]) -> bool:
    return bool(header) and _adds_unit(name, header)


def find_header(sheet: Sheet, above: Sequence[int], columns: Sequence[int]) -> list[str]:
    """Return the names of ``columns`` from the rows above them, or nothing if there are none.

    A row of units under the names is joined to them.
    """
    rows = sorted(above[-6:], key=lambda row: (bool(COMMENT.match(sheet.texts[row])), -row))
    unit_row: list[str] = []
    for row in rows:
        splits = list(_splits(sheet, row, columns))
        if not unit_row and splits and all(_are_units(words(cell)) for cell in splits[0]):
            unit_row = splits[0]
            continue
        for cells in splits:
            if _names(cells, columns):
                unit_row += [""] * len(cells)
                return [
                    f"{cell} [{unit.strip('[]()')}]" if unit else cell
                    for cell, unit in zip(cells, unit_row, strict=False)
                ]
    return unit_row if _names(unit_row, columns) else []


def _names(cells: list[str], columns: Sequence[int]) -> bool:
    """Return whether each column has a name.

    Scripts leave the column of row numbers without one.
    """
    filled = [cell for cell in cells if cell]
    if filled and _SETTING.match(" ".join(filled)):
        return False
    named = [column < len(cells) and bool(cells[column]) for column in columns]
    return all(named) or (all(named[1:]) and sum(map(bool, cells)) > 1)


def _splits(sheet: Sheet, row: int, columns: Sequence[int]) -> Iterator[list[str]]:
    """Yield the ways to split a row that could head these columns, the likeliest first."""
    text, width = sheet.texts[row], columns[-1] + 1
    comment = COMMENT.match(text)
    bare = '"' * comment[0].count('"') + text[comment.end() :] if comment else text
    if sheet.separator != " " and (sheet.separator[0] in bare or width == 1):
        cells = [cell.strip() for cell in split(bare, sheet.separator)]
        is_remark = any(cells[width + 1 :]) or re.search("[:=]", "".join(cells[:1]))
        if not (comment and is_remark):
            yield cells
        return
    if len(text) > 5000 or (comment and re.search("[:=]", text)):
        return
    ways = [_NAME_AND_UNIT.findall(bare), re.split(r"\s{2,}|\t", bare.strip())]
    ways += [
        re.findall(r"[^\s\])][^\])]*[\])]?", bare),
        re.findall(r"\S+(?: dB\w?| Pha\w*)?", bare),
    ]
    ways += [split(bare, mark) for mark in " ,;"] + [text.split()]
    for cells in [way for way in ways if len(way) == width] or ways[:1]:
        # With spaces alone a title looks like a header, so a header may not be much wider.
        if len(cells) == width or (len(cells) == width + 1 and "_" in text):
            yield [cell.replace('"', "").strip() for cell in cells]
