"""The faults of a design that lie between its fields."""

import numpy as np

from arraydash import as_built
from arraydash.arrays.tapers import BAYLISS_LIMITS_DB
from arraydash.errors import InputError, Remedy
from arraydash.message import Message, Quantity, stated

from .beam_fields import COSECANTS, MAX_CONVEX_ELEMENTS
from .fields import Fields

LEAST_WIDTH_DEG = 0.1
LOWEST_ELEVATION_DEG = 0.5
_EVEN_WL = 1e-3


def check(design: Fields) -> None:
    """Raise `InputError` at the first fault."""
    if design.shape == "table" and not design.contour_file:
        raise InputError(Message("{shape=} needs a {contour_file}.", design), "contour_file")
    if design.method == "given" and not design.excitations_file:
        text = Message("{method=} needs an {excitations_file}.", design)
        raise InputError(text, "excitations_file")
    _check_method(design)
    start, stop = design.interval_deg
    if stop - start < LEAST_WIDTH_DEG and design.has_contour:
        edges = {"theta_start_deg": start, "theta_stop_deg": stop}
        raise InputError(
            Message(
                "{theta_stop_deg=} must lie at least {least}° above {theta_start_deg=}.",
                edges,
                least=LEAST_WIDTH_DEG,
            ),
            "contour_file" if design.shape == "table" else "theta_stop_deg",
        )
    if design.shape in COSECANTS:
        _check_elevations(design)
    if design.shape == "pencil":
        _check_pencil(design)
    as_built.check(design)
    _check_failed(design)


def _check_method(design: Fields) -> None:
    if design.shape == "none" and design.method != "given":
        raise InputError(
            Message("{shape=} is only for {method=given}. Choose a beam to design.", design),
            "shape",
            Remedy("Design a steered pencil beam", {"shape": "pencil", "method": "taper"}),
        )
    if design.shape == "pencil" and design.method in ("orchard", "convex"):
        raise InputError(
            Message(
                "{method=} follows a contour, and a pencil beam has none. Use {method=taper} or "
                "{method=minimax}.",
                design,
            ),
            "method",
            Remedy("Steer a taper", {"method": "taper"}),
        )
    if design.method == "taper" and design.has_contour:
        raise InputError(
            Message("{method=} makes only a pencil beam, so it needs {shape=pencil}.", design),
            "method",
            Remedy("Make a pencil beam", {"shape": "pencil"}),
        )
    if design.method in ("convex", "minimax") and design.elements > MAX_CONVEX_ELEMENTS:
        other = "orchard" if design.has_contour else "taper"
        raise InputError(
            Message(
                "{elements=}: the {name} method takes {most} at most. Use {other}.",
                design,
                name=design.method,
                most=MAX_CONVEX_ELEMENTS,
                other=stated("method", other),
            ),
            "elements",
            Remedy(
                "Use root synthesis" if design.has_contour else "Use a taper", {"method": other}
            ),
        )


def _check_pencil(design: Fields) -> None:
    if design.has_delays and not design.known_frequency_ghz:
        text = Message("{element_steering=} needs a {frequency_ghz}, to give the delays.", design)
        raise InputError(text, "frequency_ghz")
    if design.method != "taper":
        return
    taylor = Remedy("Use Taylor's taper", {"taper": "taylor"})
    steps_wl = np.diff(design.positions_wl or (0, 1))
    if design.taper == "chebyshev" and (design.is_difference or np.ptp(steps_wl) > _EVEN_WL):
        text = Message("{taper=} is only for a sum beam on evenly spaced elements.", design)
        raise InputError(text, "taper", taylor)
    low_db, high_db = BAYLISS_LIMITS_DB
    is_bayliss = design.is_difference and design.taper == "taylor"
    if is_bayliss and not low_db <= design.taper_sidelobe_db <= high_db:
        raise InputError(
            Message(
                "{taper_sidelobe_db=}: Bayliss's taper is known only from {limits}. For other "
                "levels use {method=minimax}.",
                design,
                limits=Quantity("taper_sidelobe_db", low_db, high_db),
            ),
            "taper_sidelobe_db",
            Remedy("Optimise the weights", {"method": "minimax"}),
        )


def _check_elevations(design: Fields) -> None:
    key = "csc_start_deg" if design.tilt_deg is None else "tilt_deg"
    given, lowest = stated(key, getattr(design, key)), design.start_elevation_deg
    width = design.theta_stop_deg - design.theta_start_deg
    if lowest < LOWEST_ELEVATION_DEG:
        raise InputError(
            Message(
                "{theta_start_deg=} and {given} start the beam at {lowest:g}° of elevation, and "
                "csc² needs {least}° or more.",
                design,
                given=given,
                lowest=lowest,
                least=LOWEST_ELEVATION_DEG,
            ),
            "theta_start_deg",
        )
    if lowest + width > 89:
        text = (
            given + f" and a beam {width:g}° wide reach beyond 89° of elevation. Lower that "
            "setting, or narrow the beam."
        )
        raise InputError(text, key)


def _check_failed(design: Fields) -> None:
    count, failed = design.nominal().elements, {*design.failed_elements}
    if max(failed, default=0) > count:
        raise InputError(
            Message(
                "{failed_elements} lists {last}, but the array has {count} elements.",
                last=max(failed),
                count=count,
            ),
            "failed_elements",
            Remedy(
                "Remove those elements",
                {"failed_elements": sorted(n for n in failed if n <= count)},
            ),
        )
    amplitudes = design.given.amplitude if design.given else [1] * count
    if failed and sum(a > 0 and n not in failed for n, a in enumerate(amplitudes, 1)) < 2:
        raise InputError(
            Message("{failed_elements} must leave two elements or more."), "failed_elements"
        )
