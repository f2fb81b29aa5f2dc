"""Realistic filters drawn at random, and judged again from their exported tables."""

import numpy as np

from arraydash import InputError
from arraydash.grid_filter import Design, solve

from ..drawing import Outcome
from .literal import Layered

COUNT = 30


def draw(number):
    """Foam and film on a third each, and copper on half. A refused draw is drawn again."""
    rng = np.random.default_rng(number)
    while True:
        ghz = float(rng.choice([2.45, 5.8, 9.4, 14, 24, 28, 35, 60, 77]))
        cone = round(rng.uniform(5, 25))
        stop = cone + round(rng.uniform(12, 30))
        near, far = np.cos(np.radians([cone, stop]))
        values = {
            "frequency_ghz": ghz,
            "pass_angle_deg": cone,
            "stop_angle_deg": stop,
            "ripple_db": float(rng.choice([0.25, 0.5, 1])),
            "rejection_db": round(rng.uniform(15, 40)),
            "bandwidth_percent": round(rng.uniform(0, 100 * (near - far) / (near + far)), 1),
            "min_width_mm": float(rng.choice([0.1, 0.2])),
        }
        if rng.random() < 1 / 3:
            values["spacer_permittivity"] = round(rng.uniform(1.03, 1.1), 2)
            values["spacer_loss_tangent"] = round(rng.uniform(0.0002, 0.002), 4)
        if rng.random() < 1 / 3:
            values["substrate_thickness_mm"] = float(rng.choice([0.025, 0.05, 0.127]))
            values |= {"substrate_permittivity": 3.2, "substrate_loss_tangent": 0.004}
        if rng.random() < 1 / 2:
            values |= {"strip_material": "copper", "strip_thickness_mm": 0.018}
        if rng.random() < 1 / 4:  # errors across the band, under a strict verdict
            values |= {"spacing_sigma_mm": round(0.5 / ghz, 4), "trials": 100, "strict": True}
        try:
            return Design.from_values(values | {"mode": "synthesise", "map_points": 41})
        except InputError:
            continue


def trial(number):
    result = solve(draw(number))
    met, contradictions = recomputed(result, np.random.default_rng(number))
    feasible_by = "" if met else _known_feasible(result.design)
    return Outcome(result.metrics["meets_spec"], met, tuple(contradictions), feasible_by, result)


def recomputed(result, rng):
    """Whether the exported stack meets the specification, and each figure that it contradicts.

    A second solver takes build.csv at the reported worst points and at random ones.
    """
    design, metrics, worst = result.design, result.metrics, result.findings.worst
    plain = Layered(result.table("build.csv"), design.frequency_ghz)

    def losses(wave, angles):
        ratios = 1 + design.bandwidth_percent / 200 * rng.choice([-1, 1], len(angles))
        uv = np.sin(np.radians(angles)) * np.exp(2j * np.pi * rng.random(len(angles)))
        waves = [(wave.u[0], wave.v[0], wave.frequency[0]), *np.c_[uv.real, uv.imag, ratios]]
        return [-plain.level_db(*each) for each in waves]

    start, end = design.stop_angle_deg, design.stop_end_deg
    loss = max(losses(worst.passing, design.pass_angle_deg * np.sqrt([*rng.random(2), 1])))
    rejection = min(losses(worst.stopped, [start, rng.uniform(start, end), end]))
    sky = result.table("map.csv")
    theta = np.degrees(np.arcsin(np.hypot(sky["u"], sky["v"])))
    loss = max(loss, -sky["transmission_db"][theta <= design.pass_angle_deg].min())
    rejection = min(rejection, -sky["transmission_db"][(theta >= start) & (theta <= end)].max())

    # The two forms of Wheeler's rule differ by a few per cent of the heat.
    figures = {"pass_loss_db": (loss, 0.02), "stop_rejection_db": (rejection, 0.1)}
    wrong = [
        f"{key} is {value:.3f}, not {metrics[key]:.3f}"
        for key, (value, allowance) in figures.items()
        if abs(value - metrics[key]) > allowance
    ]
    grids = result.table("grids.csv")
    if np.min([grids["width_mm"], grids["period_mm"] - grids["width_mm"]]) < design.min_width_mm:
        wrong.append("a strip or a slot is under min_width_mm")
    spare = 1 if metrics["meets_spec"] else 0  # so that a design on its limit is not a false pass
    met = loss <= design.ripple_db + 0.02 * spare and rejection >= design.rejection_db - 0.1 * spare
    return bool(met), wrong


def _known_feasible(design):
    """A search for something harder, from the other prototype, that succeeds."""
    harder = design.replace(response="maximally-flat", min_width_mm=1.05 * design.min_width_mm)
    is_met = solve(harder).metrics["meets_spec"]
    return "the maximally flat start meets it, with wider lines" if is_met else ""
