"""The one header parser: what a header says of its column's quantity, unit and sense.

Every upload reads its headers through `heading`, so that a header means the same in all of them.
"""

import re
from collections.abc import Collection
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal

from . import units
from .synonyms import FILLER, NAMES, QUALIFIERS, TERMS, in_english, words
from .units import Unit

Scale = Literal["db", "power", "field"]
Sense = Literal["power", "field"]
DIPOLE_DBI = 2.15
LEVELS = ("loss", "power", "field", "level")
ANGLE_HEADERS = ("angle (deg)", "angle (rad)", "sin θ")
LEVEL_HEADERS = ("level (dB)", "loss (dB)", "amplitude (linear)", "power (linear)")
COMPLEX_HEADERS = ("phase (deg)", "phase (rad)", "real", "imag")
INDICES = ("element", "port", "beam", "sample", "row", "column", "count")
AXIS_OF_TERM = {
    **{"theta": "theta", "polar": "theta", "phi": "phi", "ph": "phi"},
    **{"elevation": "elevation", "azimuth": "azimuth", "turntable": "angle"},
}

_NAME_OF = {word: name for name, spelt in NAMES.items() for word in spelt.split()}
_QUALIFIER_OF = {word: name for name, spelt in QUALIFIERS.items() for word in spelt.split()}
_TERMS_OF = {
    word: tuple(term for term, spelt in TERMS.items() if word in spelt.split())
    for word in " ".join(TERMS.values()).split()
}
_ALSO_WORDS = frozenset({"in", "a", "w", "m", "s", "b", "ma", "ms", "period", "mil", "f0"})
"""These are units only as a header's last word, or in brackets."""
_ALSO_VERTICAL = frozenset({"v", "pv"})
"""These are volts only in brackets or after a slash: "Gain V" is a vertical polarisation."""
_NAME_BY_DIMENSION = {"angle": "angle", "frequency": "frequency", "time": "time"}
_COUNTED_DOWN = r"(?<=[(\[])-dB\b|\bdB (?:down|below|under)\b"
_FACTOR = re.compile(
    r"(?<![\w.,=])(?:0[.,]0*1|1/10+|1e-?\d+|10\^-?\d+)"
    r"(?= ?(?:dB|°|deg|[mk]?[VW]|mm)[a-z]{0,4}[)\]])"
    r"|(?:[×*/]|(?<![a-z])x) ?(?:10+|0[.,]0*1)(?![\d.,]| ?\*? ?log| ?[kmg]?hz)",
    re.I,
)
_BARE = {"a": "field", "v": "field", "w": "field", "p": "power", "t": "time"}
_PHRASES = {
    r"[$\w]+ ?= ?(?:'[^']*'|[-+]?[\d.]+ ?(?i:deg\b|°|[kmgt]?hz\b))": " ",  # a fixed condition
    # HFSS's quantities are linear unless they are inside dB().
    r"^(?i:abs|mag|normalize)(?=\(\w*(?:Gain|Dir|rE)[A-Z])": "linear ",
    r"\brE(?![a-z])|\|[EH]\|": " field ",
    r"(?i)(?<![a-z])r?e[ _]?(theta|θ|phi|φ|total|abs|[xyz])(?![a-z])": r" field \1 ",
    r"(?i)(?<![a-z])e_?th(?![a-z])": " field theta ",
    r"(?i)(?<![a-z])e_?ph(?![a-z])": " field phi ",
    r"(?i)\bc?ang_(deg|rad)(?:_val)?(?=\()": r" phase \1 ",  # HFSS's functions
    r"(?i)(?<![a-z])far[ _-]?field": " pattern ",
    r"(?i)L3X(?![a-z])": " ludwigx ",
    r"(?i)L3Y(?![a-z])": " ludwigy ",
    r"(?i)(?<![a-z])x[ _-]pol": " xpol ",
    r"(?i)(?<![a-z])ax(?:ial|\.)? ?ratio": " axialratio ",
    r"(?i)polari[sz]ation ?ratio": " polarisationratio ",
    r"(?i)(?<![a-z])s\(?(\d), ?(\d)\)?": r" s\1\2 ",
    r"(?i)array[ _]?port": "element",
    r"(?i)^\W*on[ _-]?time(?![a-z])": "duration",
    r"(?i)duty[ _-]?cycle": "duty",  # and not the unit of phase
    r"(?i)per cent": "%",
}
"""Spellings of several words, or of none, as words that `synonyms` knows."""


@dataclass(frozen=True)
class Heading:
    """What one header says."""

    name: str = ""
    """The quantity: a key of `NAMES`, or empty if nothing says."""
    unit: Unit | None = None
    names: tuple[str, ...] = ()
    """All the quantities that it mentions, by precedence."""
    qualifiers: frozenset[str] = frozenset()
    unknown: tuple[str, ...] = ()
    """The words that name no quantity, qualifier or unit. See `unexplained`."""
    decade: int | None = None
    """10 or 20, if it says that its decibels are that many times a logarithm."""
    terms: tuple[str, ...] = ()
    """The keys of `TERMS` and of `NAMES` that it mentions, in the order of its words."""
    sense: Sense | None = None
    """Whether its words speak of a power or of a field, whatever its unit."""

    @property
    def is_linear(self) -> bool:
        """Return whether the header says "linear", or gives a fraction or a percentage."""
        return "linear" in self.qualifiers or self.measures("ratio")

    @property
    def scale(self) -> Scale | None:
        """Return how a level's numbers are to be read, or None if the header leaves that open."""
        if self.unit and self.unit.dimension in units.SCALES:
            return units.SCALES[self.unit.dimension]
        if self.is_linear:
            return self.sense
        return "db" if self.mentions("usually dB") and not self.unit else None

    @property
    def db_factor(self) -> float:
        """Return the factor that turns these decibels into a level.

        10 log of a field is half the level, and 20 log of a power is twice the level.
        """
        return {("field", 10): 2, ("power", 20): 0.5}.get((self.sense or "", self.decade or 0), 1)

    @property
    def db_offset(self) -> float:
        """Return the dB to add to the column, which turn a gain in dBd into one in dBi."""
        return DIPOLE_DBI if self.measures("dipole gain") else 0.0

    @property
    def axis(self) -> str:
        """Return the angle that the header names: theta, phi, elevation, azimuth, "angle" or ""."""
        named = (axis for term, axis in AXIS_OF_TERM.items() if self.mentions(term))
        return next(named, "angle" if "angle" in self.names else "")

    def measures(self, dimension: str) -> bool:
        """Return whether the header states a unit of this dimension."""
        return self.unit is not None and self.unit.dimension == dimension

    def mentions(self, *terms: str) -> bool:
        """Return whether the header mentions any of these `TERMS` or `NAMES`."""
        return not set(terms).isdisjoint(self.terms)

    def unexplained(self, expected: Collection[str] = ()) -> tuple[str, ...]:
        """Return the header's words that mean nothing to a reader which expects these `TERMS`."""
        return tuple(
            word for word in self.unknown if set(_TERMS_OF.get(word, ())).isdisjoint(expected)
        )


@lru_cache(maxsize=4096)
def heading(header: str) -> Heading:
    """Parse a header such as "Insertion loss (dB)", "Abs(E)[dB(V/m)]" or "PhaseDeg"."""
    text = _FACTOR.sub(" ", in_english(header[:300]))
    for phrase, plain in _PHRASES.items():
        text = re.sub(phrase, plain, text)
    text = plain_units(text)
    decade = re.search(r"(?i)\bdb ?([12]0)(?!\d)|\b([12]0) ?\*? ?log", text)
    text = re.sub(r"(?i)(?<=\bdb) ?[12]0(?!\d)|\b[12]0 ?\*? ?log(10)?", " db ", text)
    spelt = _words(text)
    names = {_NAME_OF[word] for word in spelt if word in _NAME_OF}
    qualifiers, unknown, terms = set(), [], list[str]()
    unit: Unit | None = None
    bracketed = {word for part in re.findall(r"[\[(]([^\])]*)", text) for word in words(part)}
    marked = {*bracketed, *words("".join(re.findall(r"(?:/|\bin )\s*(\w+)\s*$", text)))}
    for place, word in enumerate(spelt):
        found = _unit(word) if word in marked else _unmarked_unit(spelt, place, names)
        terms += _terms(word, is_first=place == 0)
        if word in _NAME_OF:
            continue
        if found:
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
    has_axis = not AXIS_OF_TERM.keys().isdisjoint(terms)
    name = _name(ordered, unit, has_axis)
    if not name and has_axis and not any(map(str.isdigit, spelt)):  # "Phi 90" heads a cut
        name = "angle"
    if not name and spelt and not unknown:
        name = _BARE.get(spelt[0], "")
    times = int(decade[1] or decade[2]) if decade else None
    sense = _sense(name, spelt, terms)
    return Heading(
        name, unit, ordered, frozenset(qualifiers), tuple(unknown), times, tuple(terms), sense
    )


def _terms(word: str, is_first: bool) -> list[str]:
    """Return a word's terms. A lone letter has some only as the first word, except H and V."""
    found = list(_TERMS_OF.get(word, ())) if len(word) > 1 or is_first else []
    others = _NAME_OF.get(word), {"h": "horizontal", "v": "vertical"}.get(word)
    return [*found, *filter(None, others)]


def _unmarked_unit(spelt: list[str], place: int, names: set[str]) -> Unit | None:
    """Return the unit that a word outside brackets names, unless it is likelier to be no unit."""
    word, found = spelt[place], _unit(spelt[place])
    is_last = 0 < place == len(spelt) - 1 and "phase" not in names
    if not found or word in _ALSO_VERTICAL or (word in _ALSO_WORDS and not is_last):
        return None
    if found.dimension == "field":  # "Current A" is in amperes, but "Trace A" is not
        return found if word not in _ALSO_WORDS or "field" in names else None
    is_label = word in _ALSO_WORDS or (place > 0 and spelt[place - 1].isdigit())
    fits_a_level = found.dimension in (*units.SCALES, "angle", "ratio")
    # "Gain at 3 m" is not in metres.
    return None if is_label and names & {*LEVELS} and not fits_a_level else found


def _unit(word: str) -> Unit | None:
    """Return the unit that a word names. dBFS, dBr and their like are all plain decibels."""
    return units.find(word) or (units.find("dB") if re.fullmatch(r"db\w{1,3}", word) else None)


def _sense(name: str, spelt: list[str], terms: list[str]) -> Sense | None:
    """Return whether the words speak of a power or of a field.

    A gain is a ratio of powers, and so is its "magnitude", but a "voltage gain" is not.
    """
    if name == "power":
        return "power"
    fields = [word for word in spelt if _NAME_OF.get(word) == "field"]
    if "gain" in terms and all("modulus" in _TERMS_OF.get(word, ()) for word in fields):
        return "power" if name != "loss" else None
    return "field" if name in ("field", "real", "imag") else None


def stated_factor(header: str) -> str:
    """Return the power of ten beside a unit, as in "Gain (0.1 dB)": a scale or a resolution."""
    found = _FACTOR.search(header[:300])
    return found[0] if found else ""


def plain_units(text: str) -> str:
    """Rewrite each compound unit as one word, such as dB(µV/m) as dBuV and sin(θ) as sin."""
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
    """Split a header into words. PhaseDeg and port3 are two each, but dBm, GHz and S21 are one."""
    text = re.sub(r"(?<=[a-z]{2})(?=[A-Z]|dB)", " ", text)
    return words(re.sub(r"(?<=[A-Za-z]{2})(?=\d)|\b(?=[a-eg-rt-z]\d)(.)", r"\1 ", text))


def _name(names: tuple[str, ...], unit: Unit | None, has_axis: bool) -> str:
    """Return the column's quantity. Its unit can settle that: "S21 (deg)" is a phase."""
    first, dimension = names[0] if names else "", unit.dimension if unit else ""
    if dimension == "angle" and unit and unit.symbol != units.SINE and first in LEVELS:
        return "angle" if "angle" in names and first == "level" else "phase"
    if first == "field" and "angle" in names and not unit and not has_axis:  # "S21 ang"
        return "phase"
    if dimension in units.SCALES and first not in (*LEVELS, "real", "imag"):
        return "level"
    if first in ("", *INDICES, "position") and dimension in _NAME_BY_DIMENSION:
        return _NAME_BY_DIMENSION[dimension]
    place = next((name for name in names if name in ("x", "y", "z", "position")), "")
    if first in ("", *INDICES) and (place or dimension == "length"):
        return place or "position"
    return first
