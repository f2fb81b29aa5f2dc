"""The faults of a design that lie between its fields."""

import numpy as np

from arraydash import as_built
from arraydash.errors import InputError, Remedy
from arraydash.message import Key, Message

from ..physics.switching import TOUCHING, gaps_after
from .fields import MAX_SUPPRESSED_ELEMENTS, Fields
from .specify import given_pulses, period_ticks

_MOST_TICKS = 10**8


def check(design: Fields) -> None:
    """Raise `InputError` at the first fault."""
    as_built.check(design)
    if design.switch_type == "reflective" and not (design.coupling_file or design.has_dipoles):
        raise InputError(
            Message(
                "{switch_type=reflective} needs an S-matrix: add a {coupling_file}, or use dipoles."
            ),
            "switch_type",
            Remedy("Use absorptive switches", {"switch_type": "absorptive"}),
        )
    if not design.is_synthesised:
        _check_pulses(design)
    _check_lists(design)
    if design.mode == "suppress" and design.elements > MAX_SUPPRESSED_ELEMENTS:
        raise InputError(
            Message(
                "{elements=}: sideband suppression takes {most} at most.",
                design,
                most=MAX_SUPPRESSED_ELEMENTS,
            ),
            "elements",
        )
    if design.mode in ("steer", "compensate") and design.target_harmonic == 0:
        raise InputError(
            Message(
                "{target_harmonic=}: timing does not change the carrier. Choose another harmonic.",
                design,
            ),
            "target_harmonic",
        )
    if design.clock_mhz and not 2 <= period_ticks(design) <= _MOST_TICKS:
        raise InputError(
            Message(
                "{clock_mhz=} gives {ticks:,} ticks in a period at {switching_khz=}. It must "
                "give 2 to {most:,}.",
                design,
                ticks=period_ticks(design),
                most=_MOST_TICKS,
            ),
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
                Message.of(
                    Key(key),
                    f" has {count} entries for {design.elements} elements: {fault}. "
                    "Give one for each element, or none.",
                ),
                key,
            )
    pair = design.region_elements
    if pair and (len(set(pair)) != 2 or max(pair) > design.elements):
        raise InputError(
            Message(
                "{region_elements=} must be two different elements from 1 to {last}, or empty.",
                design,
                last=design.elements,
            ),
            "region_elements",
        )


def _check_pulses(design: Fields) -> None:
    file = design.sequence_file
    key = "sequence_file" if file else "pulses"
    source = Message.of(Key(key), f" {file.name}" if file else "")
    element, start, duty = given_pulses(design)
    if (unknown := np.flatnonzero(element > design.elements)).size:
        raise InputError(
            source
            + Message(
                ", row {row}: there is no element {unknown}, since {elements=}. Set {elements} to "
                "{last}, or change the row.",
                design,
                row=unknown[0] + 1,
                unknown=element[unknown[0]],
                last=element.max(),
            ),
            "elements" if file else key,
            Remedy(f"Use {element.max()} elements", {"elements": int(element.max())}),
        )
    if (wrong := np.flatnonzero((duty < 0) | (duty > 1) | (np.abs(start) > 1))).size:
        is_timed = file is not None and file.has_times and not file.switching_khz
        raise InputError(
            source + f", row {wrong[0] + 1}: a start of {start[wrong[0]]:g} and a duty of "
            f"{duty[wrong[0]]:g} periods do not fit in one period. Check "
            + (Message("{switching_khz=}.", design) if is_timed else "the units."),
            "switching_khz" if is_timed else key,
        )
    rows = np.flatnonzero(duty > TOUCHING)
    if not rows.size:
        raise InputError(source + ": no element is ever on. Give one a duty above 0.", key)
    gaps, following = gaps_after(element[rows], start[rows], duty[rows])
    if (clashes := np.flatnonzero(gaps < -TOUCHING)).size:
        row, other = rows[clashes[0]], rows[following[clashes[0]]]
        raise InputError(
            source + f", row {row + 1} overlaps row {other + 1}: element {element[row]} is on from "
            f"{start[row]:g} to {start[row] + duty[row]:g}, and again from {start[other]:g}. "
            "Shorten or move one of them.",
            key,
        )
