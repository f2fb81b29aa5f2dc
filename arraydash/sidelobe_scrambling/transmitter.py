"""A design's inputs as the lens, its drives, and the link that they make."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..arrays import Complexes, Floats
from ..arrays.factor import electrical_angle
from ..arrays.tolerance import random_gains
from .allocation import best_split, equal_split
from .design import Design
from .link import Link, with_share
from .network import fixed_port_beams, fourier_matrix, orthogonal_beams, port_drives


@dataclass(frozen=True, eq=False)
class Transmitter:
    lens: Complexes
    """Elements by ports, with this draw of the random errors."""
    drives: Complexes
    """Ports by streams; their powers sum to 1."""
    link: Link
    mean_leak: float
    """Mean interference over mean information in the wanted direction, over all draws."""


def build(design: Design, rng: np.random.Generator) -> Transmitter:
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


def _nominal_lens(design: Design) -> Complexes:
    if not (lens := design.lens_file):
        return fourier_matrix(design.ports)
    return lens.matrix / (1 if design.include_lens_loss else np.sqrt(lens.efficiency))


def _split(design: Design, beams: Complexes, psi: float) -> Floats:
    if design.allocation != "optimised":
        return equal_split(design.elements)
    coherent, scattered = _error_powers(design)
    scale = np.linalg.norm(beams[:, 0])
    return best_split(beams / scale, psi, 2 * np.pi * design.spacing_wl, scattered / coherent)


def _element_gain(design: Design) -> Callable[[Floats], Floats]:
    """Linear in dB between the samples, over the gain in the wanted direction."""
    if not (element := design.element_pattern_file):
        return np.ones_like
    angles = np.array(element.theta_deg)
    level_db = element.relative_db(angles) - element.relative_db(design.wanted_deg)
    return lambda theta_deg: 10 ** (np.interp(theta_deg, angles, level_db) / 10)


def _error_powers(design: Design) -> tuple[float, float]:
    """A path's error e keeps |E e|² of its power coherent, and scatters the rest of E|e|²."""
    amplitude = (design.amplitude_sigma_db * np.log(10) / 20) ** 2
    coherent = np.exp(amplitude - np.radians(design.phase_sigma_deg) ** 2)
    return coherent, np.exp(2 * amplitude) - coherent


def _mean_leak(design: Design, lens: Complexes, drives: Complexes, psi: float) -> float:
    coherent, scattered = _error_powers(design)
    nominal = np.abs(np.exp(1j * psi * np.arange(len(lens))) @ lens @ drives) ** 2
    power = coherent * nominal + scattered * (np.abs(lens) ** 2 @ np.abs(drives) ** 2).sum(axis=0)
    return leak_ratio(power)


def leak_ratio(power: Floats) -> float:
    """Interference over information, from each stream's power. Rounding error counts as none."""
    ratio = float(power[1:].sum() / max(power[0], 1e-30))
    return ratio if ratio > 1e-20 else 0.0
