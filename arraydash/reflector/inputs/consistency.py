"""Faults that lie between a design's keys, and the limits on its size."""

import numpy as np

from arraydash.arrays import LIGHT_MM_GHZ
from arraydash.errors import InputError

from ..physics.feed import NARROWEST_FEED_DEG, beamwidth_deg
from .fields import Fields
from .specify import frequencies_ghz

MAX_WAVELENGTHS = 100
MAX_CORRELATION_CELLS = 100
_LEAST_SECTOR_DEG = 0.1
_LEAST_SPAN_DEG = 1.0
_MAX_WIDTH_PER_FOCAL = 10


def size_mm(design: Fields) -> float:
    """The larger of the width and the height, as far as it is known before shaping."""
    if design.method == "surface" and design.surface_file:
        return design.surface_file.size_mm
    span = np.radians(design.phi_max_deg - design.phi_min_deg)
    return max(design.width_mm, design.focal_distance_mm * span)


def size_wl(design: Fields) -> float:
    return size_mm(design) * frequencies_ghz(design)[-1] / LIGHT_MM_GHZ


def is_large(design: Fields) -> bool:
    """Whether analysis alone takes long: a deep sheet or a narrow feed needs many nodes too."""
    phi = np.radians(np.linspace(design.phi_min_deg, design.phi_max_deg, 33))
    sigma = phi + np.radians(design.csc_stop_deg)
    if design.method == "given":
        sigma = np.polyval(design.sigma_coefficients[::-1], phi)
    deep = design.width_mm > 3 * design.focal_distance_mm or np.abs(sigma).max() > np.radians(115)
    many = size_wl(design) > 32 or len(design.band_ghz) > 8
    return bool(deep or many or design.feed_beamwidth_deg < 15)


def check(design: Fields) -> None:
    if design.csc_stop_deg - design.csc_start_deg < _LEAST_SECTOR_DEG - 1e-9:
        raise InputError(
            f"csc_stop_deg = {design.csc_stop_deg:g} must lie at least {_LEAST_SECTOR_DEG}° above "
            f"csc_start_deg = {design.csc_start_deg:g}.",
            "csc_stop_deg",
        )
    _check_method(design)
    if design.method != "surface":
        _check_frame(design)
    _check_feed(design)
    _check_size(design)


def _check_method(design: Fields) -> None:
    if design.method == "given" and not design.sigma_coefficients:
        raise InputError(
            'method = "given" needs sigma_coefficients, such as 0, 1 for a paraboloid.',
            "sigma_coefficients",
        )
    if design.method == "surface" and not design.surface_file:
        raise InputError('method = "surface" needs a surface_file.', "surface_file")
    if design.method == "iwo" and design.min_seeds > design.max_seeds:
        raise InputError(
            f"min_seeds = {design.min_seeds} exceeds max_seeds = {design.max_seeds}.", "min_seeds"
        )


def _check_frame(design: Fields) -> None:
    low, high = design.phi_min_deg, design.phi_max_deg
    if high - low < _LEAST_SPAN_DEG:
        raise InputError(
            f"phi_max_deg = {high:g} must lie at least {_LEAST_SPAN_DEG:g}° above "
            f"phi_min_deg = {low:g}.",
            "phi_max_deg",
        )
    if not low < design.feed_tilt_deg < high:
        raise InputError(
            f"feed_tilt_deg = {design.feed_tilt_deg:g} must lie between the rims, "
            f"phi_min_deg = {low:g} and phi_max_deg = {high:g}.",
            "feed_tilt_deg",
        )
    if design.width_mm > _MAX_WIDTH_PER_FOCAL * design.focal_distance_mm:
        raise InputError(
            f"width_mm = {design.width_mm:g} is over {_MAX_WIDTH_PER_FOCAL} times "
            f"focal_distance_mm = {design.focal_distance_mm:g}: the sheet would enclose the feed.",
            "width_mm",
        )


def _check_feed(design: Fields) -> None:
    cuts = {"feed_e_file": design.feed_e_file, "feed_h_file": design.feed_h_file}
    if not any(cuts.values()):
        highest = frequencies_ghz(design)[-1]
        ratio = highest / design.frequency_ghz
        width = beamwidth_deg(design.feed_beamwidth_deg, ratio, design.feed_beamwidth_exponent)
        if width < NARROWEST_FEED_DEG:
            raise InputError(
                f"feed_beamwidth_exponent = {design.feed_beamwidth_exponent:g} narrows the feed to "
                f"{width:.2g}° at {highest:g} GHz, and the least is {NARROWEST_FEED_DEG:g}°.",
                "feed_beamwidth_exponent",
            )
        return
    for key, cut in cuts.items():
        if cut is None:
            raise InputError(
                f"A measured feed needs both planes: add {key}. For a round beam, give the same "
                "cut twice.",
                key,
            )
        if not cut.theta_deg[0] <= 0 <= cut.theta_deg[-1]:
            raise InputError(
                f"{key}: {cut.name} covers {cut.theta_deg[0]:g}° to {cut.theta_deg[-1]:g}°, and "
                "must include the feed's axis, 0°.",
                key,
            )


def _check_size(design: Fields) -> None:
    size, highest = size_mm(design), frequencies_ghz(design)[-1]
    if round(size_wl(design)) > MAX_WAVELENGTHS:
        key = "frequency_ghz" if highest == design.frequency_ghz else "band_ghz"
        raise InputError(
            f"{key}: at {highest:g} GHz a reflector of {size:.0f} mm is {size_wl(design):.0f} λ "
            f"across, and the limit is {MAX_WAVELENGTHS} λ. Lower the frequency or the size.",
            key,
        )
    shortest = size / MAX_CORRELATION_CELLS
    if design.surface_rms_mm and design.surface_correlation_mm < shortest:
        raise InputError(
            f"surface_correlation_mm = {design.surface_correlation_mm:g} must be at least "
            f"{shortest:.4g} mm, 1/{MAX_CORRELATION_CELLS} of the reflector's size.",
            "surface_correlation_mm",
        )
