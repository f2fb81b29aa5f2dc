"""The one vocabulary of units, for boxes, cells, headers and ``--set``."""

import math
import unicodedata
from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

from ..errors import InputError


@dataclass(frozen=True)
class Unit:
    """A unit, with the other ways in which people spell it."""

    symbol: str
    dimension: str
    size: float | None
    """The unit's size in mm, GHz, µs, degrees, S/m, W or V; None if the design sets it, as for λ.

    For a level in dB, it is the size of the reference.
    """
    spellings: str = ""


SizeOf = Callable[[str], float]
"""The size that a design gives to a unit such as λ."""

SINE = "sin θ"
_ALL = (
    Unit("", "ratio", 1, "frac fraction"),
    Unit("%", "ratio", 0.01, "percent pct"),
    Unit("°", "angle", 1, "deg degs degree degrees"),
    Unit("rad", "angle", 180 / math.pi, "radian radians"),
    Unit("mrad", "angle", 0.18 / math.pi),
    Unit("π rad", "angle", 180, "π pi pirad"),
    Unit("turns", "angle", 360, "cycle cycles"),
    Unit("gon", "angle", 0.9),
    Unit(SINE, "angle", 1, "sin sine sintheta"),
    Unit("dB", "level", 1, "dbc"),
    Unit("dBi", "gain", 1, "dbic"),
    Unit("dBd", "dipole gain", 1),
    Unit("dBW", "power level", 1),
    Unit("dBm", "power level", 1e-3, "dbmw"),
    Unit("dBV", "field level", 1, "dba"),
    Unit("dBmV", "field level", 1e-3, "dbma"),
    Unit("dBµV", "field level", 1e-6, "dbuv dbua dbu"),
    Unit("kW", "power", 1e3),
    Unit("W", "power", 1, "watt watts"),
    Unit("mW", "power", 1e-3),
    Unit("µW", "power", 1e-6, "uw"),
    Unit("nW", "power", 1e-9),
    Unit("pW", "power", 1e-12),
    Unit("kV", "field", 1e3),
    Unit("V", "field", 1, "volt volts vrms vpp"),
    Unit("mV", "field", 1e-3),
    Unit("µV", "field", 1e-6, "uv"),
    Unit("nV", "field", 1e-9),
    Unit("pV", "field", 1e-12),
    Unit("fV", "field", 1e-15),
    Unit("A", "field", 1, "ampere amperes"),
    Unit("mA", "field", 1e-3),
    Unit("Hz", "frequency", 1e-9),
    Unit("kHz", "frequency", 1e-6),
    Unit("MHz", "frequency", 1e-3),
    Unit("GHz", "frequency", 1),
    Unit("THz", "frequency", 1e3),
    Unit("f₀", "frequency", None),
    Unit("µm", "length", 1e-3, "um micron microns"),
    Unit("mm", "length", 1, "millimetre millimetres millimeter millimeters"),
    Unit("cm", "length", 10),
    Unit("m", "length", 1e3, "metre metres meter meters"),
    Unit("km", "length", 1e6),
    Unit("mil", "length", 0.0254, "mils thou"),
    Unit("in", "length", 25.4, 'inch inches "'),
    Unit("ft", "length", 304.8, "foot feet"),
    Unit("λ", "length", None, "λ0 wl lambda wavelength wavelengths"),
    Unit("ps", "time", 1e-6),
    Unit("ns", "time", 1e-3),
    Unit("µs", "time", 1, "us"),
    Unit("ms", "time", 1e3),
    Unit("s", "time", 1e6, "sec second seconds"),
    Unit("period", "time", None, "periods"),
    Unit("1/B", "time", None, "/b"),
    Unit("K", "temperature", 1, "kelvin"),
    Unit("bits", "bits", 1, "bit"),
    Unit("Ω", "resistance", 1, "ohm ohms"),
    Unit("S/m", "conductivity", 1),
    Unit("mS/m", "conductivity", 1e-3),
    Unit("MS/m", "conductivity", 1e6),
)
SCALES: dict[str, Literal["db", "power", "field"]] = {
    **dict.fromkeys(("level", "gain", "dipole gain", "power level", "field level"), "db"),
    "power": "power",
    "field": "field",
}
"""The dimensions of levels, and the sense of each."""
# A share of the centre frequency, or of the period, may be given in per cent.
_SHARES = ("f₀", "period")
_DECADE = {"power": 10, "field": 20}


def _folded(text: str) -> str:
    return unicodedata.normalize("NFKC", text.replace("º", "°")).lower().replace(" ", "")


_SPELT = {_folded(name): each for each in _ALL for name in (each.symbol, *each.spellings.split())}
_BY_SYMBOL = {each.symbol: each for each in _ALL}


def find(text: str) -> Unit | None:
    """Return the unit with this symbol or name, or None. Case matters only to tell two apart."""
    return _BY_SYMBOL.get(text.replace(" ", "")) or _SPELT.get(_folded(text))


def alike(unit: Unit) -> list[Unit]:
    """Return all the units that measure the same thing as this one."""
    return [each for each in _ALL if each.dimension == unit.dimension]


def _level(value: float, given: Unit, wanted: Unit) -> float:
    """Convert among watts and dBm, or among volts and dBµV."""
    decade = _DECADE[given.dimension.removesuffix(" level")]
    if given.dimension not in _DECADE:
        value = 10 ** (min(value, 1000) / decade)
    value *= (given.size or 1) / (wanted.size or 1)
    if wanted.dimension in _DECADE:
        return value
    return decade * math.log10(value) if value > 0 else -math.inf


def convert(value: float, given: Unit, wanted: Unit, size_of: SizeOf) -> float:
    """Return the value in the wanted unit, or raise `InputError`."""
    if given == wanted or (given.symbol, wanted.symbol) == ("dB", "dBi"):
        return value
    if given.symbol == "%" and wanted.symbol in _SHARES:
        return value / 100
    if wanted.symbol == "%" and given.dimension == "frequency":  # a bandwidth
        return 100 * convert(value, given, _SPELT["f0"], size_of)
    if given.dimension.removesuffix(" level") == wanted.dimension.removesuffix(" level") in _DECADE:
        return _level(value, given, wanted)
    if given.dimension != wanted.dimension:
        symbols = ", ".join(each.symbol or "a plain number" for each in alike(wanted))
        raise InputError(f"{given.symbol or 'a fraction'} does not fit here. Use {symbols}")
    if given.symbol == SINE:
        if abs(value) > 1:
            raise InputError("a sine lies from −1 to 1")
        value = math.degrees(math.asin(value))
    value *= (given.size or size_of(given.symbol)) / (wanted.size or size_of(wanted.symbol))
    if wanted.symbol == SINE:
        if abs(value) > 90:
            raise InputError("an angle from broadside lies from −90° to 90°")
        value = math.sin(math.radians(value))
    return float(f"{value:.14g}")  # 9400 MHz is 9.4 GHz, not a rounding error beside it
