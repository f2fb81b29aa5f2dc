"""The faults of a design that lie between its fields."""

import numpy as np

from arraydash import as_built
from arraydash.errors import InputError, Remedy

from ..physics.switching import TOUCHING, gaps_after
from .fields import MAX_SUPPRESSED_ELEMENTS, Fields
from .specify import given_pulses, period_ticks

_MOST_TICKS = 10**8


def check(design: Fields) -> None:
    """Raise `InputError` at the first fault."""
    as_built.check(design)
    if design.switch_type == "reflective" and not (design.coupling_file or design.has_dipoles):
        raise InputError(
            'switch_type = "reflective" needs the S-matrix: add a coupling_file, or use dipoles.',
            "switch_type",
            Remedy("Let them absorb", {"switch_type": "absorptive"}),
        )
    if not design.is_synthesised:
        _check_pulses(design)
    _check_lists(design)
    if design.mode == "suppress" and design.elements > MAX_SUPPRESSED_ELEMENTS:
        raise InputError(
            f"elements = {design.elements}: suppression takes {MAX_SUPPRESSED_ELEMENTS} at most.",
            "elements",
        )
    if design.mode in ("steer", "compensate") and design.target_harmonic == 0:
        raise InputError(
            "target_harmonic = 0: timing does not change the carrier. Choose another harmonic.",
            "target_harmonic",
        )
    if design.clock_mhz and not 2 <= period_ticks(design) <= _MOST_TICKS:
        raise InputError(
            f"clock_mhz = {design.clock_mhz:g} gives {period_ticks(design):,} ticks in a period "
            f"at switching_khz = {design.switching_khz:g}. It must give 2 to {_MOST_TICKS:,}.",
            "clock_mhz",
        )


def _check_lists(design: Fields) -> None:
    for key in ("phase_errors_deg", "fibre_errors_mm"):
        count = len(getattr(design, key))
        if count not in (0, design.elements):
            fault = (
                f"element {count + 1} has none"
                if count < design.elements
                else f"entry {design.elements + 1} has no element"
            )
            raise InputError(
                f"{key} has {count} entries for {design.elements} elements: {fault}. "
                "Give one for each element, or none.",
                key,
            )
    pair = design.region_elements
    if pair and (len(set(pair)) != 2 or max(pair) > design.elements):
        raise InputError(
            f"region_elements = {list(pair)} must be two different elements from 1 to "
            f"{design.elements}, or empty.",
            "region_elements",
        )


def _check_pulses(design: Fields) -> None:
    file = design.sequence_file
    key = "sequence_file" if file else "pulses"
    source = f"sequence_file {file.name}" if file else key
    element, start, duty = given_pulses(design)
    if (unknown := np.flatnonzero(element > design.elements)).size:
        raise InputError(
            f"{source}, row {unknown[0] + 1}: there is no element {element[unknown[0]]}, since "
            f"elements = {design.elements}. Set elements to {element.max()}, or change the row.",
            "elements" if file else key,
            Remedy(f"Use {element.max()} elements", {"elements": int(element.max())}),
        )
    if (wrong := np.flatnonzero((duty < 0) | (duty > 1) | (np.abs(start) > 1))).size:
        is_timed = file is not None and file.has_times and not file.switching_khz
        raise InputError(
            f"{source}, row {wrong[0] + 1}: a start of {start[wrong[0]]:g} and a duty of "
            f"{duty[wrong[0]]:g} periods do not fit in one period. Check "
            + (f"switching_khz = {design.switching_khz:g}." if is_timed else "the units."),
            "switching_khz" if is_timed else key,
        )
    rows = np.flatnonzero(duty > TOUCHING)
    if not rows.size:
        raise InputError(f"{source}: no element is ever on. Give one a duty above 0.", key)
    gaps, following = gaps_after(element[rows], start[rows], duty[rows])
    if (clashes := np.flatnonzero(gaps < -TOUCHING)).size:
        row, other = rows[clashes[0]], rows[following[clashes[0]]]
        raise InputError(
            f"{source}, row {row + 1} overlaps row {other + 1}: element {element[row]} is on from "
            f"{start[row]:g} to {start[row] + duty[row]:g}, and again from {start[other]:g}. "
            "Shorten or move one of them.",
            key,
        )
