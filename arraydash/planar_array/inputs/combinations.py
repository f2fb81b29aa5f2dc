"""The checks on subarrays, time delays, difference beams, envelopes and thinning."""

from collections.abc import Iterator
from typing import NamedTuple

from arraydash.arrays.tapers import BAYLISS_LIMITS_DB
from arraydash.errors import Changes, InputError, Remedy
from arraydash.message import Key, Message, Quantity, stated

from . import specify
from .fields import Fields

_NO_SUBARRAYS = {"subarray_columns": 1, "subarray_rows": 1}
_BY_PHASE = {"element_steering": "phase", "subarray_steering": "phase"}


class Unsupported(NamedTuple):
    """A feature that the design's method cannot have."""

    reason: Message
    label: str
    off: Changes
    """These changes turn the feature off. Their first key is the one at fault."""


def check(design: Fields) -> None:
    """Raise `InputError` at the first fault."""
    for reason, label, off in unsupported(design):
        raise InputError(reason, next(iter(off)), Remedy(label, off))
    if design.has_delays and not design.known_frequency_ghz:
        key = "element_steering" if design.element_steering == "delay" else "subarray_steering"
        text = stated(key, "delay") + Message(" needs a {frequency_ghz}, to give the delays.")
        raise InputError(text, "frequency_ghz")
    if design.has_subarrays:
        _check_subarrays(design)
    if design.is_difference:
        _check_difference(design)
    angles = [row.angle_deg for row in design.envelope]
    if twice := [angle for angle in angles if angles.count(angle) > 1]:
        text = Message(
            "{envelope} has two rows at {angle:g}°. For a step, move one of them a little.",
            angle=twice[0],
        )
        raise InputError(text, "envelope")
    working = design.elements - len({*design.failed_elements})
    if design.method == "thinned" and (design.kept_elements or 0) > working:
        text = Message("{kept_elements=}, but only {n:,} sites can be driven.", design, n=working)
        raise InputError(text, "kept_elements", Remedy("Keep half", {"kept_elements": None}))


def unsupported(design: Fields) -> Iterator[Unsupported]:
    """Yield each feature of the design that its method cannot have, with the reason."""
    if design.is_difference and design.method not in ("taper", "pencil"):
        reason = Message(
            "{difference=} needs {method=taper} or {method=pencil}, which set the weights about a "
            "null in the steered direction.",
            design,
        )
        yield Unsupported(reason, "Use no difference beam", {"difference": "none"})
    if design.envelope and design.has_footprint:
        reason = Message(
            "{envelope} is measured from a steered direction, which a footprint does not have."
        )
        yield Unsupported(reason, "Remove the envelope", {"envelope": []})
    if design.method == "given" and (design.has_delays or design.has_subarrays):
        reason = Message(
            "{method=given} takes each element's weight as it is, with no steered direction. So "
            "it has neither delays nor subarrays."
        )
        off = {**_BY_PHASE, **_NO_SUBARRAYS}
        off = {key: value for key, value in off.items() if value != getattr(design, key)}
        yield Unsupported(reason, "Use neither", off)
    if design.method == "thinned" and design.shares_weights:
        reason = Message(
            "{method=thinned} switches single elements, so it cannot have one weight for each "
            "subarray."
        )
        yield Unsupported(reason, "Use no subarrays", _NO_SUBARRAYS)


def _check_subarrays(design: Fields) -> None:
    if not (axes := specify.columns_and_rows(design)):
        text = Message(
            "{subarray_columns} and {subarray_rows} need evenly spaced rows and columns, but these "
            "positions do not form any."
        )
        raise InputError(text, "subarray_columns", Remedy("Use no subarrays", _NO_SUBARRAYS))
    for lines, (_, count) in zip(("columns", "rows"), axes, strict=True):
        key = f"subarray_{lines}"
        if count % (size := getattr(design, key)):
            nearest = min(
                (n for n in range(1, count + 1) if count % n == 0), key=lambda n: abs(n - size)
            )
            text = stated(key, size) + f" does not divide the array's {count} {lines}."
            raise InputError(text, key, Remedy(f"Use {nearest}", {key: nearest}, "hardware"))


def _check_difference(design: Fields) -> None:
    no_difference = Remedy("Use no difference beam", {"difference": "none"})
    if design.beams_az_deg:
        text = Message(
            "A table holds sum beams, whose coverage it reports, so {beams_az_deg} cannot have "
            "{difference=}. For difference beams in several directions, sweep {steer_theta_deg}.",
            design,
        )
        raise InputError(text, "difference", no_difference)
    own, feed, working = specify.aperture(design), specify.feed(design), specify.working(design)
    places = own.x_wl if design.difference == "x" else own.y_wl
    if design.shares_weights:
        places = feed.centred(places)
    axes, axis = specify.columns_and_rows(design), "xy".index(design.difference)
    size = (design.subarray_columns, design.subarray_rows)[axis] if design.shares_weights else 1
    if places[working].max() - places[working].min() < 1e-6 or (axes and axes[axis][1] == size):
        text = Message("{difference=} needs at least two weights along that axis.", design)
        raise InputError(text, "difference", no_difference)
    if design.method != "taper":
        return
    if design.taper not in ("uniform", "taylor"):
        text = Message(
            "{taper=} has no difference beam. {taper=uniform} is split, and {taper=taylor} becomes "
            "Bayliss's.",
            design,
        )
        raise InputError(text, "taper", Remedy("Use Bayliss's taper", {"taper": "taylor"}))
    low_db, high_db = BAYLISS_LIMITS_DB
    if design.taper == "taylor" and not low_db <= design.taper_sidelobe_db <= high_db:
        key = "taper_sidelobe_db"
        text = Message(
            "Bayliss's taper is known only for a {key} from {limits}. For other levels use "
            "{method=pencil}.",
            key=Key(key),
            limits=Quantity(key, low_db, high_db),
        )
        nearest_db = min(max(design.taper_sidelobe_db, low_db), high_db)
        raise InputError(text, key, Remedy(f"Taper to {nearest_db:g} dB", {key: nearest_db}))
