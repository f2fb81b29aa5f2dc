"""Whether the wanted receiver can read and the side lobes cannot, and what to change if not."""

import math
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from arraydash.arrays import Floats
from arraydash.arrays.factor import power_db
from arraydash.results.solution import Check

from ..inputs.design import Design
from ..physics.link import required_sinr

Metrics = Mapping[str, Any]


def checks(design: Design, metrics: Metrics) -> dict[str, Check]:
    threshold, needed_db = design.ber_threshold, power_db(required_sinr(design.ber_threshold))
    target = f"≥ {needed_db:.1f} dB".replace("-", "−")
    found = {"wanted_sinr_db": Check(bool(metrics["wanted_ber"] <= threshold), target)}
    if (least := metrics["min_sidelobe_ber"]) is not None:
        found["min_sidelobe_ber"] = Check(bool(least > threshold), f"> {threshold:g}")
    return found


def warnings(design: Design, metrics: Metrics, *, probe_in_null: bool) -> tuple[str, ...]:
    found = [*_wanted_link(design, metrics), *_side_lobes(design, metrics)]
    if probe_in_null:
        found.append(
            "No information arrives at the probe: its BER is 0.5, and it has no constellation."
        )
    if element := design.element_pattern_file:
        found += element.coverage_warnings()
    if lens := design.lens_file:
        if not design.calibrate:
            found += [f"{lens.name}: {doubt}" for doubt in lens.doubts()]
        if design.include_lens_loss and lens.efficiency > 1.01:
            found.append(
                f"{lens.name} has a gain of {power_db(lens.efficiency):.1f} dB, which no passive "
                "lens has. If its scale is arbitrary, do not count its loss."
            )
    return tuple(found)


def _wanted_link(design: Design, metrics: Metrics) -> Iterator[str]:
    if metrics["wanted_ber"] > design.ber_threshold:
        remedy = "Raise the SNR or the threshold: it fails with no interference too."
        if (largest := metrics["max_interference_frac"]) is not None:
            remedy = f"Lower the interference share to {math.floor(1000 * largest) / 1000:g}."
        yield f"The wanted receiver's BER is {metrics['wanted_ber']:.2g}, too high. {remedy}"
    leak_part = 10 ** ((metrics["leak_db"] + metrics["wanted_sinr_db"]) / 10)  # I / (I + noise)
    if leak_part > 0.5:
        yield f"Leakage, more than noise, limits the wanted receiver. {_leak_remedy(design)}"


def _leak_remedy(design: Design) -> str:
    port = design.aperture_wl * math.sin(math.radians(design.wanted_deg))
    if design.allocation == "fixed" and abs(port - round(port)) > 0.01:
        return "Steer the interference beams with the information."
    if design.lens_file and not design.calibrate:
        return "Calibrate the drives, or lower the interference share."
    return "Lower the lens's errors or the interference share."


def _side_lobes(design: Design, metrics: Metrics) -> Iterator[str]:
    wanted_sine, period = math.sin(math.radians(design.wanted_deg)), 1 / design.spacing_wl
    orders = np.arange(1, math.ceil(2 * design.spacing_wl) + 2)
    copies = np.sort(wanted_sine + period * np.r_[-orders, orders])
    in_view = np.degrees(np.arcsin(copies[np.abs(copies) <= 1 + 1e-12].clip(-1, 1)))
    clear_wl = (1 - 1 / design.elements) / (1 + abs(wanted_sine))
    remedy = f"Lower the spacing to {math.floor(100 * clear_wl) / 100:g} λ."
    if in_view.size:
        angles = ", ".join(f"{angle:.1f}°" for angle in in_view).replace("-", "−")
        yield f"A grating lobe repeats the information, unscrambled, at {angles}. {remedy}"
    elif metrics["min_sidelobe_ber"] is None:
        yield "The main beam fills all of visible space, so there is no side lobe to scramble."
    elif _is_on_a_skirt(design, metrics, copies):
        yield f"The skirt of a grating lobe is the most readable side lobe. {remedy}"
    elif metrics["min_sidelobe_ber"] <= design.ber_threshold:
        angle = f"{metrics['worst_sidelobe_deg']:.1f}°".replace("-", "−")
        yield f"The side lobe at {angle} can be read. Raise the interference share."


def _is_on_a_skirt(design: Design, metrics: Metrics, copies: Floats) -> bool:
    worst_sine = math.sin(math.radians(metrics["worst_sidelobe_deg"]))
    return bool(np.abs(copies - worst_sine).min() * design.aperture_wl < 1 - 1e-6)
