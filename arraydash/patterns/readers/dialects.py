"""Tools that write ordinary tables with habits of their own: HFSS, CST, FEKO and chambers."""

import re
import unicodedata
from collections import Counter
from dataclasses import replace

import numpy as np

from ...inputs.header_parser import heading
from ...inputs.synonyms import words
from ...inputs.tables import Table
from ...inputs.units import SINE
from ..series import NoPatternError
from ..stated import FREQUENCY, NUMBER, frequency_label, frequency_unit, to_float
from .labels import meaning

_HFSS = re.compile(r"(Gain|Dir|\brE)(Total|Theta|Phi|[LR]HCP|L3[XY]|[XYZ])(?![a-z])")
_HFSS_ANY_CASE = re.compile(
    r"\b(realized)?(gain|dir|re)(total|theta|phi|[lr]hcp|l3[xy])(?![a-z])", re.IGNORECASE
)
_CST_PART = re.compile(r"(?i)\s*[\[(]Real(?: Part)?[\])]")  # of a result that is real anyway
_REPEAT = re.compile(r"(?<=[)\w])_\d+(?= (?:\[[^\]]*\] )?- .*=)")  # a second trace of one quantity


def standardised(table: Table, column: str | None = None) -> tuple[Table, str]:
    """Return the table with headers that state what its tool only implies, and its format.

    ``column`` is the one that the user asks for.
    """
    table = _renamed(table, [_in_usual_case(header) for header in table.headers])
    table = _with_frequency_headers(_with_upper_header(_with_upper_rows(_in_degrees(table))))
    text, caption = " ".join(table.headers), "\n".join(table.caption)
    if re.search(r"IWave(Phi|Theta)|RCS", text):
        raise NoPatternError(f"{table.name} holds scattered fields, not an antenna's pattern.")
    if _HFSS.search(text):
        if not re.search(r"_\d+\b", column or ""):
            table = _renamed(table, [_REPEAT.sub("", header) for header in table.headers])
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
    """Respell HFSS's names in its own mix of cases, which alone parts their words."""

    def respelt(found: re.Match[str]) -> str:
        realized, kind, part = found.groups("")
        part = part.capitalize() if part.lower() in ("total", "theta", "phi") else part.upper()
        return realized.capitalize() + ("rE" if kind.lower() == "re" else kind.capitalize()) + part

    header = unicodedata.normalize("NFKC", header.replace("º", "°"))
    return _HFSS_ANY_CASE.sub(respelt, header)


def _renamed(table: Table, headers: list[str]) -> Table:
    return replace(table, headers=tuple(headers))


def _linear(table: Table, is_linear: list[bool]) -> Table:
    """Add "linear" to these columns' headers, unless negative numbers show that they are in dB."""
    return _renamed(
        table,
        [
            f"linear {header}" if linear and not (column < 0).any() else header
            for header, linear, column in zip(table.headers, is_linear, table.values.T, strict=True)
        ],
    )


def _hfss(table: Table) -> Table:
    """Mark each HFSS quantity that is not inside dB() as linear."""
    return _linear(
        table, [bool(re.match(rf"(?![dD][bB])\w*{_HFSS.pattern}", h)) for h in table.headers]
    )


def _cst(table: Table) -> Table:
    """Give CST's components the quantity's name, which only the total's header has."""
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
    """Head POSTFEKO's traces, which are named after their requests and have no unit if linear."""
    is_bare = [not re.search(r"\[\w", header) for header in table.headers]
    kind = "field" if re.search(r"E-?field|\[\w?V", " ".join(table.caption)) else "gain"
    named = [f"{kind} {h}" if bare else h for h, bare in zip(table.headers, is_bare, strict=True)]
    return _linear(_renamed(table, named), is_bare)


def _level_and_phase(table: Table) -> Table | None:
    """Return the table headed anew if each frequency stands over a level and a phase, or None."""
    headings = re.split(r"[\s,;]+", table.caption[-1].strip(" \t,;")) if table.caption else []
    names = [heading for heading in headings if not re.fullmatch(NUMBER, heading)]
    numbers = headings[len(names) :]
    if not names or not numbers or table.values.shape[1] != len(names) + 2 * len(numbers):
        return None
    if not all(re.fullmatch(NUMBER, text) for text in numbers):
        return None
    pairs = [(f"Level f={frequency_label(to_float(text), '')}", "phase") for text in numbers]
    return _renamed(table, names + [header for pair in pairs for header in pair])


def _in_degrees(table: Table) -> Table:
    """Convert angles in any unit to degrees, except radians, which stay open to choice."""
    for column, header in enumerate(table.headers):
        unit = heading(header).unit
        if unit and unit.dimension == "angle" and unit.symbol not in ("°", "rad", SINE):
            values, headers = table.values.copy(), list(table.headers)
            values[:, column] = values[:, column].clip(-1e9, 1e9) * (unit.size or 1)
            headers[column] = f"{header} [deg]"
            table = replace(table, headers=tuple(headers), values=values)
    return _from_sines(table)


def _from_sines(table: Table) -> Table:
    """Convert sin θ or u to θ, or u and v to θ and φ. Beside true angles they are ignored."""
    said = [heading(header).unit for header in table.headers]
    sines = [i for i, unit in enumerate(said) if unit and unit.symbol == SINE]
    if not sines:
        return table
    headers, values = list(table.headers), table.values.copy()
    other = next((i for i, header in enumerate(headers) if header.strip().lower() == "v"), None)
    if any(meaning(h).role == "angle" for i, h in enumerate(headers) if i not in sines):
        return _renamed(
            table, ["ignore" if i in sines and len(h) > 1 else h for i, h in enumerate(headers)]
        )
    sine = values[:, sines[0]].clip(-9, 9)
    if other is not None and headers[sines[0]].strip().lower() == "u":
        across = values[:, other].clip(-9, 9)
        headers[other], values[:, other] = "phi (deg)", np.degrees(np.arctan2(across, sine))
        sine = np.hypot(sine, across)
    is_visible = np.abs(sine) <= 1 + 1e-9
    if is_visible.mean() < 0.3:
        raise NoPatternError(
            f"{table.name}: {headers[sines[0]][:40]} is headed as a sine, but passes 1. Give it "
            "the unit of its angles."
        )
    values[:, sines[0]] = np.where(is_visible, np.degrees(np.arcsin(sine.clip(-1, 1))), np.nan)
    headers[sines[0]] = "theta (deg)"
    return replace(table, headers=tuple(headers), values=values)


def _with_upper_rows(table: Table) -> Table:
    """Join a row of frequencies or polarisations above the header to the headers under it."""
    headers = list(table.headers)
    under = [i for i, h in enumerate(headers) if meaning(h).role not in ("angle", "frequency")]
    for line in table.caption[-4:-1] if under else ():
        cells = [cell.strip(' "') for cell in re.split(r"[\t;,]", line) if cell.strip(' "')]
        upper = [f"{value} {unit}" for value, unit in FREQUENCY.findall(line)]
        label = meaning(cells[0]).role if cells else ""
        if label == "frequency" and all(re.fullmatch(NUMBER, cell) for cell in cells[1:]):
            upper = [f"f={frequency_label(to_float(c), frequency_unit(line))}" for c in cells[1:]]
        elif label == "polarisation":
            upper = [f"{cell} pol" for cell in cells[1:]]
        elif re.search(r"(?i)hz\s*(to|-|~|\.\.)|start|stop|bw|span", line):
            continue
        if len(upper) > 1 and len(under) % len(upper) == 0:
            for place, column in enumerate(under):
                headers[column] += f" {upper[place * len(upper) // len(under)]}"
            table = replace(table, caption=tuple(text for text in table.caption if text != line))
    return _renamed(table, headers)


def _with_upper_header(table: Table) -> Table:
    """Join merged cells, such as a frequency or a plane, to the repeated headers under them."""
    repeats = max(Counter(table.headers).values(), default=0)
    if repeats < 2 or len(table.caption) < 2:
        return table
    upper = [cell.strip(' "') for cell in re.split(r"[\t;,]", table.caption[-2]) if cell.strip()]
    if len(upper) != repeats:
        return table
    total, seen, headers = Counter(table.headers), Counter[str](), []
    for header in table.headers:
        is_repeated = total[header] == repeats
        is_angle = meaning(header).role == "angle"
        headers.append(
            f"{header} {upper[seen[header]]}" if is_repeated and not is_angle else header
        )
        seen[header] += 1
    return _renamed(table, headers)


def _with_frequency_headers(table: Table) -> Table:
    """Take a bare number over a column as its frequency, or as its plane if they start at 0."""
    bare = {h: to_float(h.rstrip("°")) for h in table.headers if re.fullmatch(f"{NUMBER}°?", h)}
    if not bare:
        return table
    unit = frequency_unit(" ".join(table.caption[-3:]))
    if min(bare.values()) <= 0 or "°" in "".join(bare):
        fixed = "theta" if heading(table.headers[0]).axis in ("phi", "azimuth") else "phi"
        names = {header: f"{fixed}={value:g}" for header, value in bare.items()}
    else:
        names = {header: f"f={frequency_label(value, unit)}" for header, value in bare.items()}
    return _renamed(table, [names.get(header, header) for header in table.headers])
