"""Whether the wanted receiver can read and the side lobes cannot, and what to change if not."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from arraydash.arrays.factor import power_db
from arraydash.arrays.grating import grating_sines, is_grating_lobe
from arraydash.errors import Remedy
from arraydash.message import Message, Quantity
from arraydash.results.requirement import Note, Requirement, judge_reflection, judge_yield

from ..inputs.design import Design
from ..inputs.specify import built
from ..physics.link import required_sinr
from .remedies import can_calibrate, clear_spacing, respaced, share_for_both

Metrics = Mapping[str, Any]


def judge(
    design: Design, metrics: Metrics, *, probe_in_null: bool
) -> Iterator[Requirement | Note | str]:
    """Yield each requirement, met or not, and the other warnings."""
    yield _wanted_link(design, metrics)
    yield (lobes := _side_lobes(design, metrics))
    if design.has_errors:
        advice = Message("Lower the lens's errors, or leave more margin in {interference_frac}.")
        yield from judge_yield(design, metrics["yield_frac"], advice)
    if (metric := "total_reflected_frac") in metrics:
        yield replace(judge_reflection(design, metrics[metric]), metric=metric)
    if metrics.get("equal_shares"):
        yield Note(
            "Equal shares do better here than the optimised split, so they are used.", "allocation"
        )
    if 10 ** ((metrics["leak_db"] + metrics["wanted_sinr_db"]) / 10) > 0.5:  # I / (I + noise)
        yield _leak(design)
    if lobes.passed and (grating := _grating_lobe(design, metrics)):
        yield grating
    if probe_in_null:
        yield "No information reaches the probe, so its BER is 0.5 and it has no constellation."
    yield from built(design).notes
    yield from design.upload_warnings()
    if (lens := design.lens_file) and design.include_lens_loss and lens.efficiency > 1.01:
        yield Note(
            f"{lens.name} has a gain of {power_db(lens.efficiency):.1f} dB, which no passive "
            "lens has. If its scale is arbitrary, do not count its loss.",
            "include_lens_loss",
            Remedy("Ignore the lens's loss", {"include_lens_loss": False}),
        )


def _wanted_link(design: Design, metrics: Metrics) -> Requirement:
    advice = Message("The link fails even without interference. Raise {snr_db} or {ber_threshold}.")
    if (largest := metrics["max_interference_frac"]) is not None:
        most = Quantity("interference_frac", math.floor(1000 * largest) / 1000)
        advice = Message("Lower {interference_frac} to {most} or less.", most=most)
    needed_db, ber = float(power_db(required_sinr(design.ber_threshold))), metrics["wanted_ber"]
    judged = Requirement.at_least(
        "wanted_sinr_db",
        metrics["wanted_sinr_db"],
        needed_db,
        "dB",
        target=f"≥ {needed_db:.1f} dB",
        limit_key="ber_threshold",
        worst=(design.wanted_deg, ber),
        advice=f"The wanted receiver's BER is {ber:.2g}, which is too high. " + advice,
        remedy=share_for_both(metrics),
    )
    return replace(judged, reached=ber, is_floor=False)  # the limit is stated as a BER


def _side_lobes(design: Design, metrics: Metrics) -> Requirement:
    least, limit = metrics["min_sidelobe_ber"], design.least_sidelobe_ber
    worst, remedy = None, share_for_both(metrics)
    if least is None:
        advice = "The main beam fills all of visible space, so there is no side lobe to scramble."
        advice += " Use more ports, or a wider spacing."
    else:
        worst = metrics["worst_sidelobe_deg"], least
        advice = f"The side lobe at {worst[0]:.1f}° can be read: its BER is {least:.2g}. "
        if grating := _grating_lobe(design, metrics):
            advice, remedy = grating.text, remedy or grating.remedy
        elif remedy:
            advice += Message("Raise {interference_frac}.")
        else:
            advice += Message(
                "No interference share both scrambles that lobe and serves the wanted receiver. "
                "Raise {snr_db}"
            )
            advice += "." if design.allocation == "optimised" else ", or optimise the allocation."
    more = {"limit_key": "eavesdropper_ber", "worst": worst, "advice": advice, "remedy": remedy}
    judged = Requirement.at_least("min_sidelobe_ber", least, limit, "", **more)
    if least is None:
        return judged
    # The excess is in dB, so that the search for a remedy sees a BER that rises from 1e-30 to 0.01.
    return replace(judged, excess=10 * math.log10(limit / max(least, 1e-300)))


def _leak(design: Design) -> Note:
    text = (
        "Interference that leaks into the wanted direction limits the wanted receiver more than "
        "noise does."
    )
    port = design.aperture_wl * math.sin(math.radians(design.wanted_deg))
    if design.allocation == "fixed" and abs(port - round(port)) > 0.01:
        advice = "Steer the interference beams with the information."
        return Note(
            f"{text} {advice}",
            "allocation",
            Remedy("Steer the interference", {"allocation": "equal"}),
        )
    if can_calibrate(design):
        advice = "Calibrate the drives, or lower the interference share."
        return Note(f"{text} {advice}", "calibrate", Remedy("Calibrate", {"calibrate": True}))
    return Note(f"{text} Lower the lens's errors or the interference share.", "interference_frac")


def _grating_lobe(design: Design, metrics: Metrics) -> Note | None:
    """Warn of a grating lobe in view, or of one whose skirt is the most readable side lobe."""
    if metrics["min_sidelobe_ber"] is None or built(design).array.spacing_wl is None:
        return None
    wanted, worst = np.sin(np.radians([design.wanted_deg, metrics["worst_sidelobe_deg"]]))
    spacing_wl = design.mean_spacing_wl
    if (in_view := grating_sines(wanted, spacing_wl)).size:
        angles = ", ".join(f"{angle:.1f}°" for angle in np.degrees(np.arcsin(in_view)))
        text = f"A grating lobe repeats the information, unscrambled, at {angles}."
    elif is_grating_lobe(worst, wanted, spacing_wl, design.elements, skirt=1 - 1e-6):
        text = "The skirt of a grating lobe is the most readable side lobe."
    else:
        return None
    clear = clear_spacing(design)
    text += Message(" Lower {spacing_wl} to {clear}.", clear=clear)
    return Note(text, "spacing_wl", respaced(design, clear))
