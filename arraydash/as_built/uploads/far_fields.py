"""A line's embedded patterns: one cut through each of a solver's far fields."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from ...arrays import LIGHT_MM_GHZ, Bools, Complexes, Floats
from ...arrays.factor import field_db
from ...arrays.origins import OWN_ORIGINS_WL, has_own_origins, neighbour_steps_wl
from ...errors import InputError
from ...patterns.fields import FieldBlock
from .planes import PLANES, POLARISATIONS, Plane, is_in_a_plane
from .samples import Samples
from .sources import Port, PortSet, read_ports

_FEWEST_ANGLES = 5


@dataclass(frozen=True)
class _View:
    """All ports in one plane."""

    plane: Plane
    theta_deg: Floats
    fields: Complexes
    """The fields at the middle frequency, shape (ports, angles, 2 polarisations)."""

    @cached_property
    def polarisation(self) -> str:
        """Return the strongest polarisation, or the first of two that are alike."""
        powers = [np.sum(np.abs(self.fields @ mix) ** 2) for _, mix in POLARISATIONS.values()]
        return list(POLARISATIONS)[np.argmax(np.array(powers) > 0.999 * max(powers))]

    @cached_property
    def steps_wl(self) -> Floats:
        mix = POLARISATIONS[self.polarisation][1]
        return neighbour_steps_wl(self.theta_deg, self.fields @ mix)

    @property
    def step_wl(self) -> float:
        """Return the usual distance between neighbours by their phases; 0 if they seem to
        coincide.
        """
        step = abs(float(np.median(self.steps_wl)))
        return step if step >= OWN_ORIGINS_WL else 0.0

    @cached_property
    def power(self) -> float:
        sine = np.sin(np.radians(self.theta_deg))
        return float(np.sum(np.abs(self.fields) ** 2, axis=(0, 2)) @ np.gradient(sine))


def read(files: Mapping[str, bytes], name: str, choices: Mapping[str, Any]) -> Samples | None:
    """Return the chosen cut of every port, or None if no file is a solver's far field."""
    if not (found := read_ports(files, name, choices, _in_any_plane)):
        return None
    frequencies = found.frequencies()
    middle = frequencies[len(frequencies) // 2]
    views = _views(found.ports, middle, name)
    plane = PLANES[_choose_plane(found, views)]
    _keep_one_row(found, plane)
    view = _View(plane, *_in_plane(found.ports, middle, plane))
    kinds = {key: label for key, (label, _) in POLARISATIONS.items()}
    kind = found.choose("polarisation", "Polarisation", kinds, view.polarisation)

    cuts = [_in_plane(found.ports, frequency, plane) for frequency in frequencies]
    if any(not np.array_equal(theta, view.theta_deg) for theta, _ in cuts):
        raise InputError(f"{name}: every element needs the same angles at every frequency.")
    found.guesses.notes.insert(0, f"{found.format} · {plane.label} · {kinds[kind]}")
    samples = Samples(
        view.theta_deg,
        np.array([frequency for frequency in frequencies if frequency]),
        np.array([fields for _, fields in cuts]) @ POLARISATIONS[kind][1],
        **found.described(),
    )
    return _with_origins(samples, found.origins_mm, view)


def _in_any_plane(block: FieldBlock, blocks: int) -> Bools:
    return is_in_a_plane(block)


def _in_plane(ports: list[Port], frequency: float | None, plane: Plane) -> tuple[Floats, Complexes]:
    """Return the angles that every port has in this plane, and the fields there."""
    found = []
    for port in ports:
        cuts = [plane.cut(block) for block in port.blocks if block.frequency_ghz == frequency]
        theta, first = np.unique(np.concatenate([c.theta_deg for c in cuts]), return_index=True)
        found.append((theta, np.concatenate([cut.fields for cut in cuts])[first]))
    shared = found[0][0]
    for theta, _ in found:
        shared = np.intersect1d(shared, theta)
    return shared, np.array([fields[np.searchsorted(theta, shared)] for theta, fields in found])


def _views(ports: list[Port], frequency: float | None, name: str) -> dict[str, _View]:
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


def _choose_plane(found: PortSet, views: Mapping[str, _View]) -> str:
    """Return the plane to cut. Unless the files list positions, only the user can be sure of it.

    So a guess brings a warning, and where phases and power point to different planes, a question.
    """
    widest = max(np.ptp(view.theta_deg) for view in views.values())
    whole = {key: view for key, view in views.items() if np.ptp(view.theta_deg) > 0.75 * widest}
    strongest = max(view.power for view in whole.values())
    whole = {key: view for key, view in whole.items() if view.power >= 0.01 * strongest}
    listed = found.origins_mm
    spreads = {
        key: view.step_wl if listed is None else float(np.ptp(listed @ view.plane.axis))
        for key, view in whole.items()
    }
    powers = {key: whole[key].power for key in whole if spreads[key] >= max(spreads.values()) / 2}
    guess = next(key for key in powers if powers[key] >= 0.8 * max(powers.values()))
    offered = {key: _evidence(view, strongest, listed is None) for key, view in views.items()}
    if listed is not None or len(whole) == 1:
        return found.choose("plane", "Array", offered, guess)
    if _is_doubtful(whole[guess], strongest):
        likely = sorted(whole, key=lambda key: (not whole[key].step_wl, -whole[key].power))[:3]
        text = (
            f"{found.name} lists no positions, and its fields leave open along which axis the "
            f"elements lie. Which is the array's plane? {'. '.join(offered[k] for k in likely)}."
        )
        return found.choose("plane", "Array", offered, None, text)
    warning = f"It lists no positions, so its plane is a guess. {offered[guess]}. Choose its plane."
    return found.choose("plane", "Array", offered, guess, warning)


def _is_doubtful(view: _View, strongest: float) -> bool:
    """Return whether the steps that chose this plane may be noise: it is weak, or they waver."""
    steps = view.steps_wl * np.sign(np.median(view.steps_wl))
    return bool(view.step_wl) and (view.power < 0.5 * strongest or steps.min() < 0)


def _evidence(view: _View, strongest: float, with_steps: bool) -> str:
    """Return a plane's label, with the figures that help to choose it."""
    if not with_steps:
        return view.plane.label
    level_db, step_wl = field_db(np.sqrt(view.power / strongest)), np.median(view.steps_wl)
    return f"{view.plane.label}, with a power of {level_db:z.1f} dB and steps of {step_wl:z.2f} λ"


def _keep_one_row(found: PortSet, plane: Plane) -> None:
    """Of a panel, keep the chosen row of ports along the plane's axis."""
    if (origins := found.origins_mm) is None:
        return
    along, across = origins @ plane.axis, origins @ np.abs(np.cross(plane.axis, plane.broadside))
    near = 1e-3 * np.ptp(origins, axis=0).max()
    levels = np.sort(across)
    levels = levels[np.r_[True, np.diff(levels) > near]]
    rows = np.searchsorted(levels, across, "right")
    is_panel = np.diff(np.sort(along)).min() <= near and np.bincount(rows)[1:].min() > 1
    if is_panel and levels.size > 1:
        axis = "xyz"[np.abs(np.cross(plane.axis, plane.broadside)).argmax()]
        offered = {str(n): f"{n}, at {axis} = {at:.4g} mm" for n, at in enumerate(levels, 1)}
        middle = str((levels.size + 1) // 2)
        warning = (
            f"It is a panel of {levels.size} rows, and row {middle} alone is used. Choose its "
            "row, or take the whole panel to the planar array."
        )
        row = found.choose("row", "Row", offered, middle, warning)
        found.ports = [port for port, n in zip(found.ports, rows, strict=True) if n == int(row)]
        found.guesses.notes.append(f"Row {offered[row]}")
    elif np.ptp(across) > 0.05 * np.ptp(along):
        found.guesses.warn(
            f"Its elements lie up to {np.ptp(across):.3g} mm apart across the array's axis, "
            "but are taken as one row. Give the files of one row only."
        )


def _with_origins(samples: Samples, origins: Floats | None, view: _View) -> Samples:
    """Apply the listed origins, unless the phases already hold the positions."""
    if origins is None or not has_own_origins(view.steps_wl):
        return samples
    height_mm = (origins - origins[0]) @ view.plane.broadside
    ahead_mm = np.outer(height_mm, np.cos(np.radians(view.theta_deg)))
    turns = np.multiply.outer(samples.frequencies_ghz, ahead_mm) / LIGHT_MM_GHZ
    fields = samples.fields * np.exp(2j * np.pi * turns) if turns.size else samples.fields
    return replace(samples, fields=fields, origins_mm=tuple((origins @ view.plane.axis).tolist()))
