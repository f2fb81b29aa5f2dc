"""Realistic scrambling links drawn at random, and judged again from weights.csv."""

import numpy as np
from pytest import approx

from arraydash import Pattern
from arraydash.sidelobe_scrambling import Design, solve

from ..drawing import Outcome
from . import recompute

COUNT = 100


def draw(number):
    rng, more = np.random.default_rng(number), {}
    if rng.random() < 1 / 3:
        more |= {"amplitude_sigma_db": rng.uniform(0, 1), "phase_sigma_deg": rng.uniform(0, 8)}
    if rng.random() < 1 / 3:
        theta = np.arange(-90, 91, 3)
        gain_db = -((theta / rng.uniform(18, 30)) ** 2) + rng.normal(0, 0.1, theta.size)
        more["element_pattern_file"] = Pattern.from_samples(theta, gain_db, "synthetic")
    return Design(
        ports=int(rng.integers(4, 65)),
        spacing_wl=rng.uniform(0.4, 0.7),
        interference_frac=rng.uniform(0.1, 0.8),
        snr_db=rng.uniform(12, 40),
        steer_deg=rng.uniform(-50, 50),
        allocation=str(rng.choice(["equal", "fixed", "optimised"])),
        symbols=10,
        trials=20,
        strict=bool(rng.random() < 0.5),
        **more,
    )


def trial(number):
    design = draw(number)
    result = solve(design)
    weights = recompute.matrix(recompute.exported(result, "weights.csv"))
    centre, lobe = np.sin(np.radians(design.steer_deg)), 1 / design.aperture_wl
    sides = [(-1, centre - lobe), (centre + lobe, 1)]
    sines = np.concatenate([np.linspace(*side, 3001) for side in sides if side[0] <= side[1]])
    least = recompute.ber(weights, design, np.degrees(np.arcsin(sines))).min()
    wanted = recompute.ber(weights, design, design.steer_deg)[0]
    # The search finds a narrow peak that this grid steps over, so it may read a little lower.
    expected = {"min_sidelobe_ber": approx(least, rel=0.02, abs=1e-4), "wanted_ber": approx(wanted)}
    contradictions = [key for key, value in expected.items() if result.metrics[key] != value]
    met = wanted <= design.ber_threshold and least >= design.eavesdropper_ber
    passed = result.metrics["meets_spec"]
    # Only the optimised split is a search, and only the side lobes are its to mend.
    is_searched = design.allocation == "optimised" and not passed
    beaten = is_searched and solve(design.replace(allocation="equal")).metrics["meets_spec"]
    return Outcome(
        passed, bool(met), tuple(contradictions), "equal shares" if beaten else "", result
    )
