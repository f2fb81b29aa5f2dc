"""Touchstone 1 and 2, by scikit-rf's parser. Its ``Network(path)`` unpickles, and is never used."""

import io
import math
import re
import warnings
from dataclasses import dataclass

import numpy as np

from ..arrays import Complexes, Floats
from ..errors import InputError
from .text import decode, read_lines
from .upload import check_size

MAX_PORTS = 1024
_OPTION = r"(?:[kmg]?hz|[syzgh]|ma|db|ri|r(?:\s+[\d.,e+-]+)+)"
_OPTION_LINE = re.compile(rf"#\s*(?:{_OPTION}(?:\s+|$)){{2,4}}", re.I)
_EXTENSION = re.compile(r"\.[syzgh](\d{1,4})p$", re.I)
_PORT_NAME = re.compile(r"\s*!\s*port\s*\[\s*(\d{1,4})\s*\]\s*=\s*(\S.*)", re.I)
_SLOTS = (("[kmg]?hz", "ghz"), ("[syzgh]", "s"), ("ma|db|ri", "ma"), (r"r(?: [\d.e+-]+)+", "r 50"))


@dataclass(frozen=True)
class Network:
    """The S-parameters of a Touchstone file."""

    frequency_ghz: Floats
    """The frequencies in rising order, shape (frequencies,)."""
    s: Complexes
    """The S-matrices, shape (frequencies, ports, ports). ``s[:, 1, 0]`` is S21."""
    reference_ohm: Complexes
    """Each port's reference impedance, shape (frequencies, ports)."""
    port_names: tuple[str, ...] = ()
    """The names in comments such as "! Port[2] = Feed2_T1", if every port has one."""

    @property
    def ports(self) -> int:
        return self.s.shape[1]


def is_touchstone(data: bytes, name: str) -> bool:
    """Return whether the extension, or the first line that is no comment, is Touchstone's."""
    first = _statements(decode(data[:400_000]).splitlines())[:1]
    is_stated = any(
        _OPTION_LINE.fullmatch(line) or line[:9].lower() == "[version]" for line in first
    )
    return is_stated or bool(_EXTENSION.search(name))


def read_touchstone(data: bytes, name: str) -> Network:
    """Read a file of S, Y or Z parameters as S-parameters, or raise `InputError`."""
    check_size(len(data), name)
    lines = read_lines(data, name)
    if not is_touchstone(data, name):
        raise InputError(f"{name} is not a Touchstone file: it has no line like # GHz S MA R 50.")
    ports = _ports(_statements(lines), name)
    try:
        with warnings.catch_warnings(), np.errstate(all="ignore"):
            warnings.simplefilter("ignore")
            network = _parsed(lines, ports, name)
    except (InputError, MemoryError):
        raise
    except Exception:  # the parser lets through whatever a damaged line happens to raise
        raise InputError(
            f"{name} is damaged or cut short: as a Touchstone file of {ports} ports it needs a "
            f"frequency and {2 * ports**2} numbers for each frequency. Export it again."
        ) from None
    arrays = network.frequency_ghz, network.s, network.reference_ohm
    if not network.s.size or not all((np.abs(each) < 1e12).all() for each in arrays):
        raise InputError(f"{name} holds no S-parameters, or some that are not numbers.")
    if (np.diff(network.frequency_ghz) < 0).any() or network.frequency_ghz[0] < 0:
        raise InputError(f"{name}: its frequencies must rise. Check that it has {ports} ports.")
    return network


def renormalised(s: Complexes, reference_ohm: Complexes, ohm: float) -> Complexes:
    """Return matrices of shape (frequencies, ports, ports) on one real reference impedance.

    ``reference_ohm`` has shape (frequencies, ports). Its waves are travelling waves, as in HFSS:
    V = √Z (a + b) and I = (a − b)/√Z. Unlike a way through Z or Y, this holds for opens and shorts.
    """
    if (reference_ohm.real <= 0).any():
        raise InputError("A port's reference impedance is not positive, so it cannot be changed.")
    ratio = np.sqrt(reference_ohm / ohm)[..., None]
    same, other, unit = ratio + 1 / ratio, ratio - 1 / ratio, np.eye(s.shape[1])
    incident, returned = same * unit + other * s, other * unit + same * s
    return returned @ np.linalg.pinv(incident)


def _port_names(lines: list[str], ports: int) -> tuple[str, ...]:
    found = (_PORT_NAME.match(line) for line in lines if "[" in line)
    names = {int(each[1]): each[2].strip() for each in found if each}
    numbers = range(1, ports + 1)
    return tuple(names[number] for number in numbers) if names.keys() == {*numbers} else ()


def _statements(lines: list[str]) -> list[str]:
    return [text for line in lines if (text := line.partition("!")[0].strip())]


def _ports(statements: list[str], name: str) -> int:
    """Return the number of ports: as stated, by the extension, or by the first frequency's data."""
    stated = re.search(r"(?im)^\[number of ports\]\s*(\d{1,9})", "\n".join(statements[:50]))
    if found := stated or _EXTENSION.search(name):
        ports = int(found[1])
    else:
        counts = [len(line.split()) for line in statements if line[0] not in "#["]
        # Only the line that holds a frequency has an odd count.
        end = next((row for row, count in enumerate(counts) if row and count % 2), len(counts))
        ports = math.isqrt(sum(counts[:end]) // 2)
    if not 1 <= ports <= MAX_PORTS:
        raise InputError(f"{name} has {ports} ports, and the limit is 1 to {MAX_PORTS}.")
    return ports


def _parsed(lines: list[str], ports: int, name: str) -> Network:
    from skrf import network
    from skrf.io.touchstone import Touchstone

    text, kind = _tidied(lines)
    if "[mixed-mode order]" in text:
        raise InputError(f"{name} holds mixed-mode parameters. Export single-ended ones.")
    stream = io.StringIO(text)
    stream.name = f"network.s{ports}p"
    parsed = Touchstone(stream)
    s, ohms = parsed.s, np.asarray(parsed.z0, complex)
    if parsed.frequency_nb not in (None, len(s)) or ohms.shape != s.shape[:2]:
        raise InputError(f"{name} is cut short: it has {len(s)} of its frequencies.")
    if kind != "s":  # version 1 gives them normalised
        s = getattr(network, f"{kind}2s")(s, 1 if parsed.version == "1.0" else ohms)
    return Network(parsed.f / 1e9, s, ohms, _port_names(lines, ports))


def _tidied(lines: list[str]) -> tuple[str, str]:
    """Return the text as the parser can take it, always marked S, and the parameter's true kind.

    The parser needs the options in order and decimal points, and no block of information.
    """
    kept, kind, is_skipped, is_impedance = [], "", False, False
    for line in lines:
        text, mark, comment = (part.strip() for part in line.lower().partition("!"))
        is_skipped = text == "[begin information]" or is_skipped
        if text.startswith("#") and not kind:
            options = " ".join(text[1:].replace(",", ".").split())
            unit, kind, form, ohms = (
                found[0] if (found := re.search(rf"\b(?:{slot})\b", options)) else default
                for slot, default in _SLOTS
            )
            kept.append(f"# {unit} s {form} {ohms}")
        elif text and not is_skipped:
            kept.append(text.replace(",", " " if "." in text else "."))
        # HFSS states each port's impedance in comments, if it did not renormalise.
        is_impedance = comment.startswith("port impedance") or (
            is_impedance and bool(re.match(r"[-+.\d]", comment))
        )
        if mark and is_impedance:
            kept.append(f"! {comment.replace('impedance', 'impedance ')}")
        is_skipped = is_skipped and text != "[end information]"
    whole = "\n".join(kept)
    if re.search(r"\[matrix format\]\s*(upper|lower)", whole):  # a triangle has no order
        whole = whole.replace("21_12", "12_21")
    return whole, kind or "s"
