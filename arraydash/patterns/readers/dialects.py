"""Tools that write ordinary tables with habits of their own: HFSS, CST, FEKO and chambers."""

import re
import unicodedata
from collections import Counter
from dataclasses import replace

from ...inputs.lexicon import words
from ...inputs.tables import Table
from ..series import NoPatternError
from ..stated import NUMBER, frequency_label, frequency_unit, to_float

_HFSS = re.compile(r"(Gain|Dir|\brE)(Total|Theta|Phi|[LR]HCP|L3[XY]|[XYZ])(?![a-z])")
_HFSS_ANY_CASE = re.compile(
    r"\b(realized)?(gain|dir|re)(total|theta|phi|[lr]hcp|l3[xy])(?![a-z])", re.IGNORECASE
)
_CST_PART = re.compile(r"(?i)\s*[\[(]Real(?: Part)?[\])]")  # of a result that is real anyway
_UNITS = re.compile(r"db[imd]?|[kmg]?hz|deg|rad|°|[mu]?[vw]", re.IGNORECASE)


def standardised(table: Table) -> tuple[Table, str]:
    """The table with headers that say all that its tool leaves implied, and its format."""
    table = _renamed(table, [_in_usual_case(header) for header in table.headers])
    table = _with_frequency_headers(_with_upper_header(_with_unit_columns(table)))
    text, caption = " ".join(table.headers), "\n".join(table.caption)
    if re.search(r"IWave(Phi|Theta)|RCS", text):
        raise NoPatternError(f"{table.name} holds scattered fields, not an antenna's pattern.")
    if _HFSS.search(text):
        return _hfss(table), "hfss-csv-wide" if "=" in text else "hfss-csv-long"
    if re.search(r"Abs\(", text) and "[deg.]" in text:
        return _cst(table), "cst-txt"
    if re.search(r'#\s*Parameters\s*=|#"\w+ / ', caption) or "/ Degree" in text:
        return _renamed(table, [_CST_PART.sub("", h) for h in table.headers]), "cst-plot"
    if table.headers and re.search(r'"(Theta|Phi)"\s*\[deg\]', caption):
        return _feko_graph(table), "feko-graph"
    if paired := _level_and_phase(table):
        return paired, "chamber-txt"
    return table, "chamber-txt" if "axis" in words(text) else "plain-csv"


def _in_usual_case(header: str) -> str:
    """HFSS runs words together, so its names can only be parted in its own mix of cases."""

    def respelt(found: re.Match[str]) -> str:
        realized, kind, part = found.groups("")
        part = part.capitalize() if part.lower() in ("total", "theta", "phi") else part.upper()
        return realized.capitalize() + ("rE" if kind.lower() == "re" else kind.capitalize()) + part

    header = unicodedata.normalize("NFKC", header.replace("º", "°"))
    return _HFSS_ANY_CASE.sub(respelt, header)


def _renamed(table: Table, headers: list[str]) -> Table:
    return replace(table, headers=tuple(headers))


def _linear(table: Table, is_linear: list[bool]) -> Table:
    """Says "linear" over these columns, unless negative numbers show that they are dB."""
    return _renamed(
        table,
        [
            f"linear {header}" if linear and not (column < 0).any() else header
            for header, linear, column in zip(table.headers, is_linear, table.values.T, strict=True)
        ],
    )


def _hfss(table: Table) -> Table:
    """A quantity that is not inside dB() is linear."""
    return _linear(
        table, [bool(re.match(rf"(?![dD][bB])\w*{_HFSS.pattern}", h)) for h in table.headers]
    )


def _cst(table: Table) -> Table:
    """The third column names the quantity. The components after it only name themselves."""
    total = re.search(r"Abs\(([^)]*)\)", " ".join(table.headers))
    kind = total[1].strip(" .") if total else ""
    name = {"Dir": "Directivity", "Grlz": "Realized gain", "E": "Field", "H": "Field"}.get(
        kind, kind
    )
    headers = []
    for header in table.headers:
        found = re.fullmatch(r"Abs\(([^)]*)\)\s*\[([^\]]*)\]", header)
        if found:
            part, unit = found[1].strip(" ."), found[2].strip()
            if not unit.startswith("dB"):
                unit = "linear" if name == "Field" or "W" not in unit else "linear power"
            header = f"{name} {'' if part == kind else part} [{unit}]"
        headers.append(header)
    return _renamed(table, headers)


def _feko_graph(table: Table) -> Table:
    """POSTFEKO names a trace after its request, and gives a linear gain no unit."""
    is_bare = [not re.search(r"\[\w", header) for header in table.headers]
    kind = "field" if re.search(r"E-?field|\[\w?V", " ".join(table.caption)) else "gain"
    named = [f"{kind} {h}" if bare else h for h, bare in zip(table.headers, is_bare, strict=True)]
    return _linear(_renamed(table, named), is_bare)


def _level_and_phase(table: Table) -> Table | None:
    """One heading for each frequency, over two columns."""
    headings = re.split(r"[\s,;]+", table.caption[-1].strip(" \t,;")) if table.caption else []
    names = [heading for heading in headings if not re.fullmatch(NUMBER, heading)]
    numbers = headings[len(names) :]
    if not names or not numbers or table.values.shape[1] != len(names) + 2 * len(numbers):
        return None
    if not all(re.fullmatch(NUMBER, text) for text in numbers):
        return None
    pairs = [(f"Level f={frequency_label(to_float(text), '')}", "phase") for text in numbers]
    return _renamed(table, names + [header for pair in pairs for header in pair])


def _with_unit_columns(table: Table) -> Table:
    """A column that only repeats a unit belongs in the header before it."""
    headers = list(table.headers)
    for column, cells in table.labels.items():
        if headers and column and len(set(cells)) == 1 and _UNITS.fullmatch(cells[0]):
            headers[column - 1] += f" [{cells[0]}]"
    return _renamed(table, headers)


def _with_upper_header(table: Table) -> Table:
    """Repeated headers take their names from merged cells above: a frequency, a plane."""
    repeats = max(Counter(table.headers).values(), default=0)
    if repeats < 2 or len(table.caption) < 2:
        return table
    upper = [cell.strip(' "') for cell in re.split(r"[\t;,]", table.caption[-2]) if cell.strip()]
    if len(upper) != repeats:
        return table
    total, seen, headers = Counter(table.headers), Counter[str](), []
    for header in table.headers:
        is_repeated = total[header] == repeats
        is_angle = bool({"deg", "rad", "angle", "theta"} & {*words(header)})
        headers.append(
            f"{header} {upper[seen[header]]}" if is_repeated and not is_angle else header
        )
        seen[header] += 1
    return _renamed(table, headers)


def _with_frequency_headers(table: Table) -> Table:
    """A bare number over a column is a frequency, unless the numbers start at 0 as planes do."""
    bare = {h: to_float(h.rstrip("°")) for h in table.headers if re.fullmatch(f"{NUMBER}°?", h)}
    if not bare:
        return table
    unit = frequency_unit(" ".join(table.caption[-3:]))
    if min(bare.values()) <= 0 or "°" in "".join(bare):
        fixed = "theta" if {"phi", "azimuth"} & {*words(table.headers[0])} else "phi"
        names = {header: f"{fixed}={value:g}" for header, value in bare.items()}
    else:
        names = {header: f"f={frequency_label(value, unit)}" for header, value in bare.items()}
    return _renamed(table, [names.get(header, header) for header in table.headers])
