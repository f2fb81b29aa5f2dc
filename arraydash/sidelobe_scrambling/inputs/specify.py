"""A design's inputs as the lens, its drives, and the link that they make."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from arraydash.arrays import Complexes, Floats
from arraydash.arrays.factor import electrical_angle
from arraydash.arrays.tolerance import error_powers, random_gains
from arraydash.patterns.element import element_gain

from ..physics.allocation import best_split, equal_split
from ..physics.link import Link, with_share
from ..physics.network import fixed_port_beams, fourier_matrix, orthogonal_beams, port_drives
from .fields import Fields


@dataclass(frozen=True, eq=False)
class Transmitter:
    lens: Complexes
    """Elements by ports, with this draw of the random errors."""
    drives: Complexes
    """Ports by streams; their powers sum to 1."""
    link: Link
    mean_leak: float
    """Mean interference over mean information in the wanted direction, over all draws."""


def build(design: Fields, rng: np.random.Generator) -> Transmitter:
    size = design.elements
    psi = float(electrical_angle(design.wanted_deg, design.spacing_wl))
    beams = (fixed_port_beams if design.allocation == "fixed" else orthogonal_beams)(size, psi)
    nominal = _nominal_lens(design)
    known = nominal if design.calibrate else fourier_matrix(size)
    drives = port_drives(known, beams)
    drives *= np.sqrt(np.r_[1, _split(design, nominal @ drives, psi)])
    lens = nominal * random_gains(
        rng,
        nominal.shape,
        amplitude_sigma_db=design.amplitude_sigma_db,
        phase_sigma_deg=design.phase_sigma_deg,
    )
    noise = size / 10 ** (design.snr_db / 10)
    link = Link(lens @ drives, design.spacing_wl, _element_gain(design), noise)
    drives = with_share(drives, design.interference_frac)
    return Transmitter(lens, drives, link, _mean_leak(design, nominal, drives, psi))


def _nominal_lens(design: Fields) -> Complexes:
    if not (lens := design.lens_file):
        return fourier_matrix(design.ports)
    return lens.matrix / (1 if design.include_lens_loss else np.sqrt(lens.efficiency))


def _split(design: Fields, beams: Complexes, psi: float) -> Floats:
    if design.allocation != "optimised":
        return equal_split(design.elements)
    coherent, scattered = error_powers(design.amplitude_sigma_db, design.phase_sigma_deg)
    scale = np.linalg.norm(beams[:, 0])
    return best_split(beams / scale, psi, 2 * np.pi * design.spacing_wl, scattered / coherent)


def _element_gain(design: Fields) -> Callable[[Floats], Floats]:
    """Power gain over that in the wanted direction."""
    gain_db = element_gain(design.element_pattern_file)
    wanted_db = gain_db(np.array(design.wanted_deg))
    return lambda theta_deg: 10 ** ((gain_db(theta_deg) - wanted_db) / 10)


def _mean_leak(design: Fields, lens: Complexes, drives: Complexes, psi: float) -> float:
    coherent, scattered = error_powers(design.amplitude_sigma_db, design.phase_sigma_deg)
    nominal = np.abs(np.exp(1j * psi * np.arange(len(lens))) @ lens @ drives) ** 2
    power = coherent * nominal + scattered * (np.abs(lens) ** 2 @ np.abs(drives) ** 2).sum(axis=0)
    return leak_ratio(power)


def leak_ratio(power: Floats) -> float:
    """Interference over information, from each stream's power. Rounding error counts as none."""
    ratio = float(power[1:].sum() / max(power[0], 1e-30))
    return ratio if ratio > 1e-20 else 0.0
