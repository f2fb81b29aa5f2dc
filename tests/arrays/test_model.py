"""The array as built, against nec2c and against closed forms."""

import numpy as np
import pytest

from arraydash.arrays import coupling, origins
from arraydash.arrays.aperture import Aperture
from arraydash.arrays.dipoles import Dipoles, coupled_dipoles
from arraydash.arrays.factor import field_db, mean_power
from arraydash.arrays.model import Array, directivity_dbi
from arraydash.arrays.sweep import Sweep

from .. import nec

THETA = np.linspace(-90, 90, 1801)
UNEVEN = (0.0, 0.45, 1.0, 1.7, 2.2, 2.6)


def error_db(model, truth):
    """After the best common factor."""
    scaled = model * np.vdot(model, truth) / np.vdot(model, model)
    return 20 * np.log10(np.linalg.norm(truth - scaled) / np.linalg.norm(truth))


@pytest.mark.parametrize("positions", [UNEVEN, 0.6 * np.arange(6), 0.6 * np.arange(6) - 1])
def test_the_uncoupled_field_is_the_plain_sum(positions):
    weights = np.random.default_rng(0).standard_normal((6, 2)) @ [1, 1j]
    array = Array.line(np.array(positions), lambda theta: -((theta / 30) ** 2))
    waves = np.exp(2j * np.pi * 1.1 * np.outer(positions, np.sin(np.radians(THETA))))
    wanted = weights @ waves * 10 ** (-((THETA / 30) ** 2) / 20)
    assert array.field(weights, THETA, 1.1) == pytest.approx(wanted)
    assert weights @ array.fields(THETA, [0.9, 1.1])[1] == pytest.approx(wanted)


def test_directivity_by_integration_is_the_closed_form():
    weights = np.hanning(14)[1:-1] * np.exp(1j * np.arange(12))
    level = field_db(Array.line(0.6 * np.arange(12)).field(weights, THETA))
    exact = level.max() - 10 * np.log10(mean_power(weights, 0.6))
    assert directivity_dbi(THETA, level) == pytest.approx(exact, abs=1e-3)
    short_dipole = field_db(np.cos(np.radians(THETA)))
    assert directivity_dbi(THETA, short_dipole) == pytest.approx(1.761, abs=1e-3)


def test_a_feed_lines_delay_costs_no_level_between_frequencies():
    def line(ratio):
        return np.multiply.outer(np.exp(-2j * np.pi * 8 * np.array(ratio)), [1, 0.5j])

    sweep = Sweep.of([0.95, 1, 1.05], line([0.95, 1, 1.05]))
    assert sweep.at([0.96, 1.025]) == pytest.approx(line([0.96, 1.025]))
    assert sweep.at(2.0) == pytest.approx(line(1.05))


@pytest.mark.parametrize(
    "row", [nec.Row(), nec.Row(UNEVEN, 0.5, 50.0), nec.Row(UNEVEN, height_wl=0)], ids=str
)
def test_dipoles_agree_with_nec(row):
    """The two differ in their model of the feed's gap, which is what is left."""
    ratios = (0.975, 1.0, 1.025)
    dipoles = Dipoles(row.length_wl, row.height_wl, 0.002, row.ohm)
    array = coupled_dipoles(dipoles, Aperture.of_line(row.positions_wl), ratios)
    theta, truth = row.embedded(ratios)
    for fields, wanted in zip(array.fields(theta, ratios), truth, strict=True):
        assert error_db(fields, wanted) < -34
        assert field_db(np.linalg.norm(fields) / np.linalg.norm(wanted)) == pytest.approx(
            0, abs=0.2
        )
    assert np.abs(array.s_matrix(ratios) - row.s_matrices(ratios)).max() < 0.05


def test_a_lone_thin_half_wave_dipole_has_the_textbooks_gain():
    array = coupled_dipoles(Dipoles(0.5, 0, 1e-6, 73), Aperture.of_line([0, 900.0]))
    accepted = 1 - abs(array.s_matrix()[0, 0]) ** 2
    gain = np.abs(array.fields(np.zeros(1))[0, 0]) ** 2 / accepted
    assert 10 * np.log10(gain) == pytest.approx(2.15, abs=0.02)


@pytest.mark.parametrize("line_deg", [0, 45, 130])
def test_the_reference_plane_is_found_behind_a_feed_line(line_deg):
    row = nec.Row()
    (s_matrix,), (theta, (truth,)) = row.s_matrices(), row.embedded()
    s_matrix = s_matrix * np.exp(-2j * np.radians(line_deg))
    phase = coupling.fitted_phase_deg(s_matrix)
    lone = nec.Row((0.0,)).embedded()[1][0]
    waves = Array.line(np.array(row.positions_wl)).phases(theta) * lone
    assert coupling.misfit(s_matrix, phase) < 0.001
    assert error_db(coupling.mixing(s_matrix, phase).T @ waves, truth) < -55


def test_the_misfit_tells_elements_of_more_than_one_mode():
    (s_matrix,) = nec.Row(tuple(0.5 * np.arange(6)), directors=True).s_matrices()
    assert coupling.misfit(s_matrix, coupling.fitted_phase_deg(s_matrix)) > coupling.TRUSTED_MISFIT


def test_patterns_tell_where_their_elements_are():
    theta, (_, fields, _) = nec.Row(UNEVEN, 0.5, 50.0).embedded((0.975, 1.0, 1.025))
    steps = origins.neighbour_steps_wl(theta, fields)
    assert steps[1:-1] == pytest.approx(np.diff(UNEVEN)[1:-1], abs=0.03)
    assert steps == pytest.approx(np.diff(UNEVEN), abs=0.06)  # coupling pulls the ends outward
    offset = origins.origin_offset_wl(theta, fields, np.array(UNEVEN) - 4)
    assert offset == pytest.approx(4, abs=0.02)
    own = fields * Array.line(np.array(UNEVEN)).phases(theta).conj()
    assert origins.has_own_origins(origins.neighbour_steps_wl(theta, own))
