"""Faults that lie between a design's keys, and the limits on its size."""

import numpy as np

from arraydash.arrays import LIGHT_MM_GHZ
from arraydash.errors import InputError, Remedy

from ..physics.feed import NARROWEST_FEED_DEG, beamwidth_deg
from .fields import Fields
from .specify import focal_mm, frequencies_ghz

MAX_WAVELENGTHS = 100
MAX_BOUNCE_WAVELENGTHS = 40
MAX_CORRELATION_CELLS = 100
_LEAST_SECTOR_DEG = 0.1
_LEAST_SPAN_DEG = 1.0
_MAX_WIDTH_PER_FOCAL = 10


def size_mm(design: Fields) -> float:
    """The larger of the width and the height, as far as it is known before shaping."""
    if design.method == "surface" and design.surface_file:
        return design.surface_file.size_mm
    span = np.radians(design.phi_max_deg - design.phi_min_deg)
    return max(design.width_mm, focal_mm(design) * span)


def size_wl(design: Fields) -> float:
    return size_mm(design) * frequencies_ghz(design)[-1] / LIGHT_MM_GHZ


def is_large(design: Fields) -> bool:
    """Whether analysis alone takes long: a deep sheet or a narrow feed needs many nodes too."""
    phi = np.radians(np.linspace(design.phi_min_deg, design.phi_max_deg, 33))
    sigma = phi + np.radians(design.csc_stop_deg)
    if design.method == "given":
        sigma = np.polyval(design.sigma_coefficients[::-1], phi)
    deep = design.width_mm > 3 * focal_mm(design) or np.abs(sigma).max() > np.radians(115)
    many = size_wl(design) > 32 or len(design.band_ghz) > 8
    return bool(deep or many or design.feed_beamwidth_deg < 15)


def check(design: Fields) -> None:
    check_shape(design)
    if design.method != "surface":
        _check_depth(design)
    _check_offset(design)
    _check_size(design)


def check_shape(design: Fields) -> None:
    """All that does not depend on the size, and must hold before that can be chosen."""
    if design.csc_stop_deg - design.csc_start_deg < _LEAST_SECTOR_DEG - 1e-9:
        raise InputError(
            f"csc_stop_deg = {design.csc_stop_deg:g} must lie at least {_LEAST_SECTOR_DEG}° above "
            f"csc_start_deg = {design.csc_start_deg:g}.",
            "csc_stop_deg",
        )
    _check_method(design)
    if design.method != "surface":
        _check_frame(design)
    _check_sphere(design)
    _check_feed(design)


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


def _check_depth(design: Fields) -> None:
    if design.width_mm > _MAX_WIDTH_PER_FOCAL * focal_mm(design):
        stated = f"focal_distance_mm = {design.focal_distance_mm:g}"
        if design.height_mm:
            stated = f"the focal distance for height_mm = {design.height_mm:g}"
        raise InputError(
            f"width_mm = {design.width_mm:g} is over {_MAX_WIDTH_PER_FOCAL} times "
            f"{stated}: the sheet would enclose the feed.",
            "width_mm",
        )


def _check_sphere(design: Fields) -> None:
    if not (sphere := design.feed_file):
        return
    if design.feed_e_file or design.feed_h_file:
        raise InputError(
            "feed_file describes the whole feed, so it cannot go with feed_e_file or feed_h_file.",
            "feed_file",
            Remedy("Use the sphere alone", {"feed_e_file": None, "feed_h_file": None}),
        )
    if not (sphere.whole and sphere.has_phase):
        fault = "has no phase" if sphere.whole else "does not cover the whole sphere"
        raise InputError(
            f"feed_file: {sphere.name} {fault}. Export complex fields for θ to 180° and all φ, as "
            ".cut, .ffd or .ffe, or give two cuts as feed_e_file and feed_h_file.",
            "feed_file",
        )
    if not all(np.any(sphere.fields(frequency)) for frequency in sphere.frequencies_ghz or [None]):
        raise InputError(f"feed_file: {sphere.name} holds no radiation.", "feed_file")


def _check_offset(design: Fields) -> None:
    if len(design.feed_offset_mm) not in (0, 3):
        raise InputError(
            "feed_offset_mm needs three numbers, x, y and z, such as 0, 0, 5.", "feed_offset_mm"
        )
    if design.method == "surface" and design.surface_file:
        clear = np.linalg.norm(design.surface_file.points, axis=0).min()
    else:
        clear = focal_mm(design)
    if (moved := np.linalg.norm(design.feed_offset_mm)) > clear / 2:
        raise InputError(
            f"feed_offset_mm moves the feed {moved:.4g} mm. The limit is {clear / 2:.4g} mm, half "
            "its distance from the sheet.",
            "feed_offset_mm",
        )


def _check_feed(design: Fields) -> None:
    if design.feed_file:
        return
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
    if design.second_bounce and round(size_wl(design)) > MAX_BOUNCE_WAVELENGTHS:
        raise InputError(
            f"second_bounce is for sheets up to {MAX_BOUNCE_WAVELENGTHS} λ across, and this one is "
            f"{size_wl(design):.0f} λ.",
            "second_bounce",
            Remedy("Leave it out", {"second_bounce": False}),
        )
    shortest = size / MAX_CORRELATION_CELLS
    if design.surface_rms_mm and design.surface_correlation_mm < shortest:
        raise InputError(
            f"surface_correlation_mm = {design.surface_correlation_mm:g} must be at least "
            f"{shortest:.4g} mm, 1/{MAX_CORRELATION_CELLS} of the reflector's size.",
            "surface_correlation_mm",
        )
