"""A design's inputs as the lens, its drives, and the link that they make."""

from dataclasses import dataclass

import numpy as np

from arraydash import as_built
from arraydash.arrays import Complexes, Floats
from arraydash.arrays.factor import electrical_angle
from arraydash.arrays.model import Array
from arraydash.arrays.tolerance import error_powers, random_gains
from arraydash.errors import InputError
from arraydash.message import Message
from arraydash.patterns.element import element_gain

from ..physics.allocation import best_split, equal_split
from ..physics.link import Link, leak_ratio
from ..physics.network import fixed_port_beams, fourier_matrix, orthogonal_beams, port_drives
from .fields import Fields

_WEAKEST = 1e-3  # of the strongest element's field, for one that is to be calibrated


@dataclass(frozen=True, eq=False)
class Transmitter:
    """The lens, and the drives of its ports."""

    lens: Complexes
    """The lens's matrix without random errors, shape (elements, ports)."""
    drives: Complexes
    """The drives, shape (ports, streams): information at power 1, then interference of total 1."""


def built(design: Fields) -> as_built.Built:
    """Return the model of the array as built, with the warnings about it."""
    return as_built.build(design, element_gain(design.element_pattern_file))


def transmitter(design: Fields, array: Array) -> Transmitter:
    """Return the design's lens and its drives, calibrated and allocated as the design asks."""
    size = design.elements
    psi = float(electrical_angle(design.wanted_deg, design.mean_spacing_wl))
    beams = (fixed_port_beams if design.allocation == "fixed" else orthogonal_beams)(size, psi)
    lens, departure = _nominal_lens(design), _departure(design, array, psi)[:, None]
    if design.calibrate:
        drives = port_drives(lens, beams / departure)
    else:
        drives = port_drives(fourier_matrix(size), beams)
    drives *= np.sqrt(np.r_[1, _split(design, departure * lens @ drives, psi)])
    return Transmitter(lens, drives)


def link(design: Fields, array: Array, beams: Complexes) -> Link:
    """Return the link of these element weights, shape (elements, streams), with the
    design's noise.
    """
    noise = design.elements / 10 ** (design.snr_db / 10)
    return Link(beams, array, design.wanted_deg, noise)


def with_errors(design: Fields, lens: Complexes, rng: np.random.Generator) -> Complexes:
    """Return the lens with one draw of random errors on each of its paths."""
    return lens * random_gains(
        rng,
        lens.shape,
        amplitude_sigma_db=design.amplitude_sigma_db,
        phase_sigma_deg=design.phase_sigma_deg,
    )


def mean_leak(design: Fields, array: Array, lens: Complexes, drives: Complexes) -> float:
    """Return the mean interference over the mean information in the wanted direction."""
    coherent, scattered = error_powers(design.amplitude_sigma_db, design.phase_sigma_deg)
    paths = array.fields(np.array([design.wanted_deg])) * lens
    nominal = np.abs(paths.sum(axis=0) @ drives) ** 2
    spread = (np.abs(paths) ** 2).sum(axis=0) @ np.abs(drives) ** 2
    return leak_ratio(coherent * nominal + scattered * spread)


def _nominal_lens(design: Fields) -> Complexes:
    if not (lens := design.lens_file):
        return fourier_matrix(design.ports)
    return lens.matrix / (1 if design.include_lens_loss else np.sqrt(lens.efficiency))


def _departure(design: Fields, array: Array, psi: float) -> Complexes:
    """Return each element's field in the wanted direction, over that of an ideal array's
    element.
    """
    if not (array.is_coupled or design.positions_wl):
        return np.ones(design.elements)
    fields = array.fields(np.array([design.wanted_deg]))[:, 0]
    if np.abs(fields).min() <= _WEAKEST * np.abs(fields).max() and design.calibrate:
        raise InputError(
            Message(
                "Element {number} sends next to nothing in the wanted direction, so no drive can "
                "make up for it. Turn {calibrate} off, or steer elsewhere.",
                number=np.abs(fields).argmin() + 1,
            ),
            "calibrate",
        )
    return fields * np.exp(-1j * psi * np.arange(design.elements))


def _split(design: Fields, beams: Complexes, psi: float) -> Floats:
    if design.allocation != "optimised":
        return equal_split(design.elements)
    coherent, scattered = error_powers(design.amplitude_sigma_db, design.phase_sigma_deg)
    scale, horizon = np.linalg.norm(beams[:, 0]), 2 * np.pi * design.mean_spacing_wl
    return best_split(beams / scale, psi, horizon, scattered / coherent)
