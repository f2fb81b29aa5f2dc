"""Numbers and frequencies that are stated in words: in a header, a caption or a choice."""

import re

from ..inputs.synonyms import words
from ..inputs.text import number

NUMBER = r"[-+]?(?:\d{1,20}(?:[.,]\d{0,20})?|\.\d{1,20})(?:[eE][-+]?0?\d{1,2})?"
"""Solvers on Windows write exponents of three digits: 1.0E+010."""
_HERTZ = {"hz": 1.0, "khz": 1e3, "mhz": 1e6, "ghz": 1e9, "thz": 1e12}
FREQUENCY = re.compile(rf"(?<![\d.])({NUMBER})[\s_,;(\[\"]{{0,4}}([kmgt]?hz)(?![a-z])", re.I)
_NAMED_FREQUENCY = re.compile(
    rf"\b(?:f|freq(?!uencies\W*\d+\b(?![.,]))\w*)\s*(?:[(\[]([kmgt]?hz)[)\]])?[\s:=,;]{{1,20}}({NUMBER})",
    re.I,
)
_HZ = rf"{NUMBER}[\s,;\"]{{0,4}}[kmgt]?hz"
_NOT_THE_FREQUENCY = re.compile(
    rf"\b(?:[rv]bw|if ?bw|bw|bandwidth|span|offset|step|start|stop|rate)\b[^\d\n]{{0,20}}{_HZ}"
    rf"|(?:\bfreq\w*[\s:=,;]{{1,20}})?"
    rf"(?<![\d.]){NUMBER} ?(?:[kmgt]?hz)?(?: to | - |-|\.\.+|~){_HZ}",
    re.I,
)


def to_float(text: str) -> float:
    """Return the value of text that matches `NUMBER`."""
    return number(text.rstrip(",")) or 0.0


def frequency_label(value: float, unit: str) -> str:
    """Return a frequency as text such as "2.4 GHz". A small number with no unit stays bare."""
    in_hz = float(value) * _HERTZ.get(unit.lower(), 1)
    if in_hz > 1e14:  # hertz under a heading of MHz
        in_hz = value
    if not unit and not in_hz >= 1e6:
        return f"{value:.9g}"
    name = next((name for name in ("GHz", "MHz", "kHz") if in_hz >= _HERTZ[name.lower()]), "Hz")
    return f"{in_hz / _HERTZ[name.lower()]:.9g} {name}"


def hertz(label: str) -> float:
    """Return the hertz in a `frequency_label`, to sort by, or 0 for any other text."""
    value, _, unit = label.partition(" ")
    return to_float(value) * _HERTZ.get(unit.lower(), 1) if re.fullmatch(NUMBER, value) else 0


def gigahertz(label: str) -> float | None:
    """Return the gigahertz in a `frequency_label`, or None if it has no unit."""
    return float(f"{hertz(label) / 1e9:.12g}") if " " in label and hertz(label) > 0 else None


def frequency_unit(text: str) -> str:
    """Return the first unit of frequency that the text names, in lower case, or ""."""
    return next((word for word in words(text) if word in _HERTZ), "")


def stated_frequency(text: str) -> str:
    """Return the last frequency that a text names, apart from ranges and instrument settings."""
    text = _NOT_THE_FREQUENCY.sub(" ", text)
    if found := FREQUENCY.findall(text):
        return frequency_label(to_float(found[-1][0]), found[-1][1])
    if found := _NAMED_FREQUENCY.findall(text):
        return frequency_label(to_float(found[-1][1]), found[-1][0])
    return ""
