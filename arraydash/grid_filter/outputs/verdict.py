"""The verdict on a filter, with the place, the cause and the remedy of each miss."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

from arraydash.errors import Remedy
from arraydash.message import Key, Message, Quantity, joined
from arraydash.results.requirement import Note, Requirement, judge_yield, offered

from ..inputs.design import Design
from ..inputs.materials import CATALOGUES, LAMINATES
from ..inputs.specify import (
    band_ghz,
    cuts_outside_ghz,
    sigmas,
    specify,
    tolerance_spec,
    top_frequency,
)
from ..physics.mask import Worst
from ..physics.metal import TRUSTED_SHARE
from ..physics.stack import Stack, Waves
from .dxf import MOST_PERIODS, side_mm

_LOSS_ALLOWANCE = 1.1
_GRAZING_STEP_DEG = 10
"""A remedy lowers the largest stop angle by this, unless it knows how far the rejection holds."""


@dataclass(frozen=True)
class Findings:
    """The facts that the verdict needs beside the metrics."""

    worst: Worst
    last_good_deg: float | None
    """The rejection holds out to this angle, if it fails only towards grazing incidence."""
    cross_polar: tuple[Waves, float] | None
    """The wave with the most cross-polar power, and the highest level in dB out to the largest stop
    angle. It is None in air."""
    widths_free: bool
    """Whether every strip and slot is wider than the minimum line width."""
    stopped: bool
    """Whether the user cut the synthesis short."""


def judge(
    design: Design, stack: Stack, metrics: Mapping[str, Any], found: Findings
) -> Iterator[Requirement | Note | str]:
    """Yield each requirement, met or not, and the other warnings."""
    yield _loss(design, stack, found)
    yield _rejection(design, stack, found)
    yield from _trials(design, metrics, found)
    yield from _hardware(design, stack)
    yield from _materials(design)
    yield from _antenna(design, metrics)
    if outside := cuts_outside_ghz(design):
        yield Note(
            Message(
                "The cuts at {outside} GHz lie outside the band, and are not judged. Widen "
                "{bandwidth_percent} if the filter must work there.",
                outside=", ".join(f"{f:.5g}" for f in outside),
            ),
            "cut_frequencies_ghz",
            Remedy("Use cuts within the band", {"cut_frequencies_ghz": list(band_ghz(design))}),
        )
    if found.cross_polar and metrics["cross_polar_db"] > -design.rejection_db:
        yield _cross_polar(design, metrics["cross_polar_db"], *found.cross_polar)
    yield _other_polarisation(design, metrics["other_polarisation_db"])
    period = stack.period * top_frequency(design)
    if period >= 0.5:
        yield (
            f"The period is {period:.3g} λ at the highest frequency, so grating lobes carry off "
            f"power beyond {math.degrees(math.asin(1 / period - 1)):.0f}°. The plots omit them."
        )
    if side_mm(design, metrics) > MOST_PERIODS * stack.period * design.wavelength_mm:
        yield (
            f"The etching masks hold only {MOST_PERIODS} periods. Repeat them to fill the filter."
        )
    yield from design.upload_warnings(-design.stop_angle_deg, design.stop_angle_deg)


def judged_on(design: Design) -> str:
    """Return the words that name the model of the strips."""
    if design.model == "paper" and design.mode == "analyse":
        return "constant current on each strip"
    if not design.strip_thickness_mm:
        return "thin, perfectly conducting strips"
    kind = "lossy" if design.conductivity_s_per_m else "perfectly conducting"
    return f"{kind} strips {1000 * design.strip_thickness_mm:.4g} µm thick"


def _loss(design: Design, stack: Stack, found: Findings) -> Requirement:
    loss, wave = found.worst.pass_loss_db, found.worst.passing
    advice, remedy = _advice(design, stack, found)
    judged = Requirement.at_most(
        "pass_loss_db",
        loss,
        design.ripple_db,
        "dB",
        limit_key="ripple_db",
        worst=(float(wave.theta_deg[0]), -loss),
        advice=f"The insertion loss is {loss:.2f} dB {_place(design, wave)}. " + advice,
        remedy=remedy,
    )
    # A synthesis for just this loss would have no room left to keep its rejection.
    return (
        replace(judged, reached=_LOSS_ALLOWANCE * loss) if design.mode == "synthesise" else judged
    )


def _rejection(design: Design, stack: Stack, found: Findings) -> Requirement:
    rejection, wave = found.worst.rejection_db, found.worst.stopped
    fault = f"The rejection is {rejection:.1f} dB {_place(design, wave)}."
    cure, remedy = _advice(design, stack, found)
    is_said = found.worst.pass_loss_db > design.ripple_db  # by the warning on the loss
    judged = Requirement.at_least(
        "stop_rejection_db",
        rejection,
        design.rejection_db,
        "dB",
        limit_key="rejection_db",
        worst=(float(wave.theta_deg[0]), -rejection),
        advice=fault if is_said else joined([fault, cure]),
        remedy=remedy,
    )
    if not is_grazing(design, stack, found.worst):
        return judged
    # The leak is far from the skirt, so the limit to relax is the stop band's end.
    end = found.last_good_deg
    advice = Message(
        "{fault} The dielectrics leak near grazing incidence{holds}. If the antenna sends little "
        "that far out, lower {stop_end_deg}. Thinner or lighter dielectrics leak less.",
        fault=fault,
        holds=f", and the rejection holds out to {end:g}°" if end else "",
    )
    nearer = max(
        design.stop_end_deg - _GRAZING_STEP_DEG, specify(design).short_of_grazing().end_deg
    )
    key = "stop_end_deg"
    return replace(judged, key=key, limit_key=key, reached=end or nearer, advice=advice)


def is_grazing(design: Design, stack: Stack, worst: Worst) -> bool:
    """Return whether the rejection is missed, and is worst where dielectrics leak."""
    is_far = worst.stopped.theta_deg[0] > specify(design).short_of_grazing().end_deg
    is_filtered = design.polarisation == "parallel" and not stack.in_air
    return bool(is_filtered and is_far and worst.rejection_db < design.rejection_db)


def _advice(design: Design, stack: Stack, found: Findings) -> tuple[str, Remedy | None]:
    """Return the advice for a miss of the loss or the rejection, and any plain remedy."""
    if design.polarisation == "perpendicular":
        turn = Remedy("Turn the strips", {"polarisation": "parallel"})
        return "Only a wave whose electric field lies along the strips is filtered.", turn
    if design.mode == "analyse":
        return "Retune the gaps, relax the specification, or synthesise a stack.", None
    if not design.refine:
        return Message("This is the textbook design. Turn on {refine}."), None
    if found.stopped:
        return "Let the search run to its end.", None
    advice = "Move the pass and stop angles apart, or lower {rejection_db} or {bandwidth_percent}."
    if stack.spacer.imag or stack.substrate.imag:
        advice = (
            "Raise {ripple_db}, lower the loss tangents, or move the pass and stop angles apart."
        )
    elif stack.skin:
        advice = (
            "Move the pass and stop angles apart, or raise {ripple_db}, which includes the metal's "
            "loss."
        )
    if not found.widths_free:
        advice += (
            " The search wanted a narrower strip or slot than {min_width_mm} and the metal's "
            "thickness allow."
        )
    return Message(advice), None


def _trials(
    design: Design, metrics: Mapping[str, Any], found: Findings
) -> Iterator[Requirement | Note | str]:
    if not sigmas(design):
        return
    advice = "The Tolerances tab shows which dimension needs most care."
    if found.worst.margin(specify(design)) < 0:
        advice = "The specification is missed even with no errors."
    elif design.mode == "synthesise" and design.refine and not tolerance_spec(design).wanted_frac:
        advice += Message(" With {min_yield_frac} set, the search adds planes to reach it.")
    yield from judge_yield(design, metrics["yield_frac"], advice)
    if (done := metrics["trials_done"]) < design.trials:
        text = f"The trials were stopped, so the yield rests on only {done} of {design.trials}."
        yield Note(text, "trials")


def _hardware(design: Design, stack: Stack) -> Iterator[Note]:
    narrowest = min(plane.narrowest(stack.period) for plane in stack.planes)
    if stack.metal > TRUSTED_SHARE * narrowest:
        yield Note(
            Message(
                "{strip_thickness_mm} is {share:.2g} times the narrowest strip or slot, which is "
                "{width}. The model of thick metal is accurate up to 0.1 times. At 0.2 times, the "
                "skirt between the pass and stop angles is about 0.5 dB off. Use thinner metal, "
                "or check the stack with a full-wave solver.",
                share=stack.metal / narrowest,
                width=Quantity("min_width_mm", float(f"{narrowest * design.wavelength_mm:.3g}")),
            ),
            "strip_thickness_mm",
        )
    if design.spacer_permittivity_sigma and stack.spacer == 1:
        text = Message("{spacer_permittivity_sigma} has no effect, since the gaps hold air.")
        yield Note(text, "spacer_permittivity_sigma")


def _materials(design: Design) -> Iterator[Note]:
    for catalogue in CATALOGUES:
        if not (listed := catalogue.values(name := getattr(design, catalogue.key))):
            continue
        material, numbers = catalogue.entries[name], joined(map(Key, listed), " and ")
        named = {"key": Key(catalogue.key), "material": material, "numbers": numbers}
        if catalogue.name(design) != name:
            text = (
                "{key} is {material.label}, but the design has other numbers for {numbers}. The "
                "design's own numbers were used."
            )
            remedy = offered(design, f"Use the values of {material.label}", **listed)
            yield Note(Message(text, **named), catalogue.key, remedy)
        elif catalogue is LAMINATES and not design.substrate_thickness_mm:
            text = (
                "{key} is {material.label}, but {substrate_thickness_mm} is 0, so it is not used."
            )
            yield Note(Message(text, **named), "substrate_thickness_mm")
        elif material.is_far_from(design.frequency_ghz):
            text = (
                "The values of {material.label} are for {material.frequency_ghz:g} GHz, and the "
                "filter is for {ghz:g} GHz. The loss tangent may differ several times there. "
                "Enter {numbers} for that frequency."
            )
            yield Note(Message(text, ghz=design.frequency_ghz, **named), catalogue.key)


def _antenna(design: Design, metrics: Mapping[str, Any]) -> Iterator[Note]:
    if (loss_db := metrics.get("gain_loss_db", 0)) > max(design.ripple_db, metrics["pass_loss_db"]):
        text = Message(
            "The filter lowers the antenna's peak by {loss:.1f} dB, as it lies outside the pass "
            "cone. Raise {pass_angle_deg}, or turn the filter to face the beam.",
            loss=loss_db,
        )
        yield Note(text, "pass_angle_deg")


def _cross_polar(design: Design, level_db: float, wave: Waves, within_db: float) -> Note:
    within = ""
    if within_db < level_db:
        within = f" Out to {design.stop_end_deg:g}° it is at most {within_db:.1f} dB."
    return Note(
        f"The dielectrics pass a cross-polar wave at up to {level_db:.1f} dB "
        f"{_place(design, wave)}.{within} Only the co-polar wave is judged.",
        "substrate_thickness_mm" if design.substrate_thickness_mm else "spacer_permittivity",
    )


def _other_polarisation(design: Design, level_db: float) -> str:
    if design.polarisation == "perpendicular":
        return (
            "The perpendicular polarisation passes narrow strips unfiltered. Turn the strips "
            "along the electric field."
        )
    level = f"{max(-level_db, 0):.2f} dB of loss at {design.stop_angle_deg:g}°"
    if level_db > -3:
        return f"The perpendicular polarisation passes unfiltered: {level}."
    return f"The specification does not cover the perpendicular polarisation, which has {level}."


def _place(design: Design, wave: Waves) -> str:
    azimuth = f", azimuth {wave.azimuth_deg[0]:.0f}°," if abs(wave.azimuth_deg[0]) > 0.5 else ""
    ghz = wave.frequency[0] * design.frequency_ghz
    return f"at {wave.theta_deg[0]:.1f}°{azimuth} and {ghz:.4g} GHz"
