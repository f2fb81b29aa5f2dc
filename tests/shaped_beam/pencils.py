"""Pencil beams summed again from build.csv, and realistic ones drawn at random."""

import numpy as np
from pytest import approx

from arraydash import Pattern
from arraydash.results.csv_file import to_csv
from arraydash.shaped_beam import Design, solve

from ..drawing import Outcome
from ..tables import read_csv

THETA = np.linspace(-90, 90, 18_001)
_SAMPLED = np.arange(-90, 90.5, 1.0)
COSINE = Pattern.from_samples(
    _SAMPLED, 10 * np.log10(np.maximum(np.cos(np.radians(_SAMPLED)), 0.01)), "synthetic"
)


def exported(result, name):
    return read_csv(to_csv(result.table(name)))


def built_db(result, ratio=1.0, name="build.csv", element_db=0):
    """The pattern of the hardware that build.csv describes, by its codes where it has them."""
    build, design = exported(result, name), result.design
    phase = np.radians(build.get("shifter_phase_deg", build["phase_deg"]))
    if design.phase_bits:
        sense = -1 if design.phase_codes == "delay" else 1
        phase = sense * 2 * np.pi * build["phase_code"] / 2**design.phase_bits
    if "delay_ps" in build:
        phase = phase - 2 * np.pi * ratio * design.frequency_ghz * build["delay_ps"] / 1000
    level_db = build["amplitude_db"]
    if design.amplitude_step_db:
        level_db = -design.amplitude_step_db * build["attenuator_code"]
    paths = ratio * np.outer(np.sin(np.radians(THETA)), build["position_wl"])
    field = np.exp(2j * np.pi * paths) @ np.nan_to_num(10 ** (level_db / 20) * np.exp(1j * phase))
    total_db = 20 * np.log10(np.abs(field) + 1e-12) + element_db
    return total_db - total_db.max()


def lobes(level_db):
    """The angles and the levels of all local maxima, the highest first."""
    padded = np.r_[-np.inf, level_db, -np.inf]
    tops = np.flatnonzero((level_db > padded[:-2]) & (level_db >= padded[2:]))
    tops = tops[np.argsort(-level_db[tops])]
    return THETA[tops], level_db[tops]


def draw(number):
    """A strict design that mixes limits, a band, time delay, steps and errors."""
    rng = np.random.default_rng(number)
    limit_db = -int(rng.integers(13, 33))
    values = {
        "method": str(rng.choice(["taper", "minimax"])),
        "elements": int(rng.integers(8, 41)),
        "spacing_wl": round(rng.uniform(0.45, 0.7), 2),
        "steer_deg": round(rng.uniform(-40, 40), 1),
        "frequency_ghz": round(rng.uniform(1, 80), 1),
        "sidelobe_db": limit_db,
        "taper": "taylor",
        "taper_sidelobe_db": limit_db - 3,
        "nbar": 6,
    }
    options = [
        {"element_pattern_file": COSINE},
        {"fractional_bandwidth": round(rng.uniform(0.02, 0.12), 2)},
        {"element_steering": "delay", "delay_step_ps": round(200 / values["frequency_ghz"], 1)},
        {"phase_bits": int(rng.integers(4, 8)), "phase_codes": "delay"},
        {"amplitude_step_db": 0.5},
        {"upper_sidelobe_db": limit_db - 5},
        {"null_fill_db": limit_db - 10},
        {"amplitude_sigma_db": 0.2, "phase_sigma_deg": 1.5, "trials": 200},
    ]
    for option in options:
        values |= option if rng.random() < 0.35 else {}
    return Design(shape="pencil", strict=True, **values)


def trial(number):
    design = draw(number)
    result = solve(design)
    element_db = COSINE.relative_db(THETA) if design.element_pattern_file else 0
    sidelobe_db, upper_db, fill_db = -np.inf, -np.inf, np.inf
    for ratio in 1 + design.fractional_bandwidth * np.linspace(-0.5, 0.5, 5):
        level_db = built_db(result, ratio, element_db=element_db)
        (peak, *_), levels = lobes(level_db)
        dips = THETA[1:-1][(level_db[1:-1] < level_db[:-2]) & (level_db[1:-1] <= level_db[2:])]
        sidelobe_db = max(sidelobe_db, levels[1])
        if levels[1] > -0.1:  # a grating lobe as high as the beam leaves "above" undefined
            continue
        is_upper = (dips[dips > peak].min(initial=90) < THETA) & (peak + 20 >= THETA)
        upper_db = max(upper_db, level_db[is_upper].max(initial=-np.inf))
        fill_db = min(fill_db, level_db[(peak >= THETA) & (peak - 10 <= THETA)].min())
    excess = [sidelobe_db - design.sidelobe_db]
    if design.upper_sidelobe_db:
        excess.append(upper_db - design.upper_sidelobe_db)
    if design.null_fill_db:
        excess.append(design.null_fill_db - fill_db)
    stated = result.metrics["sidelobe_db"]
    # The product fits a spline to the element, which differs from its samples near the horizon.
    is_true = stated == approx(sidelobe_db, abs=0.3 if design.element_pattern_file else 0.05)
    contradictions = () if is_true else (f"sidelobe_db is {stated:.2f}, not {sidelobe_db:.2f}",)
    return Outcome(result.metrics["meets_spec"], max(excess) <= 0.15, contradictions, "", result)
