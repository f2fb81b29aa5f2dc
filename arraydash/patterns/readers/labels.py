"""What a column's header, or a caption, means."""

import re
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Literal

from ...inputs.lexicon import words
from ..series import Quantity, Rank, Scale
from ..stated import FREQUENCY, NUMBER, stated_frequency, to_float

DIPOLE_DBI = 2.15
Role = Literal["angle", "frequency", "polarisation", "level", "phase", "other", "unknown"]

_VOLTS = {"kv": 1e3, "v": 1.0, "mv": 1e-3, "uv": 1e-6, "nv": 1e-9, "pv": 1e-12, "fv": 1e-15}
_FIXED_ANGLE = re.compile(
    rf"(?<![a-z])(phi|theta|φ|θ|azimuth|elevation)\s?[=:_ ]?\s?['\"]?({NUMBER})\s?(?:deg|°)?['\"]?",
    re.I,
)
_VARIABLE = re.compile(r"([$\w]{1,60})=('[^']*'|[^\s;,)}]+)")
_AXES = {
    "theta": "theta|θ|th|zenith|polar",
    "phi": "phi|φ|ph",
    "elevation": "elevation|elev|el|tilt",
    "azimuth": "azimuth?|azim|azi|az|pan|bearing|acimut",
    "angle": r"\w*winkel|angles?|[aá]ngulo|ang|position|pos|axis|turntable|rotation|угол|角度",
}
_COMPONENTS = {
    "theta": "theta|θ|etheta|eth",
    "phi": "phi|φ|ephi|eph",
    "lhcp": "lhcp|lhc|lcp|left",
    "rhcp": "rhcp|rhc|rcp|right",
    "co": "co|copol|copolar|copolarisation|copolarization",
    "cross": "cross|crosspol|crosspolar|xpol|cx|xp",
    "x": "l3x",
    "y": "l3y",
}
# These name planes as often as polarisations, so they count only beside "pol".
_LINEAR = {
    "horizontal": "h|hor|hori|horiz|horizontal|ph|hpol",
    "vertical": "v|ver|vert|vertical|pv|vpol",
}
_GAIN = r"gain|dir|directivity|grlz|realized|realised|gewinn|ganancia|dbi|dbd|dbic|增益"
_FIELD = r"re|r?e ?(?:theta|phi|total|abs)|field|efield|volts?|voltage|[kmunpf]v"
_LEVEL = (
    r"level|total|tot|power|mag|magnitude|amp|ampl|amplitude|abs|db\w{0,3}|s21|s12|snr|rssi|eirp|"
    r"pattern|intensity|signal|response|messwert|pegel|plane|farfield|value|linear|lin"
)
_PHASE = r"phase|fase|phs|arg|c?ang (?:deg|rad)(?: val)? \w+"
_OTHER = (
    r"ax(?:ial)? ?ratio\w*|ar|return|vswr|swr|s11|s22|s 1 1|efficiency|time|timestamp|date|"
    r"temp|temperature|polarization ratio\w*|frac"
)
_STATISTIC = r"low|high|min|max|lower|upper|std|stdev|sigma|err|error|uncertainty|limit|mask|noise"


@dataclass(frozen=True)
class Conditions:
    """What a header or a caption says was held fixed."""

    frequency: str = ""
    angles: dict[str, float] = field(default_factory=dict)
    variation: tuple[str, ...] = ()
    rest: str = ""
    """The text without them."""


@dataclass(frozen=True)
class Meaning:
    role: Role
    axis: str = ""
    """Of an angle: theta, phi, elevation, azimuth, angle, or empty if only its unit tells."""
    radians: bool | None = None
    quantity: Quantity = field(default_factory=lambda: Quantity("Level", scale=None))
    conditions: Conditions = field(default_factory=Conditions)
    complex_part: str = ""
    gain: float = 1.0
    offset: float = 0.0
    """The file's numbers times ``gain``, plus ``offset``, are in the quantity's unit."""


def conditions(text: str) -> Conditions:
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
    """The component that a text names. ``is_certain`` says that it is about polarisation."""
    spaced = _spaced(text)
    is_certain = is_certain or _has(spaced, r"[hv]?pol\w*")
    for name, pattern in (_COMPONENTS | (_LINEAR if is_certain else {})).items():
        if _has(spaced, pattern) and not (name == "phi" and _has(spaced, "ph")):
            return name
    return "cross" if _has(spaced, "x pol") else ""


def _spaced(text: str) -> str:
    """Lower-case words, with GainTotal as two, and dBi and rETheta as one."""
    text = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", re.sub(r"\brE(?=[A-Z])", "field ", text))
    return " ".join(words(text))


def _has(spaced: str, pattern: str) -> bool:
    return re.search(rf"(?:^| )(?:{pattern})(?: |$)", spaced) is not None


@lru_cache(maxsize=4096)
def meaning(header: str) -> Meaning:
    fixed = conditions(header[:1000])
    spaced = _spaced(fixed.rest)
    role = _level_role(fixed, spaced) if header else "other"
    if role == "level":
        return _level(fixed, spaced)
    return Meaning(role) if role else _coordinate(header, fixed, spaced)


def _level_role(fixed: Conditions, spaced: str) -> Role | None:
    """Whether a header is of a level, or of something measured with it."""
    if _has(spaced, _PHASE):
        return "phase"
    if _has(spaced, _OTHER):
        return "other"
    is_trace = bool(fixed.frequency or fixed.angles) and not _axis(spaced)
    if is_trace or (_has(spaced, "pol") and polarisation(fixed.rest)):
        return "level"
    if spaced == "plane" or not _has(spaced, f"{_GAIN}|{_FIELD}|{_LEVEL}|real|imag|im"):
        return None
    if _has(spaced, "deg|degrees?|rad|radians?|angle") and not _has(spaced, r"db\w?"):
        return None if _axis(spaced) or _has(spaced, "plane") else "phase"  # such as "S21 (deg)"
    return "level"


def _coordinate(header: str, fixed: Conditions, spaced: str) -> Meaning:
    if _has(spaced, r"\w*freq\w*|f|frec\w*|fréq\w*|[kmgt]?hz"):
        return Meaning("frequency")
    if _has(spaced, r"pol|polari[sz]\w*"):
        return Meaning("polarisation")
    in_radians, in_degrees = _has(spaced, "rad|radians?"), _has(spaced, "deg|degs|degrees?|grad")
    if (axis := _axis(spaced)) or in_radians or in_degrees:
        return Meaning("angle", axis, in_radians if in_radians or in_degrees else None)
    if polarisation(fixed.rest, is_certain=False):
        return _level(fixed, spaced)
    if _has(spaced, "index|element|sample|unnamed|mm|cm|m|mil|um|s|ms|us|ns|wl"):
        return Meaning("other")
    name = spaced if spaced in ("plane", "cut") else header[:80]
    return Meaning("unknown", quantity=Quantity(name, scale=None, rank=Rank.UNKNOWN))


def _axis(spaced: str) -> str:
    return next((axis for axis, pattern in _AXES.items() if _has(spaced, pattern)), "")


def _level(fixed: Conditions, spaced: str) -> Meaning:
    part = re.search(r"(?:^| )(re|real|im|imag|imaginary)(?: part)?(?= |$)", spaced)
    name = fixed.rest
    if part:
        spaced = spaced.replace(part[0], "", 1).strip()
        name = re.sub(r"(?i)\b(re|real|im|imag|imaginary)\b( part)?|_(re|real|im|imag)\b", "", name)
    volts = next((_VOLTS[word] for word in spaced.split() if word in _VOLTS), None)
    if not re.search(
        r"[\[(/]\s*\w?[Vv]\s*[\])/]|/\s*\w?V$", name
    ):  # a V alone is as likely to be vertical
        volts = None
    if volts:
        name = re.sub(r"\s*\[\w?[Vv]\]", "", name)
    is_field = bool(volts) or (_has(spaced, _FIELD) and not _has(spaced, f"{_GAIN}|plane|far"))
    scale = "field" if part or volts else _scale(fixed.rest, spaced, is_field)
    component = polarisation(name, is_certain=False)
    rank = Rank.COMPONENT if component else Rank.FIELD if is_field else Rank.GAIN
    own = (_COMPONENTS | _LINEAR).get(component, "total")
    others = rf"{own}|total|tot|pol\w*|x|db\w*|\d" + (r"|\w?v" if volts else "")
    family = " ".join(word for word in spaced.split() if not re.fullmatch(others, word))
    quantity = Quantity(
        name.strip(" ._")[:80] or "Level",
        _unit(spaced, is_field),
        scale,
        Rank.STATISTIC if _has(spaced, _STATISTIC) else rank,
        component,
        family[:80],
    )
    return Meaning(
        "level",
        quantity=quantity,
        conditions=fixed,
        complex_part=part[1][:2] if part else "",
        gain=-1 if scale == "db" and _has(spaced, "attenuation|loss") else volts or 1,
        offset=DIPOLE_DBI * _has(spaced, "dbd"),
    )


def _scale(text: str, spaced: str, is_field: bool) -> Scale | None:
    if _has(spaced, r"db\w{0,9}|snr|rssi") or re.match(r"dB\d*\w*\(", text):
        return "db"
    is_linear = _has(spaced, "linear|lin|[mun]?w|watts?")
    # HFSS names a linear gain GainTotal, and a linear field rETotal.
    if re.search(r"(Gain|Dir|\brE)(Total|Theta|Phi|[LR]HCP|L3[XY]|[XYZ])(?![a-z])", text):
        is_linear = is_linear or re.match(r"(?i)(abs|mag|normalize)\(", text) is not None
    if is_linear and (is_field or _has(spaced, "amp|ampl|amplitude|s21|s12")):
        return "field"
    if is_linear and _has(spaced, f"{_GAIN}|power|intensity|[mun]?w|watts?"):
        return "power"
    return None


def _unit(spaced: str, is_field: bool) -> str:
    if _has(spaced, "dbm"):
        return "dBm"
    is_absolute = _has(spaced, "(?:gain|dir) (?:total|theta|phi|[lr]hcp|l3[xy])|dbi|dbd|dbic")
    if is_absolute and not _has(spaced, r"\w*normali[sz]\w*"):
        return "dBi"
    return "dB (field)" if is_field else "dB"
