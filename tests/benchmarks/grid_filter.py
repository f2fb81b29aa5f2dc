"""The map against a loop over angles; a slider's step; synthesis and trials."""

from functools import partial

import numpy as np

from arraydash.grid_filter import Design, solve
from arraydash.grid_filter.inputs.specify import given_stack
from arraydash.grid_filter.physics import coupled, galerkin, metal, sheet
from arraydash.grid_filter.physics.measure import Survey
from arraydash.grid_filter.physics.stack import Waves, decibels

from ..grid_filter.literal import Literal
from .measure import Row, duration, growth, in_words, seconds, speedup

_EVERY = 40
"""The loop is timed on one angle in this many, and scaled up: every angle costs it the same."""
_LEAKING = {
    "frequency_ghz": 28,
    "pass_angle_deg": 8,
    "ripple_db": 1,
    "stop_angle_deg": 30,
    "substrate_thickness_mm": 0.254,
    "substrate_permittivity": 3,
}
_COUPLED_FOAM = {
    "frequency_ghz": 77,
    "pass_angle_deg": 15,
    "stop_angle_deg": 39,
    "rejection_db": 40,
    "bandwidth_percent": 4.9,
    "spacer_permittivity": 1.05,
    "spacer_loss_tangent": 0.002,
}


def from_cold(work):
    """As after a change of period or width, when no plane has been solved before."""

    def run():
        for remembered in (sheet.remembered, galerkin._bessels, metal._thin_plane):
            remembered.cache_clear()
        work()

    return run


def rows():
    design = Design()
    survey = Survey(given_stack(design))
    sky = survey.map(201)
    visible = ~np.isnan(sky.transmission_db)
    v, u = sky.sines[np.array(np.nonzero(visible))]

    cold = from_cold(lambda: survey.map(201))
    # With 100 harmonics each way the plain sum is just within 0.01 dB.
    plain = Literal([list(dict(g).values()) for g in design.grids], design.period_wl, last=100)
    loop_s = _EVERY * seconds(lambda: list(map(plain.transmission, u[::_EVERY], v[::_EVERY])))
    yield speedup("201 × 201 map from cold : a loop over angles", seconds(cold), loop_s, 500)
    yield Row("The same map after a gap changes", in_words(seconds(lambda: survey.map(201))))
    full = coupled.scatter(survey.stack, Waves(np.ones(u.size), u, v)).transmission
    error = np.abs(decibels(full) - sky.transmission_db[visible]).max()
    yield Row("The map against the coupled solution", f"{error:.4f} dB", "≤ 0.01 dB", error <= 0.01)

    def solving(**changes):
        return partial(solve, design.replace(**changes))

    yield duration("The whole analysis", seconds(solving()), 0.05)
    film = {"substrate_thickness_mm": 0.05, "substrate_permittivity": 3.4}
    copper = {"strip_thickness_mm": 0.035, "conductivity_s_per_m": 5.8e7}
    for name, media in (("in air", {}), ("on film", film)):
        ratio = seconds(from_cold(solving(**media, **copper))) / seconds(
            from_cold(solving(**media))
        )
        yield Row(f"Analysis {name}, copper : thin strips", f"{ratio:.2f}×", "≤ 2×", ratio <= 2)
    leaking = solving(mode="synthesise", **_LEAKING)
    yield duration("Synthesis at 28 GHz that ends on a grazing leak", seconds(leaking), 2)
    coupled_foam = solving(mode="synthesise", **_COUPLED_FOAM)
    yield duration("Synthesis at 77 GHz on foam, with coupled planes", seconds(coupled_foam), 10)
    yield duration("Synthesis, refined", seconds(solving(mode="synthesise")), 0.3)
    centred = solving(mode="synthesise", spacing_sigma_mm=0.05)
    yield duration("Synthesis, centred, with 1000 trials", seconds(centred), 1.5)
    usual, tenfold = (solving(spacing_sigma_mm=0.1, trials=count) for count in (2000, 20_000))
    yield growth("2000 to 20 000 trials", usual, tenfold)
