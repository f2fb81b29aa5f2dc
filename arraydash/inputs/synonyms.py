"""Every word that a header may use. No reader keeps a list of its own.

A word that is missing here is reported to the user, who can then say what the column is.
"""

import re
import unicodedata

NAMES = {
    "phase": "phase phases phs pha arg argument cang",
    "real": "real re",
    "imag": "imag imaginary im",
    "loss": (
        "loss losses attenuation attenuator atten attn att il rejection suppression isolation "
        "discrimination"
    ),
    "power": "power pwr pow pout pin squared psd intensity eirp rssi snr",
    "field": (
        "amplitude amplitudes amp ampl magnitude mag abs weight weights excitation excitations "
        "coefficient coeff coef taper voltage current field efield s21 s12"
    ),
    "level": (
        "level levels gain directivity dir grlz value contour window pattern response spectrum "
        "signal transmission"
    ),
    "frequency": "frequency frequencies freq f stimulus",
    "time": "time timestamp seconds",
    "angle": "angle angles ang theta θ azimuth azim az elevation elev el direction bearing",
    "element": "element elements elem antenna ant radiator channel chan ch output source",
    "port": "port ports input",
    "beam": "beam beams state case mode setting configuration",
    "sample": "sample samples",
    "row": "row rows",
    "column": "column columns col",
    "count": "index idx no nr num number n id point points pt name label",
    "x": "x east easting",
    "y": "y north northing",
    "z": "z",
    "position": "position positions pos location coordinate coord",
}
"""The words for each quantity, by precedence: "Output power" is a power, "Phase angle" a phase."""

QUALIFIERS = {
    "min": "min minimum low lower lowest start from",
    "max": "max maximum high upper highest stop end",
    "width": "width beamwidth bandwidth span",
    "centre": "centre center",
    "linear": "linear lin numeric",
    "ratio": "ratio",
    "lag": "lag delay",
}

TERMS = {
    # The axis of an angle
    "theta": "theta θ",
    "polar": "th zenith polar",
    "phi": "phi φ",
    "ph": "ph",
    "elevation": "elevation elev el tilt",
    "azimuth": "azimuth azim azi az pan bearing",
    "turntable": "turntable axis rotation",
    "u": "u",
    "v": "v",
    "longitude": "longitude lon long lng",
    "latitude": "latitude lat",
    # Polarisation
    "polarisation": "pol hpol vpol polarisation polarization polarised polarized",
    "lhcp": "lhcp lhc lcp left",
    "rhcp": "rhcp rhc rcp right",
    "co": "co copol copolar copolarisation copolarization",
    "cross": "cross crosspol crosspolar xpol cx xp",
    "ludwig x": "ludwigx",
    "ludwig y": "ludwigy",
    "horizontal": "hor hori horiz horizontal ph hpol",
    "vertical": "ver vert verti vertical pv vpol",
    "total": "total tot",
    # What kind of level it is
    "gain": "gain directivity dir grlz realized realised",
    "modulus": "magnitude mag abs",
    "electric field": "field efield voltage",
    "usually dB": "snr rssi",
    "normalised": "normalize normalized normalise normalised",
    "plane": "plane eplane hplane",
    "description": "cut far ludwig comp component ieee radiation radiated step",
    "statistic": (
        "low high min max lower upper std stdev sigma err error uncertainty limit mask noise"
    ),
    "no pattern": (
        "axialratio ar return vswr swr s11 s22 efficiency time timestamp date temp temperature "
        "polarisationratio frac ignore index unnamed"
    ),
    "numbering": "number no nr element sample",
    # Switching sequences
    "switch": "switch sw",
    "element letter": "e el n u",
    "start": "start begin on ton delay rise rising",
    "stop": "stop end off toff fall falling",
    "duty": "duty width duration length tau",
    "duty cycle": "duty",
    "pulse": "pulse edge instant",
    "ticks": "tick ticks",
    "slot": "slot slots step tick ticks s t",
    "switching": "switching modulation fm",
    "carrier": "carrier fundamental rf centre center",
    "harmonic": "harmonic order h",
    # Calibration
    "code": "code codes word",
    "floor": "floor",
    "wiring": "feeds",
    "status": "status",
    "uncertainty": "sigma std stdev uncertainty",
    # Grids of strips
    "period": "period pitch d",
    "spacing": "spacing gap separation",
    "strip width": "width a",
    "offset": "offset",
    "strip": "grid grids plane planes strip strips between previous before",
    "next": "next after",
}
"""Narrower meanings than `NAMES`. A word may have several, and a lone letter counts only as a
header's first word. A reader that does not expect a term reports its word as not understood."""

FILLER = frozenset(
    {
        *("of", "the", "in", "at", "to", "per", "and", "for", "vs", "part", "unit", "units", "au"),
        *("measured", "meas", "simulated", "sim", "computed", "calculated", "data", "trace", "log"),
        *("relative", "rel", "normalized", "normalised", "norm", "normalize", "absolute", "mean"),
        *("wanted", "desired", "target", "ideal", "nominal", "synthetic", "average", "avg", "raw"),
        *("insertion", "array", "feed", "drive", "shift", "shifter", "complex", "total", "tot"),
        *("received", "rx", "tx", "rms", "peak", "filter", "rf", "scan", "steer", "steering"),
        *("realized", "realised", "embedded", "density", "forward", "fwd", "split", "incident"),
        *("path", "lead", "e", "h", "harmonic", "order", "carrier", "fundamental", "sideband"),
        *("fm", "fp", "fc", "val"),
    }
)
"""Words that change no reading."""

_FOREIGN = {
    "turntable": "drehscheibe drehtisch",
    "angle": "winkel drehwinkel ángulo angulo ângulo angolo hoek kąt угол 角度 각도",
    "azimuth": "azimut azimutwinkel acimut азимут 方位角",
    "elevation": "elevationswinkel élévation elevación 俯仰角 仰角",
    "phase": "déphasage fase faza фаза 相位 位相 위상",
    "amplitude": "amplitud ampiezza amplituda betrag амплитуда 幅度 幅值 振幅 진폭",
    "level": "pegel messwert niveau nivel livello poziom уровень 电平 レベル",
    "gain": "gewinn ganancia ganho guadagno zysk усиление 增益 利得 이득",
    "power": "leistung puissance potencia potência potenza мощность 功率 電力",
    "loss": (
        "dämpfung daempfung verlust einfügedämpfung atténuation affaiblissement perte pertes "
        "atenuación atenuação pérdida attenuazione tłumienie затухание ослабление потери "
        "衰减 损耗 減衰 損失 감쇠 손실"
    ),
    "frequency": (
        "frequenz messfrequenz frec fréq fréquence frecuencia frequência frequenza частота "
        "频率 周波数 주파수"
    ),
    "time": "zeit temps tiempo tempo время 时间 時間",
    "element": "élément elemento kanal canal voie элемент канал 单元 阵元 通道 素子 소자",
    "number": "nummer numéro número номер 序号 编号 番号",
    "deg": "grad degré degrés grados gradi graus град градусы градусов 度",
    "rad": "рад 弧度",
    "db": "дб",
    "dbi": "дби",
    "dbm": "дбм",
    "mhz": "мгц",
    "ghz": "ггц",
    "mm": "мм",
}
_ENGLISH = {word: english for english, all_ in _FOREIGN.items() for word in all_.split()}
_SIGNS = str.maketrans({"º": "°", "№": " number ", "∠": " phase ", "²": "^2"})
# Chinese, Japanese and Korean put no spaces between words.
_UNSPACED = "|".join(sorted((w for w in _ENGLISH if w[0] > "\u2e80"), key=len, reverse=True))
_WORD = re.compile(rf"{_UNSPACED}|(?:(?!{_UNSPACED})[^\W\d_])+")


def words(header: str) -> list[str]:
    """Return a header's words in lower case, with one spelling of the degree sign and of micro."""
    text = unicodedata.normalize("NFKC", header.replace("º", "°")).lower().replace("°", " deg ")
    return re.findall(r"[^\W_]+|%", re.sub(r"μ(?=[smv]\b)", "u", text))


def in_english(text: str) -> str:
    """Return the text with each word that is known in another language replaced by ours."""

    def replaced(found: re.Match[str]) -> str:
        english = _ENGLISH.get(found[0].lower())
        return f" {english} " if english else found[0]

    if text.isascii() and _ENGLISH.keys().isdisjoint(re.findall("[a-z]+", text.lower())):
        return text
    plain = unicodedata.normalize("NFKC", text.translate(_SIGNS))
    return " ".join(_WORD.sub(replaced, plain).split())


def foreign_words(text: str) -> int:
    """Count the text's known words beyond ASCII. The right code page gives the most."""
    return sum(word in _ENGLISH and not word.isascii() for word in _WORD.findall(text.lower()))
