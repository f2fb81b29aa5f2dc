"""The codes that are exported, recomputed from the table of states and nec2c's fields."""

import numpy as np
import pytest
from pytest import approx

from arraydash.calibration import Design, Mask, Settings, States, solve

from . import chamber
from .chamber import Unit, ramp_design


def looked_up(states, table):
    """What the codes of a table make, by the states' own rows."""
    value = 10 ** (states["gain_db"] / 20) * np.exp(1j * np.radians(states["phase_deg"]))
    keys = [key for key in ("element", "phase_code", "attenuator_code") if key in states]
    by_code = dict(zip(zip(*(states[key] for key in keys), strict=True), value, strict=True))
    steps = {"attenuator_code": 0 * table["element"], **table}
    return np.array([by_code[codes] for codes in zip(*(steps[k] for k in keys), strict=True)])


def test_the_search_beats_the_nearest_states_and_its_figures_are_true():
    states, unit = chamber.synthetic_states(), Unit.drawn(2)
    design = ramp_design(0.2, -28, states_file=States.from_table(states))
    plan = solve(design.replace(search_codes=False)).table("next_settings.csv")
    values = unit.read(looked_up(states, plan).reshape(-1, 16))
    codes = {key: plan[key] for key in ("setting", "element", "phase_code", "attenuator_code")}
    files = chamber.uploads(values[:, :16], values) | {"settings_file": Settings.from_table(codes)}
    searched, nearest = (solve(design.replace(**files, search_codes=on)) for on in (True, False))
    ripple_db, sidelobe_db = unit.figures(looked_up(states, searched.table("build.csv")))
    assert ripple_db == approx(searched.metrics["ripple_db"], abs=0.02)
    assert sidelobe_db == approx(searched.metrics["sidelobe_db"], abs=0.4)
    assert searched.metrics["meets_spec"]
    assert ripple_db < unit.figures(looked_up(states, nearest.table("build.csv")))[0] - 0.03


def test_each_channel_may_have_its_own_table():
    tables = [chamber.synthetic_states(5, seed) for seed in range(16)]
    states = {key: np.concatenate([table[key] for table in tables]) for key in tables[0]}
    states["element"] = np.repeat(np.arange(16) + 1, 32 * 64)
    result = solve(ramp_design(0.3, -27, states_file=States.from_table(states)))
    perfect = Unit(np.ones(16), np.arange(16))
    figures = perfect.figures(looked_up(states, result.table("build.csv")))
    assert figures == approx((result.metrics["ripple_db"], result.metrics["sidelobe_db"]), abs=0.01)
    assert (result.metrics["meets_spec"], result.metrics["determined"]) == (True, None)


@pytest.mark.parametrize(("sense", "sign"), [("advance", 1), ("delay", -1)])
def test_ideal_steps_count_either_way(sense, sign):
    def made(table):
        turn = np.exp(sign * 2j * np.pi * table["phase_code"] / 64)
        return turn * 10 ** (-0.5 * table["attenuator_code"] / 20)

    design = ramp_design(0.3, -27, phase_bits=6, amplitude_step_db=0.5, phase_codes=sense)
    plan, unit = solve(design.replace(mask_file=None)).table("next_settings.csv"), Unit.drawn(5)
    codes = {key: plan[key] for key in ("setting", "element", "phase_code")}
    values = unit.read(made(plan).reshape(-1, 16))
    files = chamber.uploads(values[:, :16], values) | {"settings_file": Settings.from_table(codes)}
    ripple_db, sidelobe_db = unit.figures(made(solve(design.replace(**files)).table("build.csv")))
    assert ripple_db < 0.3
    assert sidelobe_db < -27


@pytest.mark.parametrize("search_codes", [True, False])
def test_the_codes_stay_within_the_attenuators_range(search_codes):
    design = ramp_design(0.3, -27, phase_bits=6, amplitude_step_db=0.5, search_codes=search_codes)
    free, limited = (solve(design.replace(attenuator_range_db=each)) for each in (None, 15.5))
    assert free.table("build.csv")["attenuator_code"].max() > 31
    assert limited.table("build.csv")["attenuator_code"].max() <= 31


@pytest.mark.parametrize("is_measured", [False, True])
@pytest.mark.parametrize("has_table", [False, True])
def test_a_correction_restores_the_design_and_its_directivity(has_table, is_measured):
    """At half a wavelength, the directivity of isotropic elements is |Σw|²/Σ|w|²."""
    theta, rng = np.arange(-90, 90.1, 0.25), np.random.default_rng(0)
    wanted = 10 ** (-np.array([6, 5, 3, 1, 0, 0, 0, 1, 3, 5, 6]) / 20)
    mask = {"theta_deg": theta, "upper_db": np.where(np.abs(theta) > 14, -15, np.nan)}
    design = Design(
        excitations_file=chamber.as_upload(wanted),
        element_cos_power=0,
        mask_file=Mask.from_table(mask),
        states_file=States.from_table(chamber.synthetic_states()) if has_table else None,
        phase_bits=6,
        amplitude_step_db=0.5,
    )
    gains = chamber.errors(rng, 11) if is_measured else 1
    if is_measured:
        settings = chamber.quarter_turns(0, 44, 11)
        values = (settings @ gains)[:, None]
        design = design.replace(**chamber.uploads(settings, values, np.zeros(1)))
    got, ideal = (
        10 * np.log10(abs(each.sum()) ** 2 / np.sum(np.abs(each) ** 2))
        for each in (solve(design).excitations * gains, wanted)
    )
    assert got == approx(ideal, abs=0.1)


def test_a_shifter_alone_cannot_taper_until_it_has_an_attenuator():
    shifter = {"phase_code": np.arange(64), "phase_deg": -5.625 * np.arange(64)}
    design = ramp_design(0.3, -27, states_file=States.from_table(shifter))
    assert any("no attenuator" in text for text in solve(design).warnings)
    build = solve(design.replace(amplitude_step_db=0.5)).table("build.csv")
    made = 10 ** (-build["attenuator_code"] / 40) * np.exp(-2j * np.pi * build["phase_code"] / 64)
    assert Unit(np.ones(16), np.arange(16)).figures(made)[1] < -27


def test_a_mask_with_no_beam_counts_from_the_peak_and_honours_its_floor():
    """Eight equal elements have side lobes of −12.80 dB, and a null at sin θ = 1/4."""
    theta = np.arange(-90, 90.1, 0.25)
    mask = {"theta_deg": theta, "upper_db": np.where(np.abs(theta) > 14.4, -12, np.nan)}
    design = Design(elements=8, element_cos_power=0, mask_file=Mask.from_table(mask))
    metrics = solve(design).metrics
    assert (metrics["sidelobe_db"], metrics["meets_spec"]) == (approx(-12.80, abs=0.01), True)
    mask["floor_db"] = np.where((theta > 10) & (theta < 20), -25, np.nan)
    design = design.replace(mask_file=Mask.from_table(mask))
    assert [each.metric for each in solve(design).missed()] == ["floor_margin_db"]
    filled = solve(design.replace(phase_bits=6, amplitude_step_db=0.5))
    level = np.abs(
        filled.excitations @ np.exp(1j * np.pi * np.outer(range(8), np.sin(np.radians(theta))))
    )
    assert 20 * np.log10(level[~np.isnan(mask["floor_db"])].min() / level.max()) > -25.1


@pytest.mark.parametrize(("kind", "count"), [("patterns", 4), ("field", 64), ("power", 96)])
def test_the_plan_has_equal_amplitudes_and_no_two_channels_alike(kind, count):
    settings = solve(Design(planned_measurement=kind)).next_settings
    assert settings.shape == (count, 16)
    assert settings**4 == approx(1)
    assert np.abs(np.triu(settings.conj().T @ settings, 1)).max() < count - 0.5
