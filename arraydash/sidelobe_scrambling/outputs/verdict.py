"""Whether the wanted receiver can read and the side lobes cannot, and what to change if not."""

import math
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from arraydash.arrays import Floats
from arraydash.arrays.factor import power_db
from arraydash.errors import Remedy
from arraydash.results.requirement import Note, Requirement, judge_yield

from ..inputs.design import Design
from ..inputs.specify import built
from ..physics.link import required_sinr

Metrics = Mapping[str, Any]


def judge(
    design: Design, metrics: Metrics, *, probe_in_null: bool
) -> Iterator[Requirement | Note | str]:
    yield _wanted_link(design, metrics)
    yield (lobes := _side_lobes(design, metrics))
    if design.has_errors:
        advice = "Lower the lens's errors, or leave more margin in interference_frac."
        yield from judge_yield(design, metrics["yield_frac"], advice)
    if 10 ** ((metrics["leak_db"] + metrics["wanted_sinr_db"]) / 10) > 0.5:  # I / (I + noise)
        yield _leak(design)
    if lobes.passed and (grating := _grating_lobe(design, metrics)):
        yield grating
    if probe_in_null:
        yield "No information arrives at the probe: its BER is 0.5, and it has no constellation."
    yield from built(design).notes
    yield from design.upload_warnings()
    if (lens := design.lens_file) and design.include_lens_loss and lens.efficiency > 1.01:
        yield Note(
            f"{lens.name} has a gain of {power_db(lens.efficiency):.1f} dB, which no passive "
            "lens has. If its scale is arbitrary, do not count its loss.",
            "include_lens_loss",
            Remedy("Do not count it", {"include_lens_loss": False}),
        )


def _wanted_link(design: Design, metrics: Metrics) -> Requirement:
    advice = "Raise snr_db or ber_threshold: it fails with no interference too."
    if (largest := metrics["max_interference_frac"]) is not None:
        advice = f"Lower the interference share to {math.floor(1000 * largest) / 1000:g} or less."
    needed_db = float(power_db(required_sinr(design.ber_threshold)))
    return Requirement.at_least(
        "wanted_sinr_db",
        metrics["wanted_sinr_db"],
        needed_db,
        "dB",
        target=f"≥ {needed_db:.1f} dB",
        key="ber_threshold",
        worst=(design.wanted_deg, metrics["wanted_ber"]),
        advice=f"The wanted receiver's BER is {metrics['wanted_ber']:.2g}, too high. {advice}",
        remedy=_share_for_both(metrics),
    )


def _side_lobes(design: Design, metrics: Metrics) -> Requirement:
    least, limit = metrics["min_sidelobe_ber"], design.least_sidelobe_ber
    worst, remedy = None, _share_for_both(metrics)
    if least is None:
        advice = "The main beam fills all of visible space, so there is no side lobe to scramble."
        advice += " Use more ports, or a wider spacing."
    else:
        worst = metrics["worst_sidelobe_deg"], least
        advice = f"The side lobe at {worst[0]:.1f}° can be read: its BER is {least:.2g}. "
        if grating := _grating_lobe(design, metrics):
            advice, remedy = grating.text, remedy or grating.remedy
        elif remedy:
            advice += "Raise the interference share."
        else:
            advice += "No share serves it and the wanted receiver too. Raise snr_db"
            advice += "." if design.allocation == "optimised" else ", or optimise the allocation."
    more = {"key": "eavesdropper_ber", "worst": worst, "advice": advice, "remedy": remedy}
    return Requirement.at_least("min_sidelobe_ber", least, limit, "", **more)


def _share_for_both(metrics: Metrics) -> Remedy | None:
    """Midway between the least share that scrambles and the most that can be read."""
    least, most = metrics.get("min_interference_frac"), metrics["max_interference_frac"]
    if least is None or most is None:
        return None
    middles = (round(float(least + most) / 2, digits) for digits in (2, 3, 4))
    share = next((middle for middle in middles if least < middle < most), None)
    return Remedy(f"Use a share of {share:g}", {"interference_frac": share}) if share else None


def _leak(design: Design) -> Note:
    text = "Leakage, more than noise, limits the wanted receiver."
    port = design.aperture_wl * math.sin(math.radians(design.wanted_deg))
    if design.allocation == "fixed" and abs(port - round(port)) > 0.01:
        advice = "Steer the interference beams with the information."
        return Note(f"{text} {advice}", "allocation", Remedy("Steer them", {"allocation": "equal"}))
    if (design.lens_file or design.is_coupled or design.positions_wl) and not design.calibrate:
        advice = "Calibrate the drives, or lower the interference share."
        return Note(f"{text} {advice}", "calibrate", Remedy("Calibrate", {"calibrate": True}))
    return Note(f"{text} Lower the lens's errors or the interference share.", "interference_frac")


def _grating_lobe(design: Design, metrics: Metrics) -> Note | None:
    """One in view, or one whose skirt is the most readable side lobe."""
    if metrics["min_sidelobe_ber"] is None or built(design).array.spacing_wl is None:
        return None
    wanted_sine, spacing = math.sin(math.radians(design.wanted_deg)), design.mean_spacing_wl
    orders = np.arange(1, math.ceil(2 * spacing) + 2)
    copies = np.sort(wanted_sine + np.r_[-orders, orders] / spacing)
    in_view = np.degrees(np.arcsin(copies[np.abs(copies) <= 1 + 1e-12].clip(-1, 1)))
    if in_view.size:
        angles = ", ".join(f"{angle:.1f}°" for angle in in_view)
        text = f"A grating lobe repeats the information, unscrambled, at {angles}."
    elif _is_on_a_skirt(design, metrics, copies):
        text = "The skirt of a grating lobe is the most readable side lobe."
    else:
        return None
    clear_wl = math.floor(100 * (1 - 1 / design.elements) / (1 + abs(wanted_sine))) / 100
    changes = {"spacing_wl": clear_wl, "steer_deg": design.wanted_deg}  # a port's beam would move
    is_free = not (design.swept_files or design.positions_wl)
    remedy = Remedy(f"Use {clear_wl:g} λ", changes) if is_free else None
    return Note(f"{text} Lower the spacing to {clear_wl:g} λ.", "spacing_wl", remedy)


def _is_on_a_skirt(design: Design, metrics: Metrics, copies: Floats) -> bool:
    worst_sine = math.sin(math.radians(metrics["worst_sidelobe_deg"]))
    return bool(np.abs(copies - worst_sine).min() * design.aperture_wl < 1 - 1e-6)
