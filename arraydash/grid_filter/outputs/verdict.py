"""Whether a filter meets its specification, and if not, where, why and what to change."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from arraydash.errors import Remedy
from arraydash.results.requirement import Note, Requirement, judge_yield, offered

from ..inputs.design import Design
from ..inputs.materials import CATALOGUES
from ..inputs.specify import band_ghz, cuts_outside_ghz, sigmas, specify, top_frequency
from ..physics.mask import Worst
from ..physics.metal import TRUSTED_SHARE
from ..physics.stack import Stack, Waves
from .dxf import MOST_PERIODS, side_mm


@dataclass(frozen=True)
class Findings:
    """What the verdict needs beside the metrics."""

    worst: Worst
    last_good_deg: float | None
    """How far out the rejection holds, if it fails only towards grazing."""
    cross_polar: tuple[Waves, float] | None
    """Where it is highest, and its level in dB short of the stop band's end. None in air."""
    widths_free: bool
    """Whether the least width left the synthesis free."""
    stopped: bool
    """Whether the user cut the synthesis short."""


def judge(
    design: Design, stack: Stack, metrics: Mapping[str, Any], found: Findings
) -> Iterator[Requirement | Note | str]:
    yield _loss(design, stack, found)
    yield _rejection(design, stack, found)
    if found.stopped:
        yield "The search was stopped. This is the best stack that it had found."
    yield from _trials(design, metrics, found)
    yield from _hardware(design, stack)
    if outside := cuts_outside_ghz(design):
        yield Note(
            f"The cuts at {', '.join(f'{f:.5g}' for f in outside)} GHz lie outside the band, and "
            "are not judged. Widen bandwidth_percent if the filter must work there.",
            "cut_frequencies_ghz",
            Remedy("Cut within the band", {"cut_frequencies_ghz": list(band_ghz(design))}),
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
        yield f"The masks hold only {MOST_PERIODS} periods: repeat them to fill the filter."
    yield from design.upload_warnings(-design.stop_angle_deg, design.stop_angle_deg)


def judged_on(design: Design) -> str:
    if design.model == "paper" and design.mode == "analyse":
        return "the paper's constant current"
    if not design.strip_thickness_mm:
        return "thin, perfectly conducting strips"
    kind = "lossy" if design.conductivity_s_per_m else "perfectly conducting"
    return f"{kind} strips {1000 * design.strip_thickness_mm:.4g} µm thick"


def _loss(design: Design, stack: Stack, found: Findings) -> Requirement:
    loss, wave = found.worst.pass_loss_db, found.worst.passing
    advice, remedy = _way_out(design, stack, found) if loss > design.ripple_db else ("", None)
    return Requirement.at_most(
        "pass_loss_db",
        loss,
        design.ripple_db,
        "dB",
        key="ripple_db",
        worst=(float(wave.theta_deg[0]), -loss),
        advice=f"The loss in the cone is {loss:.2f} dB {_place(design, wave)}. {advice}",
        remedy=remedy,
    )


def _rejection(design: Design, stack: Stack, found: Findings) -> Requirement:
    rejection, wave = found.worst.rejection_db, found.worst.stopped
    fault = f"rejection is {rejection:.1f} dB {_place(design, wave)}."
    key, advice, remedy = "rejection_db", f"The {fault}", None
    if end := found.last_good_deg:
        key, remedy = (
            "stop_end_deg",
            Remedy(f"End the stop band at {end:g}°", {"stop_end_deg": end}),
        )
        advice = (
            f"The dielectrics leak near grazing: the {fault} It holds out to {end:g}°. If the "
            "antenna sends little beyond that, lower stop_end_deg. Thinner or lighter dielectrics "
            "leak less."
        )
    elif rejection < design.rejection_db:
        way_out, remedy = _way_out(design, stack, found)
        if is_grazing(design, stack, found.worst):
            advice += " The dielectrics leak near grazing: lower stop_end_deg."
        if found.worst.pass_loss_db <= design.ripple_db:  # or the loss has said it
            advice += f" {way_out}"
    return Requirement.at_least(
        "stop_rejection_db",
        rejection,
        design.rejection_db,
        "dB",
        key=key,
        worst=(float(wave.theta_deg[0]), -rejection),
        advice=advice,
        remedy=remedy,
    )


def is_grazing(design: Design, stack: Stack, worst: Worst) -> bool:
    """Whether the rejection is missed, and worst where dielectrics leak."""
    is_far = worst.stopped.theta_deg[0] > specify(design).short_of_grazing().end_deg
    is_filtered = design.polarisation == "parallel" and not stack.in_air
    return bool(is_filtered and is_far and worst.rejection_db < design.rejection_db)


def _way_out(design: Design, stack: Stack, found: Findings) -> tuple[str, Remedy | None]:
    if design.polarisation == "perpendicular":
        turn = Remedy("Turn the strips", {"polarisation": "parallel"})
        return "Only the wave along the strips is filtered.", turn
    if design.mode == "analyse":
        advice = "Retune the gaps, relax the specification, or synthesise a stack."
        remedy = offered(design, "Synthesise a stack", mode="synthesise", refine=True)
        return advice, remedy if stack.in_air else None  # dielectrics may rule every stack out
    if not design.refine:
        return "This is the textbook design: turn on Refine.", Remedy("Refine", {"refine": True})
    if found.stopped:
        return "Let the search run to its end.", None
    advice = "Move the angles apart, or lower rejection_db or bandwidth_percent."
    if stack.spacer.imag or stack.substrate.imag:
        advice = "Raise ripple_db, lower the loss tangents, or move the angles apart."
    elif stack.skin:
        advice = "Move the angles apart, or raise ripple_db: it includes the metal's heat."
    if not found.widths_free:
        advice += " A strip or a slot is as narrow as min_width_mm and the metal allow."
    return advice, _relaxed(design, stack, found)


def _relaxed(design: Design, stack: Stack, found: Findings) -> Remedy | None:
    """The limits that this stack meets, with a little in hand."""
    worst, more = found.worst, {}
    loss = max(math.ceil(21 * worst.pass_loss_db) / 20, design.ripple_db)
    rejection = min(math.floor(worst.rejection_db - 0.2), design.rejection_db)
    if found.last_good_deg:
        rejection, more = design.rejection_db, {"stop_end_deg": found.last_good_deg}
    elif is_grazing(design, stack, worst):
        return None
    label = f"Accept {loss:g} dB of loss and {rejection:g} dB of rejection"
    label += f" to {found.last_good_deg:g}°" if more else ""
    return offered(design, label, ripple_db=loss, rejection_db=rejection, **more)


def _trials(
    design: Design, metrics: Mapping[str, Any], found: Findings
) -> Iterator[Requirement | Note | str]:
    if not sigmas(design):
        return
    advice = "The Tolerances tab shows which dimension needs most care."
    if found.worst.margin(specify(design)) < 0:
        advice = "It is missed even with no errors."
    elif design.mode == "synthesise" and design.refine and design.min_yield_frac is None:
        advice += " With min_yield_frac set, the search adds planes to reach it."
    yield from judge_yield(design, metrics["yield_frac"], advice)
    if (done := metrics["trials_done"]) < design.trials:
        yield Note(f"The yield is of only {done} of the {design.trials} builds: stopped.", "trials")


def _hardware(design: Design, stack: Stack) -> Iterator[Note]:
    narrowest = min(plane.narrowest(stack.period) for plane in stack.planes)
    if stack.metal > TRUSTED_SHARE * narrowest:
        yield Note(
            f"strip_thickness_mm is {stack.metal / narrowest:.2g} of the narrowest strip or slot, "
            f"{narrowest * design.wavelength_mm:.3g} mm. Above a tenth the model of thick metal "
            "loses accuracy, by about 0.5 dB on the skirt at a fifth. Use thinner metal, or check "
            "the stack with a full-wave solver.",
            "strip_thickness_mm",
        )
    for catalogue in CATALOGUES:
        name = getattr(design, catalogue.key)
        if (listed := catalogue.values(name)) and catalogue.name(design) != name:
            label = catalogue.choices[name]
            yield Note(
                f"{catalogue.key} is {label}, but the design has other numbers for "
                f"{' and '.join(listed)}. Those were used.",
                catalogue.key,
                offered(design, f"Use those of {label}", **listed),
            )
    if design.spacer_permittivity_sigma and stack.spacer == 1:
        text = "spacer_permittivity_sigma has no effect: the gaps hold air."
        yield Note(text, "spacer_permittivity_sigma")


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
