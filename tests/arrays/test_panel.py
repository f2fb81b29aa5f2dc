"""Panels in the one model: against nec2c, the conservation of power, and plain sums."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from arraydash.arrays import coupling, planes
from arraydash.arrays.aperture import Aperture
from arraydash.arrays.dipoles import Dipoles, coupled_dipoles
from arraydash.arrays.directions import from_polar, mesh, vectors
from arraydash.arrays.element import CosineElement
from arraydash.arrays.embedded import Spheres
from arraydash.arrays.model import Array
from arraydash.arrays.polarisation import axial_ratio_db, component, ludwig_axes, to_ludwig
from arraydash.arrays.sweep import Sweep

from .. import nec

PANEL = nec.Panel()
DIPOLES = Dipoles(PANEL.length_wl, 0.25, 0.002, PANEL.ohm)
SCATTERED = Aperture(np.array([0, 0.4, 1.1, 0.2, -0.7]), np.array([0, 0.3, -0.2, 0.9, 0.55]))
THETA, PHI = np.arange(0, 181, 5.0), np.arange(0, 360, 5.0)


def noise(*shape):
    return np.random.default_rng(3).standard_normal((*shape, 2)) @ [1, 1j]


def short_dipoles(moments, axes=np.eye(3)):  # noqa: B008
    """Spheres of short dipoles with these complex moments, which are in the axes of the file."""
    theta, phi = (np.radians(each).ravel() for each in np.meshgrid(THETA, PHI, indexing="ij"))
    fields = np.einsum("ni,aip->npa", moments, ludwig_axes(theta, phi))
    samples = Sweep.of([1], fields.reshape(1, len(moments), THETA.size, PHI.size, 2))
    return Spheres(THETA, samples, PHI, axes)


MODELS = {
    "identical": lambda: Array(SCATTERED, CosineElement(1.5)),
    "matrix": lambda: Array(SCATTERED, CosineElement(1), Sweep.of([1], noise(1, 1, 5, 5))),
    "dipoles": lambda: coupled_dipoles(DIPOLES, SCATTERED),
    "spheres": lambda: Array(replace(SCATTERED, z_wl=np.arange(5) / 7), short_dipoles(noise(5, 3))),
    "one hand": lambda: Array(SCATTERED, short_dipoles(noise(5, 3))).polarised("lhcp"),
    "subarrays": lambda: Array(
        SCATTERED, short_dipoles(noise(5, 3)), Sweep.of([1], noise(1, 1, 5, 2))
    ),
}


@pytest.mark.parametrize("name", MODELS)
def test_every_probe_is_the_sum_of_the_ports_fields(name):
    array, u, v = MODELS[name](), np.linspace(-1, 1, 9), np.linspace(-0.4, 0.9, 6)
    points, weights = mesh(u, v).ravel(), noise(array.elements)
    rows = array.port_fields(points)
    values = noise(*rows.shape[:2])
    assert not rows[:, np.abs(points) > 1.001].any()
    for probe in (array.probe(points), array.grid_probe(u, v)):
        field = probe.field(weights)
        # A grid of embedded patterns is held in single precision.
        assert field.reshape(rows.shape[:2]) == approx(rows @ weights, abs=1e-5)
        back = probe.transposed(values.reshape(field.shape))
        assert back == approx(np.tensordot(values, rows, 2), abs=1e-4)


def test_rows_too_many_to_keep_give_the_same_field(monkeypatch):
    array, points = MODELS["spheres"](), 0.6 * noise(40)
    kept = array.probe(points)
    monkeypatch.setattr("arraydash.arrays.probes._MOST_KEPT", 0)
    monkeypatch.setattr("arraydash.arrays.probes.BLOCK", 70)
    assert array.probe(points).field(noise(5)) == approx(kept.field(noise(5)))
    assert array.probe(points).transposed(noise(2, 40)) == approx(kept.transposed(noise(2, 40)))


def test_a_panel_of_dipoles_has_necs_fields_and_s_matrix():
    """The two differ in their model of the feed's gap, which is what is left."""
    array = coupled_dipoles(DIPOLES, Aperture(*PANEL.places_wl.T))
    theta, phi, truth = PANEL.embedded()
    points = from_polar(theta + 1e-9, phi)
    fields = np.array([array.vector_field(port, points) for port in np.eye(array.elements)])
    truth = to_ludwig(truth[:, 0], truth[:, 1], np.radians(phi)).swapaxes(0, 1)
    scale = np.vdot(fields, truth) / np.vdot(fields, fields)
    assert 20 * np.log10(np.linalg.norm(truth - scale * fields) / np.linalg.norm(truth)) < -38
    assert scale == approx(1, abs=0.06)
    assert np.abs(array.s_matrix() - PANEL.s_matrix()).max() < 0.05


@pytest.mark.parametrize("height_wl", [0, 0.3])
@pytest.mark.parametrize("ratio", [1, 1.2])
def test_lossless_dipoles_radiate_all_that_they_do_not_reflect(height_wl, ratio):
    dipoles = replace(DIPOLES, height_wl=height_wl, length_wl=0.4)
    array = coupled_dipoles(dipoles, SCATTERED, (1, 1.2)).at_frequency(ratio)
    weights = noise(5) / np.linalg.norm(noise(5))
    assert array.mean_power(weights) + array.reflected_power_frac(weights) == approx(1, abs=1e-3)
    assert array.s_matrix() == approx(array.s_matrix().T, abs=1e-9)


def test_a_line_is_a_panel_of_one_row():
    array = coupled_dipoles(DIPOLES, Aperture.of_line([0, 0.45, 1.0, 1.7]))
    theta = np.linspace(-89, 89, 31)
    rows = array.polarised("y").port_fields(from_polar(theta, 0))
    assert approx(array.fields(theta), abs=1e-12) == rows[0].T


@pytest.mark.parametrize("facing", [(0, 0, 1), (1, 0, 0), (0, 0, -1), (0.6, -0.48, 0.64)])
@pytest.mark.parametrize("behind", [False, True])
def test_spheres_in_any_axes_give_the_closed_form_between_their_samples(facing, behind):
    axes, moments = planes.axes_facing(np.array(facing, float)), noise(3, 3)
    assert axes @ axes.T == approx(np.eye(3))
    assert np.linalg.det(axes) == approx(1)
    points = from_polar(np.linspace(0.4, 89, 23), np.linspace(-170, 700, 23))
    x, y, z = vectors(points, behind).T
    wanted = np.einsum("ni,aip->apn", moments @ axes.T, ludwig_axes(np.arccos(z), np.arctan2(y, x)))
    assert short_dipoles(moments, axes).own(points, behind) == approx(wanted, abs=2e-4)


def test_a_short_dipoles_power_is_integrated_over_front_and_back():
    array = Array(Aperture.of_line([0.0]), short_dipoles(np.array([[0.6, 0, 0.8j]])))
    assert array.mean_power(np.ones(1)) == approx(2 / 3, abs=1e-5)


def test_the_right_hand_is_the_ieees():
    """With time as e^{+jωt}, x̂ − jŷ turns from x to y, which is right-handed along +z."""
    assert abs(component(np.array([1, -1j]), "rhcp")) == approx(np.sqrt(2))
    assert axial_ratio_db(np.array([[1, 2, 1], [-1j, 1j, 3]])) == approx([0, 6.0206, 60], abs=1e-4)


def test_the_misfit_does_not_depend_on_the_order_of_the_ports():
    s_matrix, order = PANEL.s_matrix(), np.random.default_rng(0).permutation(24)
    misfit = coupling.misfit(s_matrix, 170)
    assert coupling.misfit(s_matrix[np.ix_(order, order)], 170) == approx(misfit)
