"""Realistic time-modulated arrays drawn at random, and judged again from sequence.csv."""

import numpy as np

from arraydash.results.csv_file import to_csv
from arraydash.time_modulated import Design, solve

from ..drawing import Outcome
from ..tables import read_csv
from . import recompute

COUNT = 60
_AGREED_DB = 0.05


def draw(number):
    rng = np.random.default_rng(number)
    mode = ("steer", "analyse", "compensate", "steer", "suppress")[number % 5]
    elements, harmonic = int(rng.integers(4, 25)), int(rng.choice([-1, 1, 2]))
    values = {"elements": elements, "spacing_wl": rng.uniform(0.4, 0.7), "harmonics": [harmonic]}
    values |= {"on_off_db": rng.uniform(25, 60), "sidelobe_db": rng.uniform(-40, -15)}
    if mode == "suppress":
        values |= {"pulses_per_element": int(rng.integers(1, 5)), "sideband_level_db": -20}
    elif mode == "steer":
        values |= {"steer_deg": rng.uniform(-50, 50)}
        values |= {"max_duty_frac": float(rng.choice([1, 0.5 / abs(harmonic)]))}
    else:
        step, duty = rng.uniform(0.02, 0.2), rng.uniform(0.1, 0.4)
        pulses = [(n + 1, n * step % 1, duty) for n in range(elements)]
        names = ("element", "start_frac", "duty_frac")
        values["pulses"] = [dict(zip(names, pulse, strict=True)) for pulse in pulses]
        values["phase_errors_deg"] = rng.normal(0, 15, elements).tolist()
    values["strict"] = bool(rng.random() < 0.5)
    if rng.random() < 0.25:
        values |= {"phase_sigma_deg": rng.uniform(0.5, 4), "trials": 100}
    if rng.random() < 0.25:
        values["clock_mhz"] = float(rng.choice([1, 5, 20]))
    return Design(mode=mode, target_harmonic=harmonic, **values)


def sidelobe_db(power):
    lobes = np.sort(power[(power >= np.r_[0, power[:-1]]) & (power > np.r_[power[1:], 0])])
    return 10 * np.log10(lobes[-2] / lobes[-1]) if lobes.size > 1 else -np.inf


def figures(design, result):
    sequence = read_csv(to_csv(result.table("sequence.csv")))
    weights = recompute.fourier(recompute.sampled(sequence, design), [0, design.target_harmonic])
    carrier, target = recompute.patterns(weights, design)
    found = {
        "carrier_sidelobe_db": sidelobe_db(carrier),
        "sideband_level_db": recompute.sideband_level_db(sequence, design, reach=60),
    }
    if design.mode == "steer":
        peak_deg = recompute.THETA[target.argmax()]
        return found | {"target_sidelobe_db": sidelobe_db(target), "target_peak_deg": peak_deg}
    if not design.is_synthesised:
        errors = np.exp(1j * np.radians(design.phase_errors_deg))
        found["lobe_ratio"] = recompute.lobe_ratio(weights[1] * errors)
    return found


def is_met(design, found):
    if not design.is_synthesised:
        return found["lobe_ratio"] >= design.min_lobe_ratio
    excess = [found["carrier_sidelobe_db"] - design.sidelobe_db]
    if design.mode == "suppress":
        excess.append(found["sideband_level_db"] - design.sideband_level_db)
    else:
        excess.append(found["target_sidelobe_db"] - design.target_sidelobe_db)
        excess.append(abs(found["target_peak_deg"] - design.steer_deg) - design.max_shift_deg)
    return max(excess) <= 0.1 + _AGREED_DB


def trial(number):
    design = draw(number)
    result = solve(design)
    found = figures(design, result)
    reported = {
        key: -np.inf if result.metrics[key] is None else result.metrics[key] for key in found
    }
    contradictions = [
        f"{key}: {reported[key]}, not {value}"
        for key, value in found.items()
        if not np.isclose(reported[key], value, rtol=1e-3, atol=_AGREED_DB)
    ]
    passed, met = result.metrics["meets_spec"], bool(is_met(design, found))
    # The recomputation knows nothing of the clock or the yield, so it cannot vouch for those.
    is_plain = all("clocked" not in m.metric and "yield" not in m.metric for m in result.missed())
    found = known_feasible(design) if is_plain and not passed else ""
    return Outcome(passed, met, tuple(contradictions), found, result)


def known_feasible(design):
    """A harder specification or another seed, whose sequence meets this one."""
    others = [{"sidelobe_db": design.sidelobe_db - 5}] * design.is_synthesised
    for changes in others + [{"seed": 1}] * (design.mode == "suppress"):
        if is_met(design, figures(design, solve(design.replace(**changes)))):
            return str(changes)
    return ""
