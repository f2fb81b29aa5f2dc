"""Beam tables and their codes: every beam judged, and the coverage summed again."""

import numpy as np
import pytest
from pytest import approx

from arraydash.planar_array import Design, solve
from arraydash.planar_array.inputs import clicks
from arraydash.planar_array.problem import PROBLEM

from . import recompute
from .recompute import exported

TAYLOR = Design(taper="taylor", sidelobe_db=-25, frequency_ghz=28)
OFFSET = Design(
    columns=10,
    rows=7,
    lattice="triangular",
    sidelobe_db=-9,
    beams_az_deg=[-31, -18, -2, 12, 25],
    beams_el_deg=[-2, 12],
    element_power_dbm=12,
)


def best_beams(result, az_deg, el_deg, count=101):
    """The best beam's directivity and EIRP on a fine grid of azimuth and elevation."""
    az, el = np.meshgrid(*(np.radians(np.linspace(*ends, count)) for ends in (az_deg, el_deg)))
    gains, eirps = [], []
    for table, _ in recompute.table_beams(result):
        gains.append(recompute.Array(table).dbi(np.cos(el) * np.sin(az), np.sin(el)))
        eirps.append(gains[-1] + 12 - 30 + 10 * np.log10(np.sum(table["amplitude"] ** 2)))
    return np.max(gains, axis=0), np.max(eirps, axis=0)


@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"coverage_az_deg": [29, -35], "coverage_el_deg": [-7, 17]},
        {
            "coverage_el_deg": [3, 3],
            "taper": "taylor",
            "amplitude_step_db": 2,
            "search_codes": True,
        },
    ],
)
def test_the_worst_coverage_is_that_of_a_dense_sum(changes):
    result = solve(OFFSET.replace(**changes))
    region = changes.get("coverage_az_deg", (-31, 25)), changes.get("coverage_el_deg", (-2, 12))
    figures = {
        "coverage_gain_dbi": result.beam_table.gain,
        "coverage_eirp_dbw": result.beam_table.eirp,
    }
    dense = best_beams(result, *region)
    # Nothing on the grid is lower, and the figure is reached at a point of the region.
    for index, (key, found) in enumerate(figures.items()):
        assert result.metrics[key] <= dense[index].min() + 0.002
        assert all(
            min(ends) <= at <= max(ends) for ends, at in zip(region, found.worst_deg, strict=True)
        )
        there = best_beams(result, *([at, at] for at in found.worst_deg), count=1)[index]
        assert result.metrics[key] == approx(there.item(), abs=0.002)


def test_the_cards_and_the_main_plot_are_the_tables():
    result = solve(OFFSET.replace(steer_theta_deg=20))
    assert list(result.checks()) == ["beam_sidelobe_db"]
    assert {"coverage_gain_dbi", "coverage_eirp_dbw"} < {*result.headlines()}
    assert not {"directivity_dbi", "eirp_dbw", "sidelobe_db"} & {*result.headlines()}
    assert result.figure().layout.xaxis.title.text == "Azimuth (°)"
    chosen = solve(OFFSET.replace(**clicks.on_map(OFFSET, 22, 9)))
    assert chosen.weights == approx(result.beam_table.beams[9].weights, abs=1e-5)


def test_a_steered_beam_that_misses_beside_a_table_still_fails():
    result = solve(TAYLOR.replace(beams_az_deg=[0], steer_theta_deg=70, spacing_x_wl=0.6))
    assert [each.metric for each in result.missed()] == ["sidelobe_db"]


def test_every_beam_is_judged_over_the_band():
    wide = {"spacing_x_wl": 0.52, "spacing_y_wl": 0.52, "fractional_bandwidth": "5.6 GHz"}
    design = TAYLOR.replace(**wide, beams_az_deg=[-20, 0, 50], beams_el_deg=[8])
    result, strict = solve(design), solve(design.replace(strict=True))
    beams = exported(result, "beams.csv")
    for index, (table, aim) in enumerate(recompute.table_beams(result)):
        levels, steered = [], []
        for ratio in (1, 0.9, 1.1):
            array = recompute.Array(recompute.at_frequency(table, ratio))
            moved = tuple(np.divide(aim, ratio))
            levels.append(recompute.figures(array, design, moved)["sidelobe_db"])
            steered.append(array.dbi(*aim) + 10 * np.log10(array.mean))
        assert beams["band_sidelobe_db"][index] == approx(max(levels[1:]), abs=0.05)
        assert beams["band_loss_db"][index] == approx(steered[0] - min(steered), abs=1e-6)
    assert result.metrics["band_sidelobe_db"] == approx(beams["band_sidelobe_db"][2])
    assert result.metrics["meets_spec"]
    assert "top of the band (30.8 GHz) in beam 3" in result.warnings[0]
    assert [each.metric for each in strict.missed()] == ["band_sidelobe_db", "band_loss_db"]


def test_the_yield_is_the_worst_beams():
    errors = {"amplitude_sigma_db": 0.75, "phase_sigma_deg": 7, "trials": 40, "min_yield_frac": 0.9}
    deep = {"taper_sidelobe_db": -34, "nbar": 5, "element_cos_power": 2}
    design = TAYLOR.replace(**errors, **deep, spacing_x_wl=0.48, spacing_y_wl=0.48)
    result = solve(design.replace(beams_az_deg=[0, 55, 30]))
    alone = [solve(design.replace(steer_theta_deg=az)).metrics["yield_frac"] for az in (0, 55, 30)]
    assert exported(result, "beams.csv")["yield_frac"] == approx(alone)
    assert result.metrics["yield_frac"] == alone[1] < 0.9 < alone[0]
    assert not result.metrics["meets_spec"]


def test_the_reflected_power_is_the_worst_beams():
    dipoles = {"columns": 6, "rows": 4, "dipole_length_wl": 0.47, "source_ohm": 120}
    result = solve(Design(**dipoles, sidelobe_db=0, beams_az_deg=[0, 65], max_reflected_frac=0.2))
    wide = solve(Design(**dipoles, steer_theta_deg=65)).metrics["reflected_power_frac"]
    assert result.metrics["reflected_power_frac"] < 0.2 < wide
    assert result.metrics["worst_reflected_frac"] == approx(wide)
    assert [each.metric for each in result.missed()] == ["worst_reflected_frac"]


def test_searched_codes_win_back_most_of_what_five_bits_lose():
    row = {"columns": 32, "rows": 1, "steer_theta_deg": 25, "taper_sidelobe_db": -35, "nbar": 5}
    design = TAYLOR.replace(**row, phase_bits=5)
    rounded, searched = solve(design), solve(design.replace(search_codes=True))
    build = exported(searched, "build.csv")
    table = exported(rounded) | {"phase_deg": build["phase_code"] * 360 / 32}
    found = recompute.figures(recompute.Array(table), design)
    assert rounded.metrics["sidelobe_db"] > -29.1
    assert found["sidelobe_db"] < -33
    assert searched.metrics["pointing_error_deg"] < searched.metrics["beamwidth_scan_deg"] / 20


def test_every_beam_of_a_table_is_searched():
    steps = {"columns": 10, "rows": 8, "phase_bits": 4, "amplitude_step_db": 1}
    design = TAYLOR.replace(**steps, beams_az_deg=[-23, 37], beams_el_deg=[11])
    rounded, searched = solve(design), solve(design.replace(search_codes=True))
    assert (searched.beam_table.sidelobe_db < rounded.beam_table.sidelobe_db - 2).all()
    for index, (table, aim) in enumerate(recompute.table_beams(searched)):
        codes = {"amplitude": 10 ** (-table["attenuator_code"] / 20)}
        codes["phase_deg"] = 22.5 * table["phase_code"]
        found = recompute.figures(recompute.Array(table | codes), design, aim)
        assert searched.beam_table.sidelobe_db[index] == approx(found["sidelobe_db"], abs=0.03)


def test_the_search_of_codes_does_not_taper_a_uniform_panel():
    design = Design(columns=8, rows=8, steer_theta_deg=33, steer_phi_deg=20, element_power_dbm=0)
    stepped = solve(design.replace(phase_bits=5, amplitude_step_db=0.5, search_codes=True))
    assert np.abs(stepped.weights) == approx(1)
    assert stepped.metrics["eirp_dbw"] == approx(solve(design).metrics["eirp_dbw"], abs=0.1)


def test_a_new_table_forgets_the_examples_steering():
    start = PROBLEM.example().values()
    followed = PROBLEM.dependent_changes(start, {"beams_az_deg": "-30:10:30"})
    assert followed == {"steer_theta_deg": 0, "steer_phi_deg": 0}
