"""Requirements, warnings and their remedies; stopping; and the stack-up."""

import numpy as np
import pytest
from pytest import approx

from arraydash.errors import InputError
from arraydash.grid_filter import Design, solve
from arraydash.grid_filter.physics.measure import Survey
from arraydash.grid_filter.physics.stack import Waves, decibels
from arraydash.grid_filter.problem import PROBLEM
from arraydash.message import Quantity
from arraydash.progress import Enough
from arraydash.results.remedies import advise

from ... import remedies
from ..physics.test_metal import COPPER, FILM, FOAM, THIN_DESIGN
from .test_files import rows

PRINTED_AT_28 = {
    "mode": "synthesise",
    "frequency_ghz": 28,
    "pass_angle_deg": 8,
    "ripple_db": 1,
    "stop_angle_deg": 30,
    "substrate_thickness_mm": 0.254,
    "substrate_permittivity": 3,
    "substrate_loss_tangent": 0.001,
}


def note(result, words):
    (found,) = (each for each in result.notes() if words in each.text)
    return found


def mended(result, words):
    return solve(result.design.replace(**note(result, words).remedy.changes))


def last_resort(result):
    """The changes that are offered when there is no time left to try other hardware."""
    return advise(result, seconds=-1).remedy.changes


def test_a_miss_with_errors_that_no_build_survives_has_a_last_resort():
    errors = {"spacing_sigma_mm": 0.3, "trials": 100, "strict": True}
    result = solve(
        Design(ripple_db=1, bandwidth_percent=0, rejection_db=60, map_points=11, **errors)
    )
    assert result.metrics["yield_frac"] == 0
    changes = last_resort(result)
    assert {*changes} == {"rejection_db", "spacing_sigma_mm"}
    assert solve(result.design.replace(**changes)).metrics["meets_spec"]


def test_a_grazing_leak_is_named_drawn_and_mended():
    stages = []
    result = solve(Design(**PRINTED_AT_28), progress=lambda step: stages.append(step.stage))
    assert any("leaks near grazing" in stage for stage in stages)
    assert result.metrics["planes"] == 3
    assert result.checks()["pass_loss_db"].passed
    ((theta, level),) = result.misses()
    assert (theta, level) == approx((85, -result.metrics["stop_rejection_db"]))
    traces = PROBLEM.plots["cuts"].draw(result)["data"]
    (worst,) = (trace for trace in traces if trace["name"].startswith("Azimuth 8"))
    assert np.interp(85, worst["x"], worst["y"]) == approx(level, abs=0.01)
    assert note(result, "leak near grazing").key == "stop_end_deg"
    assert remedies.mended(result, "hardware") == {"substrate_thickness_mm": 0.0254}
    changes = last_resort(solve(result.design.replace(seed=1)))
    assert {*changes} == {"stop_end_deg"}
    shorter = solve(result.design.replace(**changes))
    end, within = shorter.design.stop_end_deg, shorter.findings.cross_polar[1]
    on_rim = Survey(shorter.stack).scatter(Waves.at(1, end, np.linspace(60, 90, 301))).cross_polar
    assert within == approx(decibels(on_rim).max(), abs=0.05)  # sampled by the degree
    assert f"Out to {end:g}° it is at most −{-within:.1f} dB" in note(shorter, "cross-polar").text
    assert result.metrics["cross_polar_db"] > -30
    assert "azimuth 8" in note(result, "cross-polar").text


@pytest.mark.parametrize(
    ("values", "kind"),
    [
        ({"bandwidth_percent": 3}, "method"),
        ({"mode": "synthesise", "refine": False}, "method"),
        (
            {
                "mode": "synthesise",
                "stop_angle_deg": 45,
                "ripple_db": 0.2,
                "spacer_loss_tangent": 0.004,
            },
            "hardware",
        ),
    ],
)
def test_the_remedy_for_too_much_loss_mends_it(values, kind):
    result = solve(Design(**values, map_points=11))
    assert not result.checks()["pass_loss_db"].passed
    assert remedies.mended(result, kind)


def test_a_filter_on_laminate_and_foam_at_35_ghz_gets_a_button():
    media = {"substrate_material": "duroid-5880", "spacer_material": "rohacell-31-hf"}
    copper = {"strip_material": "copper", "strip_thickness_mm": 0.035, "map_points": 11}
    result = solve(
        Design(mode="synthesise", frequency_ghz=35, substrate_thickness_mm=0.127, **media, **copper)
    )
    assert last_resort(result) == {"ripple_db": 1, "stop_end_deg": 75}
    for name in ("Rohacell 31 HF", "RT/duroid 5880"):
        assert note(result, f"{name} are for 10 GHz, and the filter is for 35 GHz")


def test_a_named_material_is_silent_near_its_frequency_and_a_laminate_needs_a_thickness():
    result = solve(
        Design(spacer_material="rohacell-51-hf", substrate_material="ro3003", map_points=11)
    )
    assert not any("are for" in text for text in result.warnings)
    assert note(result, "so it is not used").key == "substrate_thickness_mm"


def test_a_strict_verdict_wants_half_of_the_builds_and_offers_smaller_errors():
    design = Design(ripple_db=1, bandwidth_percent=0, spacing_sigma_mm=0.3, map_points=11)
    assert solve(design).metrics["meets_spec"]
    changes = remedies.mended(solve(design.replace(strict=True, trials=100)), "hardware")
    assert changes["spacing_sigma_mm"] < 0.3


def test_a_period_that_is_too_long_gives_its_limit_as_a_quantity():
    with pytest.raises(InputError, match=r"Keep it under 0\.5 λ") as caught:
        Design.from_values({"period_wl": "35 mm"})
    assert Quantity("period_wl", 0.5) in caught.value.message.parts


def test_another_start_is_tried():
    """The Chebyshev prototype's period leaves no room for its weakest strips."""
    limits = {"stop_angle_deg": 35, "ripple_db": 0.25, "rejection_db": 15, "bandwidth_percent": 7.9}
    media = {"spacer_permittivity": 1.1, "spacer_loss_tangent": 0.0008, "min_width_mm": 0.3}
    design = Design(mode="synthesise", frequency_ghz=35, **limits, **media)
    assert solve(design).metrics["meets_spec"]


def test_the_band_is_drawn_and_cuts_beyond_it_are_named():
    result = solve(Design(bandwidth_percent=1, cut_frequencies_ghz=[9.506], map_points=11))
    names = [trace["name"] for trace in PROBLEM.plots["cuts"].draw(result)["data"]]
    assert names[:4] == ["9.506 GHz, not judged", "9.6515 GHz", "9.7 GHz", "9.7485 GHz"]
    assert not any("outside" in text for text in mended(result, "outside the band").warnings)


def test_a_low_yield_warns_and_a_wanted_one_is_judged():
    design = Design(ripple_db=1, bandwidth_percent=0, spacing_sigma_mm=0.1, map_points=11)
    result = solve(design)
    assert result.metrics["meets_spec"]
    assert note(result, "of the builds meet").key == "min_yield_frac"
    verdicts = [solve(design.replace(min_yield_frac=y)).metrics["meets_spec"] for y in (0.5, 0.9)]
    assert verdicts == [True, False]


def test_a_plane_is_added_for_a_wanted_yield():
    design = Design(mode="synthesise", spacing_sigma_mm=0.02, stop_angle_deg=23, map_points=11)
    fewest, wanted = (solve(design.replace(min_yield_frac=y)).metrics for y in (None, 0.99))
    assert fewest["yield_frac"] < 0.99 <= wanted["yield_frac"]
    assert wanted["planes"] > fewest["planes"]


def test_a_search_can_be_stopped_with_its_best():
    def impatient(step):
        if step.can_stop and len(step.costs) > 3:
            raise Enough

    result = solve(Design(mode="synthesise", map_points=11), progress=impatient)
    assert not result.converged
    assert result.metrics["pass_loss_db"] < 0.53  # the textbook design's


def test_coupled_trials_report_evenly_and_can_be_stopped():
    steps = []

    def impatient(step):
        steps.append(step)
        if step.can_stop and step.stage.startswith("Trials: 3 "):
            raise Enough

    grids = rows((0, 0.05), (0.02, 0.05, 0.1))
    result = solve(Design(grids=grids, spacing_sigma_mm=0.01, map_points=11), progress=impatient)
    assert (result.metrics["trials_done"], result.converged) == (3, False)
    assert note(result, "only 3 of 1000")
    fractions = [step.fraction for step in steps]
    assert fractions == sorted(fractions)
    begun = next(step.fraction for step in steps if step.stage.startswith("Trials"))
    assert (fractions[-1] - begun) / (1 - begun) == approx(0.003, abs=0.001)


def test_the_stack_up_adds_up():
    result = solve(Design(**THIN_DESIGN, **COPPER, **FOAM, **FILM))
    build = result.table("build.csv")
    assert build["layer"][:4] == ["Strips 1", "Substrate 1", "Spacer 1", "Strips 2"]
    assert build["material"][0] == "Copper"
    assert build["thickness_mm"][:3] == approx([0.035, 0.1, 14.216475 - 0.135])
    faces = np.cumsum([0, *build["thickness_mm"]])
    assert faces == approx([*build["depth_mm"], result.metrics["thickness_mm"]], abs=1e-5)
    assert build["width_mm"][::3] == approx(result.table("grids.csv")["width_mm"])
    assert build["slot_mm"][3] == approx(6.181288 - 3.515812)


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"conductivity_s_per_m": 5.8e7}, "three skin depths, 0.00201 mm"),
        ({"strip_material": "stainless-steel", "strip_thickness_mm": 0.01}, "three skin depths"),
        ({"model": "paper", **COPPER}, "thin strips"),
        ({"stop_end_deg": 20}, "is smaller than"),
    ],
)
def test_a_refusal_has_a_remedy(values, message):
    with pytest.raises(InputError, match=message) as caught:
        Design.from_values(values)
    Design.from_values(values | caught.value.remedy.changes)


def test_thick_metal_warns_and_is_at_last_refused():
    assert note(solve(Design(strip_thickness_mm=0.1, map_points=11)), "accurate up to 0.1 times")
    assert not any(
        "thick metal" in text for text in solve(Design(strip_thickness_mm=0.09)).warnings
    )
    with pytest.raises(InputError, match="too thick to model"):
        Design.from_values({"strip_thickness_mm": 1.5})


def test_given_numbers_overrule_a_material_but_not_in_silence():
    design = Design(strip_material="brass", **COPPER, map_points=11)
    assert mended(solve(design), "Brass").design.conductivity_s_per_m == 2.564e7
