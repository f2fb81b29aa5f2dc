"""What a header says of its column: the quantity, its unit and its sense."""

import re
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal

from . import units
from .synonyms import FILLER, NAMES, QUALIFIERS, in_english, words
from .units import Unit

Scale = Literal["db", "power", "field"]
LEVELS = ("loss", "power", "field", "level")
ANGLE_HEADERS = ("angle (deg)", "angle (rad)", "sin θ")
LEVEL_HEADERS = ("level (dB)", "loss (dB)", "amplitude (linear)", "power (linear)")
COMPLEX_HEADERS = ("phase (deg)", "phase (rad)", "real", "imag")
INDICES = ("element", "port", "beam", "sample", "row", "column", "count")

_NAME_OF = {word: name for name, spelt in NAMES.items() for word in spelt.split()}
_QUALIFIER_OF = {word: name for name, spelt in QUALIFIERS.items() for word in spelt.split()}
_ALSO_WORDS = frozenset({"in", "a", "v", "w", "m", "s", "b", "ma", "ms", "period", "mil", "f0"})
"""Units only after a name, or in brackets."""
_NAME_BY_DIMENSION = {"angle": "angle", "frequency": "frequency", "time": "time"}
_COUNTED_DOWN = r"(?<=[(\[])-dB\b|\bdB (?:down|below|under)\b"
_FACTOR = re.compile(
    r"(?<![\w.,=])(?:0[.,]0*1|1/10+|1e-?\d+|10\^-?\d+)"
    r"(?= ?(?:dB|°|deg|[mk]?[VW]|mm)[a-z]{0,4}[)\]])"
    r"|(?:[×*/]|(?<![a-z])x) ?(?:10+|0[.,]0*1)(?![\d.,]| ?\*? ?log| ?[kmg]?hz)",
    re.I,
)
_BARE = {"a": "field", "v": "field", "w": "field", "p": "power", "t": "time"}


@dataclass(frozen=True)
class Heading:
    name: str = ""
    """A key of `NAMES`, or empty if nothing says."""
    unit: Unit | None = None
    names: tuple[str, ...] = ()
    """All that it mentions, by precedence."""
    qualifiers: frozenset[str] = frozenset()
    unknown: tuple[str, ...] = ()
    """The words that are not understood."""
    decade: int | None = None
    """10 or 20, if it says that its decibels are that many times a logarithm."""

    @property
    def scale(self) -> Scale | None:
        """Of a level, as far as its unit tells."""
        return units.SCALES.get(self.unit.dimension) if self.unit else None

    def measures(self, dimension: str) -> bool:
        return self.unit is not None and self.unit.dimension == dimension


@lru_cache(maxsize=4096)
def heading(header: str) -> Heading:
    """Such as "Insertion loss (dB)", "Abs(E)[dB(V/m)]", "PhaseDeg" or "sin_theta"."""
    text = plain_units(in_english(header[:300]))
    decade = re.search(r"(?i)\bdb ?([12]0)(?!\d)|\b([12]0) ?\*? ?log", text)
    text = re.sub(r"(?i)(?<=\bdb) ?[12]0(?!\d)|\b[12]0 ?\*? ?log(10)?", " db ", text)
    spelt = _words(re.sub(r"(?i)array[ _]?port", "element", text))
    bracketed = {word for part in re.findall(r"[\[(]([^\])]*)", text) for word in words(part)}
    names, qualifiers, unknown = set(), set(), []
    unit: Unit | None = None
    for place, word in enumerate(spelt):
        is_last = place == len(spelt) - 1 and place > 0 and "phase" not in names
        found = (
            units.find(word) if word not in _ALSO_WORDS or is_last or word in bracketed else None
        )
        if word in _NAME_OF:
            names.add(_NAME_OF[word])
        elif found:
            # dB(…) wraps a quantity whose own unit may follow.
            is_wrapped = (
                unit is not None and unit.symbol in ("dB", units.SINE) and not word.startswith("db")
            )
            unit = unit if is_wrapped and found.dimension != "angle" else found
        elif word in _QUALIFIER_OF:
            qualifiers.add(_QUALIFIER_OF[word])
        elif word not in FILLER and not word.isdigit() and (len(word) > 1 or word in bracketed):
            unknown.append(word)
    if spelt == ["u"]:
        unit = units.find(units.SINE)
    ordered = tuple(name for name in NAMES if name in names)
    name = _name(ordered, unit) or _BARE.get("".join(w for w in spelt[:1] if not unknown), "")
    times = int(decade[1] or decade[2]) if decade else None
    return Heading(name, unit, ordered, frozenset(qualifiers), tuple(unknown), times)


def stated_factor(header: str) -> str:
    """A power of ten beside the unit, as in "Gain (0.1 dB)". It may be a scale or a resolution."""
    found = _FACTOR.search(header[:300])
    return found[0] if found else ""


def plain_units(text: str) -> str:
    """With each compound as one word: dB(µV/m) as dBuV, W/m² as W, sin(θ) as sin, ^2 as power."""
    text = re.sub("[µμ](?=[VWAsm])", "u", text)
    text = re.sub(r"(?<=[VWA])/(?:m\^?[2²]?|sr|[kM]?Hz)(?!\w)|(?<=dBm)/[kM]?Hz", "", text)
    text = re.sub(r"(?i)\bdb ?\((u?[vwa]|m[vwa])\)", r"dB\1", text)
    text = re.sub(r"(?:\^|\*\*) ?2(?!\d)", " power ", text)
    text = re.sub(r"\b((?i:re|im|real|imag|abs|arg|mag))\([a-z]\)", r"\1", text)  # not a unit
    text = re.sub(r"(?i)(?:\bpi|π)[ *·]?rad\w*", "pirad", text)
    text = re.sub(rf"(?i){_COUNTED_DOWN}", " loss dB ", text)
    text = re.sub(r"(?i)\b(?:back|roll|fall)[ _-]?off\b", " loss ", text)
    text = re.sub(r"(?i)\bk_?[xy] ?/ ?k_?0?(?!\w)", " sin ", text)
    text = re.sub(r"(?i)\bf ?/ ?f[0₀c]\b", "frequency ratio", text)
    return re.sub(r"(?i)(?<![a-z])sine?[ _(]*(?:theta|θ|angle)(?![a-z])\)?", " sin ", text)


def _words(text: str) -> list[str]:
    """PhaseDeg and port3 are two words each, but dBm, GHz and S21 one."""
    text = re.sub(r"(?<=[a-z]{2})(?=[A-Z]|dB)", " ", text)
    return words(re.sub(r"(?<=[A-Za-z]{2})(?=\d)|\b(?=[a-eg-rt-z]\d)(.)", r"\1 ", text))


def _name(names: tuple[str, ...], unit: Unit | None) -> str:
    """The unit settles it where it can: "S21 (deg)" is a phase, "Beam (deg)" an angle."""
    first, dimension = names[0] if names else "", unit.dimension if unit else ""
    if dimension == "angle" and unit and unit.symbol != units.SINE and first in LEVELS:
        return "angle" if "angle" in names and first == "level" else "phase"
    if first == "field" and "angle" in names and not unit:  # "S21 ang"
        return "phase"
    if dimension in units.SCALES and first not in (*LEVELS, "real", "imag"):
        return "level"
    if first in ("", *INDICES, "position") and dimension in _NAME_BY_DIMENSION:
        return _NAME_BY_DIMENSION[dimension]
    place = next((name for name in names if name in ("x", "y", "z", "position")), "")
    if first in ("", *INDICES) and (place or dimension == "length"):
        return place or "position"
    return first
