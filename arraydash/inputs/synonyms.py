"""The words of headers. One that is missing here is reported, and the user can explain it."""

import re
import unicodedata

NAMES = {
    "phase": "phase phases phs pha arg argument",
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
    "level": "level levels gain value contour window pattern response spectrum signal transmission",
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
    "x": "x",
    "y": "y",
    "z": "z",
    "position": "position positions pos location coordinate coord",
}
"""By precedence: "Output power" is a power, and "Phase angle" a phase."""

QUALIFIERS = {
    "min": "min minimum low lower lowest start from",
    "max": "max maximum high upper highest stop end",
    "width": "width beamwidth bandwidth span",
    "centre": "centre center",
    "linear": "linear lin numeric",
    "ratio": "ratio",
    "lag": "lag delay",
}

FILLER = frozenset(
    {
        *("of", "the", "in", "at", "to", "per", "and", "for", "vs", "part", "unit", "units", "au"),
        *("measured", "meas", "simulated", "sim", "computed", "calculated", "data", "trace", "log"),
        *("relative", "rel", "normalized", "normalised", "norm", "normalize", "absolute", "mean"),
        *("wanted", "desired", "target", "ideal", "nominal", "synthetic", "average", "avg", "raw"),
        *("insertion", "array", "feed", "drive", "shift", "shifter", "complex", "total", "tot"),
        *("received", "rx", "tx", "rms", "peak", "filter", "rf", "scan", "steer", "steering"),
        *("realized", "realised", "embedded", "density", "forward", "fwd", "split", "incident"),
        *(
            "path",
            "lead",
            "e",
            "h",
            "harmonic",
            "order",
            "carrier",
            "fundamental",
            "sideband",
            "fm",
            "fp",
            "fc",
        ),
    }
)
"""Words that change no reading."""

_FOREIGN = {
    "angle": "winkel drehwinkel ángulo angulo ângulo angolo hoek kąt угол 角度 각도",
    "azimuth": "azimut acimut азимут 方位角",
    "elevation": "élévation elevación 俯仰角 仰角",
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
    "frequency": "frequenz fréquence frecuencia frequência frequenza частота 频率 周波数 주파수",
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
    """In lower case, with one spelling of the degree sign and of micro."""
    text = unicodedata.normalize("NFKC", header.replace("º", "°")).lower().replace("°", " deg ")
    return re.findall(r"[^\W_]+|%", re.sub(r"μ(?=[smv]\b)", "u", text))


def in_english(text: str) -> str:
    """With each word that is known in another language replaced by ours."""

    def replaced(found: re.Match[str]) -> str:
        english = _ENGLISH.get(found[0].lower())
        return f" {english} " if english else found[0]

    if text.isascii() and _ENGLISH.keys().isdisjoint(re.findall("[a-z]+", text.lower())):
        return text
    plain = unicodedata.normalize("NFKC", text.translate(_SIGNS))
    return " ".join(_WORD.sub(replaced, plain).split())


def foreign_words(text: str) -> int:
    """How many of its words beyond ASCII are known: the right code page gives the most."""
    return sum(word in _ENGLISH and not word.isascii() for word in _WORD.findall(text.lower()))
