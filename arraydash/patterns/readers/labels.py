"""A header's or a caption's part in a pattern: what was held fixed, and the column's role.

Quantity, unit and sense come from `heading`, as they do for every other upload.
"""

import re
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Literal

from ...inputs.header_parser import AXIS_OF_TERM, LEVELS, Heading, heading, plain_units
from ...inputs.synonyms import in_english, words
from ...inputs.units import SINE
from ..series import Quantity, Rank
from ..stated import FREQUENCY, NUMBER, stated_frequency, to_float

Role = Literal["angle", "frequency", "polarisation", "level", "phase", "other", "unknown"]

_FIXED_ANGLE = re.compile(
    rf"(?<![a-z])(phi|theta|φ|θ|azimuth|elevation)(?: angle ?=)?"
    rf"\s?[=:_ ]?\s?['\"]?({NUMBER})\s?(?:deg|°)?['\"]?",
    re.I,
)
_VARIABLE = re.compile(r"([$\w]{1,60})=('[^']*'|[^\s;,)}]+)")
_SOLVERS = re.compile(r"(?i)(?:gain|dir)[\W_]*(?:total|theta|phi|[lr]hcp|l3[xy])")
"""Solvers name an absolute gain by its polarisation, as in GainTotal, and give it no unit."""
_COMPONENTS = ("theta", "phi", "lhcp", "rhcp", "co", "cross", "ludwig x", "ludwig y")
_LINEAR = ("horizontal", "vertical")
"""These name planes as often as polarisations, so they count only beside "pol"."""
_EXPECTED = (
    *(*_COMPONENTS, *_LINEAR, *AXIS_OF_TERM),
    *("polarisation", "plane", "description", "statistic", "normalised"),
)


@dataclass(frozen=True)
class Conditions:
    """What a header or a caption says was held fixed."""

    frequency: str = ""
    angles: dict[str, float] = field(default_factory=dict)
    variation: tuple[str, ...] = ()
    rest: str = ""
    """The text without those conditions."""
    polarisation: str = ""


@dataclass(frozen=True)
class Meaning:
    """What a column of a pattern's table is, according to its header."""

    role: Role
    axis: str = ""
    """An angle's axis: theta, phi, elevation, azimuth, angle, or "" if only its unit tells."""
    radians: bool | None = None
    quantity: Quantity = field(default_factory=lambda: Quantity("Level", scale=None))
    conditions: Conditions = field(default_factory=Conditions)
    complex_part: str = ""
    gain: float = 1.0
    offset: float = 0.0
    """The file's numbers times ``gain``, plus ``offset``, are in the quantity's unit."""
    is_loss: bool = False
    unknown: tuple[str, ...] = ()
    """The words that are not understood."""


def conditions(text: str) -> Conditions:
    """Return the frequency, angles and design variables that a header or a caption fixes."""
    names = {"φ": "phi", "θ": "theta"}
    angles = {
        names.get(axis.lower(), axis.lower()): round(to_float(value), 6)
        for axis, value in _FIXED_ANGLE.findall(text)
    }
    rest = re.sub(r"\b(?:f|freq\w*)\s?=\s?'?[\d.e+]+\s?(?:[kmgt]?hz)?'?", "", text, flags=re.I)
    rest = FREQUENCY.sub("", _FIXED_ANGLE.sub("", rest))
    variation = tuple(f"{key}={value.strip(chr(39))}" for key, value in _VARIABLE.findall(rest))
    rest = re.sub(r"\[\s*\]|\([\s;,]*\)", "", _VARIABLE.sub("", rest))
    return Conditions(
        stated_frequency(text), angles, variation, " ".join(rest.split()).strip(" -_,@")
    )


def polarisation(text: str, *, is_certain: bool = True) -> str:
    """Return the component that a text names. ``is_certain`` says that it is a polarisation."""
    said = heading(text)
    if named := next(filter(said.mentions, _COMPONENTS), ""):
        return named.removeprefix("ludwig ")
    if said.mentions("electric field", "gain") or _is_volts(said):
        for axis in filter(said.mentions, "xyz"):
            return f"along {axis}"
    if said.mentions("polarisation") or (is_certain and not _is_volts(said)):
        return next(filter(said.mentions, _LINEAR), "")
    return ""


def captioned_polarisation(line: str) -> str:
    """Return the polarisation in a short caption such as "Polarisation: V" or "Total", or ""."""
    first = re.split(r"[,;\t]", re.sub(r"(?i)^\W*pol\w*\W*", "", line.strip(' \t,;"#%')))[0]
    name = re.sub(r"\([^)]*\)|\[[^\]]*\]|(?i:\bdb\w?\b)", "", first)
    if len(name.split()) > 2 or re.search(r"(?i)deg|°|\d|plane|cut|pattern", first):
        return ""
    return first[:40].strip() if is_total(name) or polarisation(name) else ""


def is_total(text: str) -> bool:
    """Return whether the text speaks of the total of both polarisations."""
    return heading(text).mentions("total")


@lru_cache(maxsize=4096)
def meaning(header: str) -> Meaning:
    """Return the role of the column under this header, and all else that the header says."""
    fixed = conditions(header[:1000])
    said = heading(fixed.rest)
    if said.name == "phase":
        radians = said.unit.symbol == "rad" if said.unit else None
        return Meaning("phase", radians=radians, conditions=fixed)
    if not header or said.mentions("no pattern"):
        return Meaning("other", conditions=fixed)
    if _is_level(said, fixed):
        return _level(said, fixed)
    if said.name == "frequency":
        return Meaning("frequency")
    if said.mentions("polarisation"):
        return Meaning("polarisation")
    if _is_angle(said):
        radians = said.unit.symbol == "rad" if said.unit else None
        unknown = said.unexplained(_EXPECTED) if radians is None else ()
        axis = said.axis or ("angle" if said.mentions("position") else "")
        return Meaning("angle", axis, radians, unknown=unknown)
    if (said.unit and said.unit.symbol != SINE) or said.mentions("numbering"):
        return Meaning("other")
    if polarisation(fixed.rest, is_certain=False):
        return _level(said, fixed)
    name = fixed.rest.lower() if fixed.rest.lower() in ("plane", "cut") else header[:80]
    return Meaning("unknown", quantity=Quantity(name, scale=None, rank=Rank.UNKNOWN))


def _is_level(said: Heading, fixed: Conditions) -> bool:
    if (fixed.frequency or fixed.angles) and not said.axis:  # a trace of a report
        return True
    if said.mentions("polarisation") and polarisation(fixed.rest):
        return True
    has_other_unit = said.unit and not (said.scale or said.is_linear)
    if has_other_unit or fixed.rest.lower() == "plane":
        return False
    # A lone letter, such as v, is too little to make a column of a pattern its level.
    is_named = said.name in (*LEVELS, "real", "imag") and bool(said.names or said.scale)
    if is_named and said.name == "level" and "angle" in said.names and not said.unit:
        return said.axis != "angle"  # "Gain theta" is a level, and "Pattern angle" is not
    return is_named or "linear" in said.qualifiers or said.mentions("total", "plane")


def _is_angle(said: Heading) -> bool:
    """Return whether the column is an angle. A "Position" is one, unless its unit is a length."""
    if said.unit:
        return said.measures("angle") and (said.unit.symbol != SINE or bool(said.axis))
    return bool(said.axis) or said.name == "position"


def _is_volts(said: Heading) -> bool:
    return said.measures("field")


def _level(said: Heading, fixed: Conditions) -> Meaning:
    name, part = fixed.rest, {"real": "re", "imag": "im"}.get(said.name, "")
    if part:
        name = re.sub(r"(?i)\b(re|real|im|imag|imaginary)\b( part)?|_(re|real|im|imag)\b", "", name)
    if _is_volts(said):
        name = re.sub(r"\s*\[\w?[Vv]\]", "", name)
    is_field = _is_volts(said) or (
        said.mentions("electric field") and not said.mentions("gain", "plane")
    )
    scale = "field" if part else said.scale
    component = polarisation(fixed.rest, is_certain=False)
    rank = Rank.COMPONENT if component else Rank.FIELD if is_field else Rank.GAIN
    is_loss = said.name == "loss" and scale in ("db", None) and not said.is_linear
    if is_loss:  # beside a gain it is a cable's
        scale, rank = "db", max(rank, Rank.FIELD)
    quantity = Quantity(
        name.strip(" ._")[:80] or "Level",
        _db_unit(said, fixed.rest, is_field),
        scale,
        Rank.STATISTIC if said.mentions("statistic") else rank,
        component,
        _family(fixed.rest, component),
    )
    factor = (said.unit.size or 1) if said.unit and _is_volts(said) else said.db_factor
    return Meaning(
        "level",
        quantity=quantity,
        conditions=fixed,
        complex_part=part,
        gain=-factor if is_loss else factor,
        is_loss=is_loss,
        unknown=said.unexplained(_EXPECTED),
        offset=said.db_offset,
    )


def _family(header: str, component: str) -> str:
    """Return the header without its polarisation, part and unit, which its components share."""
    text = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", re.sub(r"\brE(?=[A-Z])", "field ", header))
    own = {"total", "polarisation", "real", "imag", "x", component.removeprefix("along ")}
    if component in ("x", "y"):
        own.add(f"ludwig {component}")

    def is_shared(word: str) -> bool:
        said = heading(f"[{word}]" if word.endswith("v") and not component else word)
        is_letter = component.startswith("along") and word in ("r", "e")
        is_unit = said.scale == "db" or _is_volts(said) or word == "v"
        return not (said.mentions(*own) or is_unit or is_letter or re.fullmatch(r"\d|part", word))

    return " ".join(filter(is_shared, words(plain_units(in_english(text)))))[:80]


def _db_unit(said: Heading, header: str, is_field: bool) -> str:
    """Return the unit of a column's levels once they are in dB."""
    if said.unit and said.unit.symbol == "dBm":
        return "dBm"
    is_absolute = said.measures("gain") or said.measures("dipole gain") or _SOLVERS.search(header)
    if is_absolute and not said.mentions("normalised"):
        return "dBi"
    return "dB (field)" if is_field else "dB"
