"""What a column's header, or a caption, means."""

import re
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Literal

from ...inputs.header_parser import LEVELS, heading, plain_units
from ...inputs.synonyms import NAMES, in_english, words
from ..series import Quantity, Rank, Scale
from ..stated import FREQUENCY, NUMBER, stated_frequency, to_float

DIPOLE_DBI = 2.15
Role = Literal["angle", "frequency", "polarisation", "level", "phase", "other", "unknown"]

_VOLTS = {"kv": 1e3, "v": 1.0, "mv": 1e-3, "uv": 1e-6, "nv": 1e-9, "pv": 1e-12, "fv": 1e-15}
_FIXED_ANGLE = re.compile(
    rf"(?<![a-z])(phi|theta|φ|θ|azimuth|elevation)(?: angle ?=)?"
    rf"\s?[=:_ ]?\s?['\"]?({NUMBER})\s?(?:deg|°)?['\"]?",
    re.I,
)
_VARIABLE = re.compile(r"([$\w]{1,60})=('[^']*'|[^\s;,)}]+)")
_AXES = {
    "theta": "theta|θ|th|zenith|polar",
    "phi": "phi|φ|ph",
    "elevation": "elevation|elev|el|tilt",
    "azimuth": "azimuth?|azim|azi|az|pan|bearing",
    "angle": r"\w*winkel|angles?|ang|position|pos|axis|turntable|drehscheibe|rotation",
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
    **{f"along {axis}": f"(?:e|h|field|gain|dir|directivity) {axis}|r?e{axis}" for axis in "xyz"},
}
# These name planes as often as polarisations, so they count only beside "pol".
_LINEAR = {
    "horizontal": "h|hor|hori|horiz|horizontal|ph|hpol",
    "vertical": "v|ver|vert|verti|vertical|pv|vpol",
}
_GAIN = r"gain|dir|directivity|grlz|realized|realised|dbi|dbd|dbic"
_FIELD = r"re|r?e ?(?:theta|phi|total|abs)|field|efield|volts?|voltage|[kmunpf]v"
_LEVEL = (
    r"level|total|tot|power|mag|magnitude|amp|ampl|amplitude|abs|db\w{0,3}|s21|s12|snr|rssi|eirp|"
    r"pattern|intensity|signal|response|plane|farfield|value|linear|lin"
)
_PHASE = NAMES["phase"].replace(" ", "|") + r"|c?ang (?:deg|rad)(?: val)? \w+"
_OTHER = (
    r"ax(?:ial)? ?ratio\w*|ar|return|vswr|swr|s11|s22|s 1 1|efficiency|time|timestamp|date|"
    r"temp|temperature|polarization ratio\w*|frac|ignore|index"
)
_STATISTIC = r"low|high|min|max|lower|upper|std|stdev|sigma|err|error|uncertainty|limit|mask|noise"
_DESCRIPTIVE = (
    r"pol\w*|[eh]?plane|far|cut|ludwig|comp\w*|(?:co|cross)pol\w*|ieee|radiat\w*|db\w*|step"
)
_NAMED = (*_COMPONENTS.values(), *_LINEAR.values(), *_AXES.values())
_KNOWN = "|".join([_GAIN, _FIELD, _LEVEL, _STATISTIC, _DESCRIPTIVE, *_NAMED])


@dataclass(frozen=True)
class Conditions:
    """What a header or a caption says was held fixed."""

    frequency: str = ""
    angles: dict[str, float] = field(default_factory=dict)
    variation: tuple[str, ...] = ()
    rest: str = ""
    """The text without them."""
    polarisation: str = ""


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
    is_loss: bool = False
    unknown: tuple[str, ...] = ()
    """The words that are not understood."""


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


def captioned_polarisation(line: str) -> str:
    """A short caption such as "Theta ( H )", "Polarisation: V" or "Total"; else nothing."""
    first = re.split(r"[,;\t]", re.sub(r"(?i)^\W*pol\w*\W*", "", line.strip(' \t,;"#%')))[0]
    name = re.sub(r"\([^)]*\)|\[[^\]]*\]|(?i:\bdb\w?\b)", "", first)
    if len(name.split()) > 2 or re.search(r"(?i)deg|°|\d|plane|cut|pattern", first):
        return ""
    return first[:40].strip() if is_total(name) or polarisation(name) else ""


def is_total(text: str) -> bool:
    return _has(_spaced(text), r"tot(al)?")


def _spaced(text: str) -> str:
    """Lower-case words, with GainTotal as two, and dBi and rETheta as one."""
    text = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", re.sub(r"\brE(?=[A-Z])", "field ", text))
    return " ".join(words(plain_units(in_english(text))))


def _has(spaced: str, pattern: str) -> bool:
    return re.search(rf"(?:^| )(?:{pattern})(?: |$)", spaced) is not None


@lru_cache(maxsize=4096)
def meaning(header: str) -> Meaning:
    fixed = conditions(header[:1000])
    spaced = _spaced(fixed.rest)
    role = _level_role(fixed, spaced) if header else "other"
    if role == "level":
        return _level(fixed, spaced)
    return Meaning(role, conditions=fixed) if role else _coordinate(header, fixed, spaced)


def _level_role(fixed: Conditions, spaced: str) -> Role | None:
    """Whether a header is of a level, or of something measured with it."""
    if _has(spaced, _PHASE):
        return "phase"
    if _has(spaced, _OTHER):
        return "other"
    is_trace = bool(fixed.frequency or fixed.angles) and not _axis(spaced)
    if is_trace or (_has(spaced, "pol") and polarisation(fixed.rest)):
        return "level"
    is_named = _has(spaced, f"{_GAIN}|{_FIELD}|{_LEVEL}|real|imag|im")
    if spaced == "plane" or not (is_named or _names_a_level(fixed.rest)):
        return None
    if _has(spaced, "deg|degrees?|rad|radians?|angle") and not _has(spaced, r"db\w?"):
        return None if _axis(spaced) or _has(spaced, "plane") else "phase"  # such as "S21 (deg)"
    return "level"


def _names_a_level(text: str) -> bool:
    said = heading(text)
    return said.name in LEVELS and bool(said.names or said.scale)


def _coordinate(header: str, fixed: Conditions, spaced: str) -> Meaning:
    if _has(spaced, r"\w*freq\w*|f|frec\w*|fréq\w*|[kmgt]?hz"):
        return Meaning("frequency")
    if _has(spaced, r"pol|polari[sz]\w*"):
        return Meaning("polarisation")
    in_radians, in_degrees = _has(spaced, "rad|radians?"), _has(spaced, "deg|degs|degrees?|grad")
    if (axis := _axis(spaced)) or in_radians or in_degrees:
        said = heading(spaced)
        strange = [word for word in said.unknown if not _has(word, _KNOWN)]
        strange += [said.unit.symbol] if said.unit and not said.measures("angle") else []
        radians = in_radians if in_radians or in_degrees else None
        return Meaning("angle", axis, radians, unknown=(*strange,) * (radians is None))
    if polarisation(fixed.rest, is_certain=False):
        return _level(fixed, spaced)
    if _has(spaced, "number|no|nr|element|sample|unnamed|mm|cm|m|mil|um|s|ms|us|ns|wl"):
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
        r"[\[(/]\s*\w?[Vv]\s*[\])/]|/\s*\w?V$", plain_units(name)
    ):  # a V alone is as likely to be vertical
        volts = None
    if volts:
        name = re.sub(r"\s*\[\w?[Vv]\]", "", name)
    is_field = bool(volts) or (_has(spaced, _FIELD) and not _has(spaced, f"{_GAIN}|plane|far"))
    scale = "field" if part or volts else _scale(fixed.rest, spaced, is_field)
    component = polarisation(name, is_certain=False)
    rank = Rank.COMPONENT if component else Rank.FIELD if is_field else Rank.GAIN
    own = (_COMPONENTS | _LINEAR).get(component, "total")
    own = r"[xyzre]|r?e[xyz]" if component.startswith("along") else own
    said = heading(name)
    is_loss = said.name == "loss" and scale in ("db", None) and "linear" not in said.qualifiers
    if is_loss:  # beside a gain it is a cable's
        scale, rank = "db", max(rank, Rank.FIELD)
    # HFSS's dB10 of a field is half its level, and its dB20 of a gain is twice.
    is_power = not is_field and _has(spaced, f"{_GAIN}|power")
    decades = 2 if said.decade == 10 and is_field else 0.5 if said.decade == 20 and is_power else 1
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
        gain=-1 if is_loss else volts or decades,
        is_loss=is_loss,
        unknown=tuple(word for word in heading(spaced).unknown if not _has(word, _KNOWN)),
        offset=DIPOLE_DBI * _has(spaced, "dbd"),
    )


def _scale(text: str, spaced: str, is_field: bool) -> Scale | None:
    if _has(spaced, r"db\w{0,9}|snr|rssi") or re.match(r"dB\d*\w*\(", text):
        return "db"
    said = heading(text)
    if said.scale and said.unit and (said.unit.symbol != "V" or _has(spaced, "volts")):
        return said.scale
    is_linear = _has(spaced, "linear|lin|numeric|%|[mun]?w|watts?")
    # HFSS names a linear gain GainTotal, and a linear field rETotal.
    if re.search(r"(Gain|Dir|\brE)(Total|Theta|Phi|[LR]HCP|L3[XY]|[XYZ])(?![a-z])", text):
        is_linear = is_linear or re.match(r"(?i)(abs|mag|normalize)\(", text) is not None
    if is_field and _has(spaced, "power"):  # |E|²
        return "power" if is_linear else None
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
