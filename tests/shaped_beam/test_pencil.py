"""Pencil and difference beams, summed again from their exports and held against closed forms."""

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import minimize
from scipy.signal.windows import chebwin, taylor

from arraydash import InputError
from arraydash.shaped_beam import Design, Excitations, solve
from arraydash.shaped_beam.problem import PROBLEM

from ..remedies import mended
from .pencils import COSINE, THETA, built_db, exported, lobes

pytestmark = pytest.mark.filterwarnings("ignore:This window is not suitable")


def pencil(method="taper", **values):
    return Design(shape="pencil", method=method, **values)


@pytest.mark.parametrize("taper", ["uniform", "taylor", "chebyshev"])
def test_a_taper_is_scipys_and_is_steered(taper):
    windows = {"uniform": np.ones(20), "taylor": taylor(20, 5, 33), "chebyshev": chebwin(20, 33)}
    amplitudes = windows[taper]
    result = solve(
        pencil(elements=20, steer_deg=-23.33, taper=taper, taper_sidelobe_db=-33, nbar=5)
    )
    assert np.abs(result.excitations) == approx(amplitudes / amplitudes.max())
    angles, levels = lobes(built_db(result))
    assert angles[0] == approx(-23.33, abs=0.01)
    assert result.metrics["peak_deg"] == approx(-23.33, abs=0.002)
    assert result.metrics["sidelobe_db"] == approx(levels[1], abs=0.01)
    assert result.metrics["meets_spec"] == (taper != "uniform")


@pytest.mark.parametrize("phase_codes", ["advance", "delay"])
def test_searched_codes_beat_rounding_and_point_the_right_way(phase_codes):
    design = PROBLEM.example("shaped-beam-steered").replace(
        element_pattern_file=COSINE, phase_codes=phase_codes, sidelobe_db=-33
    )
    result, element_db = solve(design), COSINE.relative_db(THETA)
    angles, levels = lobes(built_db(result, element_db=element_db))
    assert angles[0] == approx(25, abs=0.3)
    assert levels[1] == approx(result.metrics["sidelobe_db"], abs=0.05)
    assert levels[1] < -33
    assert phase_codes in " ".join(result.build_notes())
    ideal = solve(design.replace(phase_bits=None)).excitations
    given = Excitations(amplitude=np.abs(ideal).tolist(), phase_deg=np.angle(ideal, True).tolist())
    rounded = solve(design.replace(method="given", excitations_file=given))
    assert rounded.metrics["sidelobe_db"] > -30


def test_minimax_has_the_directivity_of_an_independent_programme():
    """At λ/2 the directivity is (Σa)²/Σa², and the best broadside weights are real and even."""
    result = solve(pencil("minimax", elements=16, sidelobe_db=-20))
    level_db = built_db(result)
    first_null = THETA[(THETA > 0) & (level_db < np.roll(level_db, -1))][0]
    sines = np.linspace(np.sin(np.radians(first_null)), 1, 400)
    rows = 2 * np.cos(np.pi * np.outer(sines, np.arange(8) + 0.5))
    limits = [
        {"type": "eq", "fun": lambda half: 2 * half.sum() - 1},
        {"type": "ineq", "fun": lambda half: 0.1 - np.r_[rows @ half, -rows @ half]},
    ]
    best = minimize(lambda half: 2 * half @ half, np.full(8, 1 / 16), constraints=limits, tol=1e-12)
    assert result.metrics["directivity_dbi"] == approx(-10 * np.log10(best.fun), abs=0.01)
    dolph = chebwin(16, 20)
    assert result.metrics["directivity_dbi"] > 10 * np.log10(dolph.sum() ** 2 / (dolph @ dolph))
    assert lobes(level_db)[1][1] <= -20


@pytest.mark.parametrize("seed", range(4))
def test_a_column_keeps_its_tilt_its_upper_lobes_and_its_fill_over_the_band(seed):
    rng = np.random.default_rng(seed)
    steer, span = round(rng.uniform(-10, -2), 1), round(rng.uniform(12, 20))
    hardware = {"phase_bits": 6, "amplitude_step_db": 0.5} if seed % 2 else {}
    design = pencil(
        "minimax",
        elements=int(rng.integers(8, 15)),
        spacing_wl=rng.uniform(0.6, 0.75),
        fractional_bandwidth=0.04 * (seed // 2),
        steer_deg=steer,
        sidelobe_db=-12,
        upper_sidelobe_db=-20,
        null_fill_db=-22,
        null_fill_span_deg=span,
        element_pattern_file=COSINE,
        **hardware,
    )
    result = solve(design)
    assert (result.metrics["meets_spec"], result.warnings) == (True, ())
    uppers, fills = [], []
    for ratio in 1 + design.fractional_bandwidth * np.linspace(-0.5, 0.5, 5):
        level_db = built_db(result, ratio, element_db=COSINE.relative_db(THETA))
        (peak, *angles), (_, *levels) = lobes(level_db)
        assert peak == approx(steer, abs=0.5 if hardware or ratio != 1 else 0.02)
        assert max(levels) < -11.9
        uppers += [db for at, db in zip(angles, levels, strict=True) if peak < at <= peak + 20]
        fills.append(level_db[(peak >= THETA) & (peak - span <= THETA)].min())
    assert max(uppers) < result.metrics["upper_sidelobe_db"] + 0.05 < -19.85
    assert min(fills) == approx(result.metrics["null_fill_db"], abs=0.1)
    assert min(fills) > -22.1


def test_squint_follows_the_closed_form_and_time_delay_removes_it():
    taper = {"taper": "taylor", "taper_sidelobe_db": -40, "nbar": 7, "sidelobe_db": -20}
    design = pencil(elements=64, frequency_ghz=10, fractional_bandwidth=0.1, steer_deg=45, **taper)
    by_phase = solve(design)
    lowest_deg = np.degrees(np.arcsin(np.sin(np.pi / 4) / 0.95))
    assert by_phase.metrics["squint_deg"] == approx(lowest_deg - 45, abs=0.01)
    assert by_phase.metrics["band_loss_db"] == approx(-built_db(by_phase, 1.05)[13_500], abs=0.01)
    assert by_phase.metrics["meets_spec"]
    assert "squints" in by_phase.warnings[0]
    assert not solve(design.replace(strict=True)).metrics["meets_spec"]

    by_delay = solve(design.replace(element_steering="delay", strict=True))
    assert (by_delay.metrics["squint_deg"], by_delay.metrics["band_loss_db"]) == approx(
        (0, 0), abs=0.002
    )
    stepped = solve(by_delay.design.replace(delay_step_ps=70, phase_bits=5, phase_codes="delay"))
    assert exported(stepped, "build.csv")["delay_ps"] % 70 == approx(0)
    patterns = [lobes(built_db(stepped, ratio)) for ratio in np.linspace(0.95, 1.05, 5)]
    assert [angles[0] for angles, _ in patterns] == approx([45] * 5, abs=0.2)
    worst_db = max(levels[1] for _, levels in patterns)
    assert stepped.metrics["sidelobe_db"] == approx(worst_db, abs=0.02)


@pytest.mark.parametrize("method", ["taper", "minimax"])
def test_a_difference_beam_has_its_null_on_the_aim_and_its_sum_beam_beside_it(method):
    taper = {"taper": "taylor", "nbar": 6}
    result = solve(
        pencil(method, elements=33, steer_deg=20, sidelobe_db=-29, difference="x", **taper)
    )
    level_db = built_db(result)
    angles, levels = lobes(level_db)
    assert min(angles[:2]) < 20 < max(angles[:2])
    assert level_db[11_000] < -80
    assert levels[2] == approx(result.metrics["sidelobe_db"], abs=0.02)
    angles, levels = lobes(built_db(result, name="sum_build.csv"))
    assert (angles[0], levels[1]) == approx((20, result.metrics["sum_sidelobe_db"]), abs=0.02)
    assert result.metrics["meets_spec"]
    x, weights = np.arange(33) - 16, result.excitations
    steered = x * np.exp(1j * np.pi * x * np.sin(np.radians(20)))
    slope = abs(steered @ weights) / np.linalg.norm(x) / np.linalg.norm(weights)
    assert result.metrics["difference_slope_frac"] == approx(slope)


def test_a_difference_beam_gets_no_card_for_the_hidden_limits_of_a_sum_beam():
    result = solve(pencil("taper", difference="x", upper_sidelobe_db=-20, null_fill_db=-20))
    assert result.checks().keys() <= result.metrics.keys()


def test_uploaded_difference_weights_are_recognised_and_a_grating_lobe_is_not():
    def analysed(amplitude, phase_deg, spacing_wl):
        given = Excitations(amplitude=amplitude, phase_deg=phase_deg)
        values = {"excitations_file": given, "spacing_wl": spacing_wl}
        return solve(Design(method="given", shape="none", sidelobe_db=-10, **values))

    split = analysed([1] * 20, [0] * 10 + [180] * 10, 0.5)
    assert split.metrics["sidelobe_db"] == approx(lobes(built_db(split))[1][2], abs=0.01)
    assert "difference beam" in split.warnings[0]
    assert analysed([1, 1], [0, 180], 1).metrics["sidelobe_db"] == approx(0, abs=0.01)


def test_eirp_and_g_over_t_of_a_uniform_line():
    """Sixteen isotropic elements at λ/2 have a directivity of 16."""
    link = {"element_power_dbm": "100 mW", "noise_figure_db": 3, "antenna_temperature_k": "50 K"}
    metrics = solve(pencil(steer_deg=10, **link)).metrics
    assert metrics["eirp_dbw"] == approx(10 * np.log10(0.1 * 16 * 16), abs=0.005)
    assert metrics["g_over_t_dbk"] == approx(10 * np.log10(16 / (50 + 288.6)), abs=0.005)


def test_side_lobes_and_yield_are_judged_at_the_worst_frequency():
    """A grating lobe's skirt rises over the horizon at the top of the band alone."""
    taper = {"taper": "chebyshev", "taper_sidelobe_db": -35, "sidelobe_db": -25}
    errors = {"phase_sigma_deg": 1, "trials": 200}
    design = pencil(spacing_wl=0.6, steer_deg=30, fractional_bandwidth=0.1, **taper, **errors)
    result, centre = solve(design), solve(design.replace(fractional_bandwidth=0))
    assert (centre.metrics["meets_spec"], centre.metrics["yield_frac"]) == (True, 1)
    assert [each.metric for each in result.missed()] == ["sidelobe_db"]
    assert result.metrics["sidelobe_db"] == approx(lobes(built_db(result, 1.05))[1][1], abs=0.01)
    assert result.metrics["yield_frac"] == 0
    assert "grating lobe" in result.warnings[0]


def test_remedies_address_the_cause():
    deepen = mended(solve(pencil(steer_deg=10, taper="taylor", taper_sidelobe_db=-25)), "method")
    assert deepen["taper_sidelobe_db"] < -30
    grating = solve(pencil(steer_deg=40, spacing_wl=0.8, taper="chebyshev"))
    assert list(mended(grating, "geometry")) == ["spacing_wl"]
    filled = solve(pencil(sidelobe_db=-12, null_fill_db=-25))
    assert mended(filled, "method") == {"method": "minimax"}


def test_the_mask_is_exported_with_the_limits_of_each_region():
    mask = exported(solve(PROBLEM.example("shaped-beam-base-station")), "mask.csv")
    at = {angle: np.abs(mask["theta_deg"] - angle).argmin() for angle in (-50, -15, -6, 8, 50)}
    assert mask["upper_db"][list(at.values())] == approx([-12, -12, np.nan, -18, -12], nan_ok=True)
    assert mask["floor_db"][[at[-50], at[-15], at[8]]] == approx([np.nan, -20, np.nan], nan_ok=True)
    assert np.isnan(mask["lower_db"]).all()
    ramp = exported(solve(Design()), "mask.csv")
    middle = np.abs(ramp["theta_deg"] + 25).argmin()
    assert (ramp["lower_db"][middle], ramp["upper_db"][middle]) == approx((-5.1, -4.9))


def test_choosing_a_pencil_beam_on_the_page_gives_one_that_passes():
    values, own = PROBLEM.example().values(), set()
    for edit in ({"shape": "pencil"}, {"elements": 32}, {"steer_deg": 25}, {"sidelobe_db": -35}):
        values |= edit | PROBLEM.dependent_changes(values, edit, own)
        own |= {*edit}
        assert solve(Design.from_values(values)).metrics["meets_spec"]
    assert (values["method"], values["element_pattern_file"]) == ("taper", None)
    assert PROBLEM.dependent_changes(values, {"null_fill_db": -20}, own)["method"] == "minimax"
    assert PROBLEM.dependent_changes(values, {"shape": "flat"}, own)["method"] == "orchard"


@pytest.mark.parametrize(
    ("values", "key", "words"),
    [
        ({"method": "orchard"}, "method", "follows a contour"),
        ({"shape": "flat"}, "method", "only a pencil beam"),
        ({"element_steering": "delay"}, "frequency_ghz", "needs a frequency_ghz"),
        ({"taper": "chebyshev", "difference": "x"}, "taper", "only for a sum beam"),
        (
            {"taper": "taylor", "difference": "x", "taper_sidelobe_db": -60},
            "taper_sidelobe_db",
            "Bayliss",
        ),
    ],
)
def test_an_unsupported_combination_is_refused_with_its_reason(values, key, words):
    with pytest.raises(InputError, match=words) as caught:
        pencil().replace(**values)
    assert caught.value.key == key
    if caught.value.remedy:
        pencil().replace(**values | caught.value.remedy.changes)


@pytest.mark.parametrize("name", ["uniform", "base station"])
def test_the_search_of_codes_does_not_taper_the_beam(name):
    design = Design(shape="pencil", method="taper", taper="uniform", elements=32, steer_deg=25)
    if name == "base station":
        design = PROBLEM.example("shaped-beam-base-station")
    ideal, stepped = (
        solve(design.replace(phase_bits=bits, amplitude_step_db=step_db)).metrics
        for bits, step_db in ((None, None), (6, 0.5))
    )
    assert stepped["directivity_dbi"] == approx(ideal["directivity_dbi"], abs=0.1)
