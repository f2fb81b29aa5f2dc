"""The checks between a design's keys, and the limits on its size."""

import numpy as np

from arraydash.arrays import LIGHT_MM_GHZ
from arraydash.errors import InputError, Remedy
from arraydash.message import Key, Message, Quantity

from ..physics.feed import NARROWEST_FEED_DEG
from .fields import Fields
from .specify import feed_beamwidths_deg, focal_mm, frequencies_ghz

MAX_WAVELENGTHS = 100
MAX_BOUNCE_WAVELENGTHS = 40
MAX_CORRELATION_CELLS = 100
_LEAST_SECTOR_DEG = 0.1
_LEAST_SPAN_DEG = 1.0
_MAX_WIDTH_PER_FOCAL = 10


def size_mm(design: Fields) -> float:
    """Return the larger of the width and the height, as far as it is known before shaping."""
    if design.method == "surface" and design.surface_file:
        return design.surface_file.size_mm
    span = np.radians(design.phi_max_deg - design.phi_min_deg)
    return max(design.width_mm, focal_mm(design) * span)


def size_wl(design: Fields) -> float:
    """Return `size_mm` in wavelengths at the highest frequency."""
    return size_mm(design) * frequencies_ghz(design)[-1] / LIGHT_MM_GHZ


def is_large(design: Fields) -> bool:
    """Return whether analysis alone takes long, as a deep reflector or a narrow feed does too."""
    phi = np.radians(np.linspace(design.phi_min_deg, design.phi_max_deg, 33))
    sigma = phi + np.radians(design.csc_stop_deg)
    if design.method == "given":
        sigma = np.polyval(design.sigma_coefficients[::-1], phi)
    deep = design.width_mm > 3 * focal_mm(design) or np.abs(sigma).max() > np.radians(115)
    many = size_wl(design) > 32 or len(design.band_ghz) > 8
    return bool(deep or many or min(feed_beamwidths_deg(design, design.frequency_ghz)) < 15)


def check(design: Fields) -> None:
    """Raise `InputError` at the first fault."""
    check_shape(design)
    if design.method != "surface":
        _check_depth(design)
    _check_offset(design)
    _check_size(design)


def check_shape(design: Fields) -> None:
    """Check everything that does not depend on the size, so that a size can then be chosen."""
    if design.csc_stop_deg - design.csc_start_deg < _LEAST_SECTOR_DEG - 1e-9:
        text = "{csc_stop_deg=} must lie at least {least}° above {csc_start_deg=}."
        raise InputError(Message(text, design, least=_LEAST_SECTOR_DEG), "csc_stop_deg")
    _check_method(design)
    if design.method != "surface":
        _check_frame(design)
    _check_sphere(design)
    _check_feed(design)


def _check_method(design: Fields) -> None:
    if design.method == "given" and not design.sigma_coefficients:
        raise InputError(
            Message("{method=given} needs {sigma_coefficients}, such as 0, 1 for a paraboloid."),
            "sigma_coefficients",
        )
    if design.method == "surface" and not design.surface_file:
        raise InputError(Message("{method=surface} needs a {surface_file}."), "surface_file")
    if design.method == "iwo" and design.min_seeds > design.max_seeds:
        raise InputError(Message("{min_seeds=} exceeds {max_seeds=}.", design), "min_seeds")


def _check_frame(design: Fields) -> None:
    if design.phi_max_deg - design.phi_min_deg < _LEAST_SPAN_DEG:
        text = "{phi_max_deg=} must lie at least {least:g}° above {phi_min_deg=}."
        raise InputError(Message(text, design, least=_LEAST_SPAN_DEG), "phi_max_deg")
    if not design.phi_min_deg < design.feed_tilt_deg < design.phi_max_deg:
        text = "{feed_tilt_deg=} must lie between the rims, {phi_min_deg=} and {phi_max_deg=}."
        raise InputError(Message(text, design), "feed_tilt_deg")


def _check_depth(design: Fields) -> None:
    if design.width_mm > _MAX_WIDTH_PER_FOCAL * focal_mm(design):
        focal = Message("{focal_distance_mm=}", design)
        if design.height_mm:
            focal = Message("the focal distance for {height_mm=}", design)
        text = "{width_mm=} is over {most} times {focal}, so the reflector would enclose the feed."
        raise InputError(Message(text, design, most=_MAX_WIDTH_PER_FOCAL, focal=focal), "width_mm")


def _check_sphere(design: Fields) -> None:
    if not (sphere := design.feed_file):
        return
    if design.feed_e_file or design.feed_h_file:
        raise InputError(
            Message(
                "{feed_file} describes the whole feed, so it cannot go with {feed_e_file} or "
                "{feed_h_file}."
            ),
            "feed_file",
            Remedy("Use the 3-D pattern alone", {"feed_e_file": None, "feed_h_file": None}),
        )
    if not (sphere.whole and sphere.has_phase):
        raise InputError(
            Message(
                "{feed_file}: {name} {fault}. Export complex fields for θ to 180° and all φ, as "
                ".cut, .ffd or .ffe, or give two cuts as {feed_e_file} and {feed_h_file}.",
                name=sphere.name,
                fault="has no phase" if sphere.whole else "does not cover the whole sphere",
            ),
            "feed_file",
        )
    if not all(np.any(sphere.fields(frequency)) for frequency in sphere.frequencies_ghz or [None]):
        text = Message("{feed_file}: {name} holds no radiation.", name=sphere.name)
        raise InputError(text, "feed_file")


def _check_offset(design: Fields) -> None:
    if len(design.feed_offset_mm) not in (0, 3):
        text = Message("{feed_offset_mm} needs three numbers, x, y and z, such as 0, 0, 5.")
        raise InputError(text, "feed_offset_mm")
    if design.method == "surface" and design.surface_file:
        clear = np.linalg.norm(design.surface_file.points, axis=0).min()
    else:
        clear = focal_mm(design)
    if (moved := np.linalg.norm(design.feed_offset_mm)) > clear / 2:
        raise InputError(
            Message(
                "{feed_offset_mm} moves the feed {moved}. The limit is {most}, half of its "
                "distance from the reflector.",
                moved=Quantity("feed_offset_mm", float(f"{moved:.4g}")),
                most=Quantity("feed_offset_mm", float(f"{clear / 2:.4g}")),
            ),
            "feed_offset_mm",
        )


def _check_feed(design: Fields) -> None:
    if design.feed_file:
        return
    cuts = {"feed_e_file": design.feed_e_file, "feed_h_file": design.feed_h_file}
    if not any(cuts.values()):
        highest = frequencies_ghz(design)[-1]
        if (width := min(feed_beamwidths_deg(design, highest))) < NARROWEST_FEED_DEG:
            raise InputError(
                Message(
                    "{feed_beamwidth_exponent=} narrows the feed to {width:.2g}° at {highest:g} "
                    "GHz, but it must be at least {least:g}° wide.",
                    design,
                    width=width,
                    highest=highest,
                    least=NARROWEST_FEED_DEG,
                ),
                "feed_beamwidth_exponent",
            )
        return
    for key, cut in cuts.items():
        if cut is None:
            raise InputError(
                Message(
                    "A measured feed needs both planes: add {key}. For a round beam, give the "
                    "same cut twice.",
                    key=Key(key),
                ),
                key,
            )
        if not cut.theta_deg[0] <= 0 <= cut.theta_deg[-1]:
            raise InputError(
                Message.of(
                    Key(key),
                    f": {cut.name} covers {cut.theta_deg[0]:g}° to {cut.theta_deg[-1]:g}°, and "
                    "must include the feed's axis, 0°.",
                ),
                key,
            )


def _check_size(design: Fields) -> None:
    size, highest = size_mm(design), frequencies_ghz(design)[-1]
    if round(size_wl(design)) > MAX_WAVELENGTHS:
        key = "frequency_ghz" if highest == design.frequency_ghz else "band_ghz"
        raise InputError(
            Message.of(
                Key(key),
                f": at {highest:g} GHz a reflector of {size:.0f} mm is {size_wl(design):.0f} λ "
                f"across, and the limit is {MAX_WAVELENGTHS} λ. Lower the frequency or the size.",
            ),
            key,
        )
    if design.second_bounce and round(size_wl(design)) > MAX_BOUNCE_WAVELENGTHS:
        raise InputError(
            Message(
                "{second_bounce} is for reflectors up to {most} λ across, and this one is "
                "{size:.0f} λ.",
                most=MAX_BOUNCE_WAVELENGTHS,
                size=size_wl(design),
            ),
            "second_bounce",
            Remedy("Leave out the second bounce", {"second_bounce": False}),
        )
    shortest = size / MAX_CORRELATION_CELLS
    if design.surface_rms_mm and design.surface_correlation_mm < shortest:
        raise InputError(
            Message(
                "{surface_correlation_mm=} must be at least {least}, which is 1/{cells} of the "
                "reflector's size.",
                design,
                least=Quantity("surface_correlation_mm", float(f"{shortest:.4g}")),
                cells=MAX_CORRELATION_CELLS,
            ),
            "surface_correlation_mm",
        )
