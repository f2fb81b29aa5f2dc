"""The fast operators against the literal equations, and gradients against finite differences."""

import numpy as np
import pytest
from pytest import approx

from arraydash.mimo_emission import Waveforms, solve
from arraydash.mimo_emission.inputs.specify import beamlets_of, geometry_of, regions_of
from arraydash.mimo_emission.physics import pcfm
from arraydash.mimo_emission.physics.beamforming import Beamformer, from_spectra, to_spectra
from arraydash.mimo_emission.physics.nulling import NullProjector, core_rows
from arraydash.mimo_emission.physics.objective import Objective, PcfmNulls, RecordedNulls, together
from arraydash.mimo_emission.physics.projections import noise, to_unit

from ..cases import null, small
from ..literal import Literal

NULLS = {
    "apart": [null(1.1, 1.3, 0.2, 0.4), null(0.7, 0.8, -0.7, -0.5)],
    "overlapping": [null(1.1, 1.3, 0.2, 0.4), null(1.2, 1.4, 0.3, 0.6)],
    "twice": [null(1.1, 1.3, 0.2, 0.4)] * 2,
    "every direction": [null(1.15, 1.25, -1, 1)],
    "every frequency": [null(0.2, 1.8, 0.85, 0.95)],
    "a point": [null(1.2, 1.200001, 0.5, 0.500001)],
}


@pytest.mark.parametrize("elements", [7, 8])
def test_the_beamformer_is_eq_30_and_its_adjoint_eq_36(elements):
    design = small(elements=elements)
    paper, s = Literal(design), noise((elements, 40), 1)
    steering = np.array([[paper.t(f, u) for u in paper.sines] for f in np.fft.ifftshift(paper.f)])
    former = Beamformer(geometry_of(design), paper.sines, float)
    fast, dense = former.forward(to_spectra(s)), steering.conj() @ s.ravel() / elements
    assert np.abs(fast) == approx(np.abs(dense), abs=1e-12)
    back = np.einsum("qpk,qp", steering, dense / np.abs(dense)) / elements
    assert from_spectra(former.adjoint(fast / np.abs(fast))).ravel() == approx(back, abs=1e-10)


@pytest.mark.parametrize("loading", [1e-5, 1e-2])
@pytest.mark.parametrize("name", NULLS)
def test_the_projector_is_the_inverse_of_eq_28(name, loading):
    design = small(elements=7, nulls=NULLS[name], loading=loading)
    s = noise((7, 40), 2).astype(np.complex64)
    projector = NullProjector(geometry_of(design), regions_of(design), loading)
    dense = Literal(design).projector(90 if name == "every frequency" else 30) @ s.ravel()
    # Leaving out an eigenvalue of 1e-4·η changes P by as much, and its neighbours by its root.
    error = (s - projector.rejected(s)).ravel() - dense
    assert np.linalg.norm(error) < 0.01 * np.linalg.norm(s)


@pytest.mark.parametrize("adaptive", [True, False])
def test_the_iteration_is_table_one(adaptive):
    phases = np.angle(noise((8, 40), 3))
    start = Waveforms(elements=8, phase_deg=np.degrees(phases).ravel().tolist())
    design = small(
        iterations=2, null_iterations=3, loading=0.01, adaptive_scaling=adaptive, start_file=start
    )
    result = solve(design)
    dense, costs, null_costs = Literal(design).table_one(phases)
    error_deg = np.angle(np.exp(1j * (np.radians(result.phase_deg) - dense)), deg=True)
    assert np.sqrt(np.mean(error_deg**2)) < 0.2  # the iteration amplifies the truncation
    assert result.table("cost.csv")["cost_j"] == approx(costs, rel=2e-3)
    assert result.table("null_cost.csv")["cost_h"] == approx(null_costs, rel=5e-3)


def test_a_long_pulse_keeps_its_null():
    """250 cells, whose singular values are clustered enough to stop LAPACK's fast SVD."""
    design = small(
        elements=2, time_bandwidth=500, oversampling=5, nulls=[null(1.2, 1.4, 0.1, 0.25)]
    )
    geometry, regions = geometry_of(design), regions_of(design)
    inside = Literal(design).t(1.3123, 0.171).reshape(2, -1).astype(np.complex64)
    left = inside - NullProjector(geometry, regions, 1e-5).rejected(inside)
    assert np.abs(left).max() < 1e-3
    assert 500 <= core_rows(geometry, regions) <= 560


@pytest.mark.parametrize("shaping", ["rectangular", "raised-cosine"])
def test_the_gradient_is_that_of_the_objective(shaping):
    design, rng = small(), np.random.default_rng(4)
    geometry, beamlets = geometry_of(design), beamlets_of(design)
    stated = geometry, regions_of(design), shaping
    nulls = together(PcfmNulls(*stated, dtype=float), RecordedNulls(*stated, 1.37, dtype=float))
    former = Beamformer(geometry, beamlets.sines, float)
    objective = Objective(geometry, former, beamlets, nulls, float)
    objective.null_weight, objective.step_weight = 3.0, 30.0
    phases = np.cumsum(rng.uniform(-3.3, 3.3, (8, 40)), axis=1)  # some steps pass the penalty's 3
    gradient = objective(phases)[1]
    for direction in rng.standard_normal((6, 8, 40)):
        ahead, behind = (objective(phases + h * direction)[0] for h in (1e-5, -1e-5))
        assert np.vdot(gradient, direction) == approx((ahead - behind) / 2e-5, rel=1e-5)


def test_the_pcfm_spectrum_is_the_closed_form():
    paper, phases = Literal(small()), np.angle(noise((8, 40), 5))
    signal, indices = pcfm.Signal.continuous(phases, "rectangular"), np.arange(-80, 81)
    f = 1 + paper.fs * indices / 80  # to twice the sampled band, the farthest that a null may go
    exact = paper.pcfm_spectrum(phases, f)
    assert signal.on_grid(80, indices) == approx(exact, abs=1e-5)
    assert signal.at(paper.w(f)) == approx(exact, abs=1e-5)


def test_the_raised_cosine_spectrum_is_that_of_eq_42():
    phases, fine = np.angle(noise((2, 12), 6)), 4000
    alpha, t = np.angle(np.exp(1j * np.diff(phases))), (np.arange(11 * fine) + 0.5) / fine
    rate = np.repeat(alpha, fine, axis=1) * (1 - np.cos(2 * np.pi * t)) / fine
    waveform = np.exp(1j * (phases[:, :1] + np.cumsum(rate, axis=1) - rate / 2))
    omega = np.linspace(-6, 6, 25)
    summed = np.exp(-1j * np.outer(omega, t)) @ waveform.T / fine
    assert pcfm.Signal.continuous(phases, "raised-cosine").at(omega) == approx(summed, abs=1e-5)


def test_a_half_turn_keeps_its_sign_as_in_eq_40():
    steps = pcfm.steps(np.radians([[0, 180, 0, -170, 10, -175, 175]]))
    assert np.degrees(steps[0]) == approx([180, -180, -170, 180, 175, -10])


def test_a_zero_is_given_unit_amplitude_too():
    values = np.array([0, 3 + 4j], np.complex64)
    assert to_unit(values) == approx([0, 5])
    assert values == approx([1, 0.6 + 0.8j])
