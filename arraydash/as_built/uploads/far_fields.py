"""Embedded patterns from the far fields of HFSS, CST, FEKO or NEC, in any number of files."""

import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ...arrays import LIGHT_MM_GHZ, Complexes, Floats
from ...arrays.origins import OWN_ORIGINS_WL, has_own_origins, neighbour_steps_wl
from ...errors import InputError, shown, suggest
from ...inputs.text import decode
from ...inputs.upload import Option
from ...patterns.fields import FieldBlock, field_blocks
from ...patterns.readers import FORMATS
from .hfss_index import Entry, read_index, stem
from .planes import PLANES, POLARISATIONS, Plane
from .samples import Samples

_HALF_IMPEDANCE_OVER_PI = 59.9585  # gain = |rE|² / (59.96 P), for peak fields
_SUFFIXES = (".ffd", ".ffs", ".ffe")
_SIGNS = re.compile(
    r"cst farfield source|##\s*file type:\s*far|numerical electromagnetics code|"
    r"- radiation patterns -|\A\s*(?:\S+[ \t]+\S+[ \t]+\d+\s*\n){2}\s*freq",
    re.IGNORECASE,
)
_NEC_LOAD = re.compile(r"^\s*\d+\s+\d+\s+\d+\s+(\S+).*(?:FIXED IMPEDANCE|SERIES|PARALLEL)", re.M)
_FEWEST_ANGLES = 5


@dataclass(frozen=True)
class _Port:
    name: str
    blocks: list[FieldBlock]
    """Each for one watt incident, if the power is known."""
    origin_mm: tuple[float, ...] | None
    is_gain: bool


@dataclass(frozen=True)
class _View:
    """All ports in one plane."""

    plane: Plane
    theta_deg: Floats
    fields: Complexes
    """Ports by angles by the two polarisations, at the middle frequency."""

    @property
    def polarisation(self) -> str:
        """The strongest; of two alike, the first."""
        powers = [np.sum(np.abs(self.fields @ mix) ** 2) for _, mix in POLARISATIONS.values()]
        return list(POLARISATIONS)[np.argmax(np.array(powers) > 0.999 * max(powers))]

    @property
    def steps_wl(self) -> Floats:
        mix = POLARISATIONS[self.polarisation][1]
        return neighbour_steps_wl(self.theta_deg, self.fields @ mix)


def read(files: Mapping[str, bytes], name: str, choices: Mapping[str, Any]) -> Samples | None:
    """None if no file is a solver's far field."""
    own = {path: data for path, data in files.items() if _is_far_field(path, data)}
    if not own:
        return None
    ports = _ports(own, read_index(files))
    if len(ports) < 2:
        raise InputError(
            f"{name} has the pattern of one source only. Give every element's at once: choose "
            "all their files together, or zip them."
        )
    frequencies = _frequencies(ports, name)
    views = _views(ports, frequencies[len(frequencies) // 2], name)
    planes = {key: view.plane.label for key, view in views.items()}
    plane = _option(choices, "plane", "Array", planes, _likeliest(views, ports))
    view = views[str(plane.value)]
    kinds = {key: label for key, (label, _) in POLARISATIONS.items()}
    kind = _option(choices, "polarisation", "Polarisation", kinds, view.polarisation)

    cuts = [_in_plane(ports, frequency, view.plane) for frequency in frequencies]
    if any(not np.array_equal(theta, view.theta_deg) for theta, _ in cuts):
        raise InputError(f"{name}: every element needs the same angles at every frequency.")
    samples = Samples(
        view.theta_deg,
        np.array([frequency for frequency in frequencies if frequency]),
        np.array([fields for _, fields in cuts]) @ POLARISATIONS[str(kind.value)][1],
        all(port.is_gain for port in ports),
        notes=[
            f"{FORMATS[ports[0].blocks[0].format]} · {view.plane.label} · {kinds[str(kind.value)]}",
            f"Element 1 is {ports[0].name[:200]}, and the last is {ports[-1].name[:200]}",
        ],
        warnings=_warnings(ports, own, view.plane),
        options=[plane, kind],
    )
    return _with_origins(samples, ports, view)


def natural(text: str) -> list[tuple[int, str]]:
    """Sorts port 2 before port 10."""
    return [(int(digits or -1), word) for digits, word in re.findall(r"(\d{1,9})|(\D+)", text)]


def _is_far_field(path: str, data: bytes) -> bool:
    return path.lower().endswith(_SUFFIXES) or bool(_SIGNS.search(decode(data[:4000])))


def _ports(files: Mapping[str, bytes], index: Mapping[str, Entry]) -> list[_Port]:
    """A port for each source. One that a file names may recur in others, at other frequencies."""
    found: dict[str, list[tuple[FieldBlock, Entry | None, float | None]]] = {}
    for path in sorted(files, key=natural):
        entry, blocks = index.get(stem(path)), field_blocks(files[path], path)
        if not blocks:
            raise InputError(f"{path} has no phases. Export the complex fields, not only the gain.")
        is_nec, names = blocks[0].format == "nec-out", {block.source.name for block in blocks}
        ohm = _source_ohm(files[path]) if is_nec else None
        for block, turn in zip(blocks, _turns(blocks), strict=True):
            watts = entry.incident_w(block.frequency_ghz) if entry else block.source.power_w
            if is_nec:
                block, watts = _per_volt(block, path), ohm and 1 / (8 * ohm)
            # CST names a file for its frequency too: farfield (f=2.4) [1].ffs
            own = re.sub(r"\s*\(f=[^)]*\)", "", path)
            label = block.source.name if is_nec or len(names) > 1 else own
            label += f" ({turn + 1})" * (turn > 0)
            found.setdefault(entry.source if entry else label, []).append((block, entry, watts))
    return [_port(name, found[name]) for name in sorted(found, key=natural)]


def _turns(blocks: list[FieldBlock]) -> list[int]:
    """How often each block's like came before: FEKO drives a configuration's ports in turn."""
    seen: Counter[object] = Counter()
    turns = []
    for block in blocks:
        key = (
            block.source.name,
            block.frequency_ghz,
            np.r_[block.theta_deg, block.phi_deg].tobytes(),
        )
        turns.append(seen[key])
        seen[key] += block.format == "feko-ffe"
    return turns


def _port(name: str, read: list[tuple[FieldBlock, Entry | None, float | None]]) -> _Port:
    is_gain = all(watts and watts > 0 for _, _, watts in read)
    blocks = [
        _scaled(block, (_HALF_IMPEDANCE_OVER_PI * watts) ** -0.5) if is_gain and watts else block
        for block, _, watts in read
    ]
    first, entry, _ = read[0]
    return _Port(name, blocks, entry.origin_mm if entry else first.source.origin_mm, is_gain)


def _scaled(block: FieldBlock, factor: complex) -> FieldBlock:
    return replace(block, e_theta=factor * block.e_theta, e_phi=factor * block.e_phi)


def _per_volt(block: FieldBlock, path: str) -> FieldBlock:
    if not block.source.volts:
        raise InputError(
            f"{path} has a pattern with several sources on, or none. Drive one port at a time, "
            "with an RP card after each EX card."
        )
    return _scaled(block, 1 / block.source.volts)


def _source_ohm(output: bytes) -> float | None:
    """The resistance of NEC's loads, if all are alike."""
    try:
        (ohm,) = {float(cell) for cell in _NEC_LOAD.findall(decode(output))}
    except ValueError:
        return None
    return ohm if ohm > 0 else None


def _frequencies(ports: list[_Port], name: str) -> list[float | None]:
    sets = [{block.frequency_ghz for block in port.blocks} for port in ports]
    for port, own in zip(ports, sets, strict=True):
        if own != sets[0] or (None in own and len(own) > 1):
            raise InputError(
                f"{name}: {port.name[:200]} has other frequencies than {ports[0].name[:200]}. "
                "Export every element at the same ones."
            )
    return sorted(sets[0], key=lambda frequency: frequency or 0)


def _in_plane(
    ports: list[_Port], frequency: float | None, plane: Plane
) -> tuple[Floats, Complexes]:
    """The angles that every port has, and the fields there. A port may have several requests."""
    found = []
    for port in ports:
        cuts = [plane.cut(block) for block in port.blocks if block.frequency_ghz == frequency]
        theta, first = np.unique(np.concatenate([c.theta_deg for c in cuts]), return_index=True)
        found.append((theta, np.concatenate([cut.fields for cut in cuts])[first]))
    shared = found[0][0]
    for theta, _ in found:
        shared = np.intersect1d(shared, theta)
    return shared, np.array([fields[np.searchsorted(theta, shared)] for theta, fields in found])


def _views(ports: list[_Port], frequency: float | None, name: str) -> dict[str, _View]:
    views = {
        key: _View(plane, *_in_plane(ports, frequency, plane))
        for key, plane in PLANES.items()
        if _in_plane(ports[:1], frequency, plane)[0].size >= _FEWEST_ANGLES
    }
    views = {key: view for key, view in views.items() if view.theta_deg.size >= _FEWEST_ANGLES}
    if not views:
        raise InputError(
            f"{name} has no cut in the xz, yz or xy plane that all its elements share. Export "
            "the plane that holds the array's axis, such as φ = 0° and 180°."
        )
    return views


def _likeliest(views: Mapping[str, _View], ports: list[_Port]) -> str:
    """Of the planes along which the elements are spread, the first that holds most power."""
    listed = _listed_origins(ports)

    def spread(view: _View) -> float:
        if listed is not None:
            return float(np.ptp(listed @ view.plane.axis))
        step = abs(float(np.median(view.steps_wl)))
        return step if step >= OWN_ORIGINS_WL else 0.0

    def power(view: _View) -> float:
        sine = np.sin(np.radians(view.theta_deg))
        return float(np.sum(np.abs(view.fields) ** 2, axis=(0, 2)) @ np.gradient(sine))

    widest = max(np.ptp(view.theta_deg) for view in views.values())
    whole = {key: view for key, view in views.items() if np.ptp(view.theta_deg) > 0.75 * widest}
    strongest = max(map(power, whole.values()))
    spreads = {key: spread(view) for key, view in whole.items() if power(view) >= 0.01 * strongest}
    powers = {
        key: power(whole[key]) for key in spreads if spreads[key] >= max(spreads.values()) / 2
    }
    return next(key for key in powers if powers[key] >= 0.8 * max(powers.values()))


def _listed_origins(ports: list[_Port]) -> Floats | None:
    """Ports by x, y and z in mm, unless there is one for all."""
    origins = np.array([port.origin_mm or (0, 0, 0) for port in ports], float)
    return origins if np.isfinite(origins).all() and np.ptp(origins, axis=0).any() else None


def _with_origins(samples: Samples, ports: list[_Port], view: _View) -> Samples:
    """The listed origins count only if the phases do not already hold the positions."""
    origins = _listed_origins(ports)
    if origins is None or not has_own_origins(view.steps_wl):
        return samples
    height_mm = (origins - origins[0]) @ view.plane.broadside
    ahead_mm = np.outer(height_mm, np.cos(np.radians(view.theta_deg)))
    turns = np.multiply.outer(samples.frequencies_ghz, ahead_mm) / LIGHT_MM_GHZ
    fields = samples.fields * np.exp(2j * np.pi * turns) if turns.size else samples.fields
    return replace(samples, fields=fields, origins_mm=tuple((origins @ view.plane.axis).tolist()))


def _warnings(ports: list[_Port], files: Mapping[str, bytes], plane: Plane) -> list[str]:
    first, found = ports[0].blocks[0], []
    if first.format == "nec-out" and not all(_NEC_LOAD.search(decode(d)) for d in files.values()):
        found.append("Its ports have no loads, so the idle ones are shorted. Add an LD card each.")
    if any(block.source.is_turned for port in ports for block in port.blocks):
        found.append("Its far fields have axes of their own, which are taken as x, y and z.")
    if (origins := _listed_origins(ports)) is not None:
        across = origins @ np.cross(plane.axis, plane.broadside)
        if np.ptp(across) > 0.05 * np.ptp(origins @ plane.axis):
            found.append(
                f"Its elements lie up to {np.ptp(across):.3g} mm apart across the array's axis, "
                "but are taken as one row. Give the files of one row only."
            )
    return found


def _option(
    choices: Mapping[str, Any], key: str, label: str, offered: Mapping[str, str], guess: str
) -> Option:
    value = str(choices.get(key, guess))
    if value not in offered:
        raise InputError(f"{key} = {shown(value)} is not on offer. {suggest(value, offered)}")
    return Option(key, label, "choice", value, offered)
