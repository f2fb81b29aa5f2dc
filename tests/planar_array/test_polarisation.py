"""A panel's polarisation and its exported sphere, against nec2c."""

from functools import cache

import numpy as np
import pytest
from pytest import approx

from arraydash.patterns import FieldSphere, Sphere
from arraydash.planar_array import Design, EmbeddedSpheres, solve
from arraydash.planar_array.problem import PROBLEM

from .. import nec
from .coupled import DIPOLES, LATTICE, PANEL, STEERED, element, weights_of


@cache
def crossed_patterns():
    """Crossed dipoles, each pair behind a quadrature hybrid."""
    panel = nec.Panel(4, 3, (0.55, 0.6), crossed=True, segments=11)
    return panel, EmbeddedSpheres.read(panel.embedded_csv(7.5), "crossed.csv")


def hands(phi, fields):
    """NEC's right and left hands: (E_θ ± jE_φ)/√2, whatever φ."""
    return np.abs(np.array([[1, 1j], [1, -1j]]) @ fields) / np.sqrt(2)


def test_circular_polarisation_is_necs():
    panel, patterns = crossed_patterns()
    keys = {"columns": 4, "rows": 3, "spacing_x_wl": 0.55, "spacing_y_wl": 0.6}
    design = Design(**keys, embedded_patterns_file=patterns, polarisation="rhcp", method="pencil")
    result = solve(design.replace(steer_theta_deg=16, steer_phi_deg=40, sidelobe_db=-10))
    deck = panel.deck([weights_of(result)], 4.0)
    assert "RIGHT" in next(
        line for line in nec.run(deck).splitlines() if "  16.00     40.00" in line
    )
    theta, phi, fields = panel.driven(weights_of(result), 4.0)
    (right, left), at = hands(phi, fields), (theta == 16) & (phi == 40)
    ratio = ((right + left) / np.abs(right - left))[at].item()
    assert result.metrics["axial_ratio_db"] == approx(20 * np.log10(ratio), abs=0.03)
    assert result.metrics["cross_polar_db"] == approx(
        20 * np.log10(left / right)[at].item(), abs=0.2
    )
    assert result.metrics["realised_gain_dbi"] == approx(20 * np.log10(right.max()), abs=0.05)
    table = result.table("pattern.csv")
    both = 10 ** (table["co_dbi"] / 10) + 10 ** (table["cross_dbi"] / 10)
    assert both == approx(10 ** (table["directivity_dbi"] / 10), rel=1e-6)
    assert {"polarisation", "cross_polar", "axial_ratio"} <= PROBLEM.figures(result).keys()
    wrong = solve(design.replace(method="taper", polarisation="lhcp", steer_theta_deg=16))
    assert any("in the other polarisation" in warning for warning in wrong.warnings)


def test_one_elements_complex_file_gives_its_polarisation_and_the_same_gain():
    lone = nec.Panel(1, 1, crossed=True, segments=11)
    known = element(lone)
    plain = Sphere.model_validate(known.model_dump(exclude={"fields"}))
    design = Design(columns=6, rows=5, steer_theta_deg=45, steer_phi_deg=60)
    found, levels = (solve(design.replace(element_pattern_file=each)) for each in (known, plain))
    assert levels.metrics.items() <= found.metrics.items()
    assert "axial_ratio_db" not in levels.metrics
    theta, phi, fields = lone.driven([1], 3.0)
    right, left = hands(phi, fields)[:, (theta == 45) & (phi == 60)].ravel()
    assert found.co_polar == "rhcp"
    assert found.metrics["cross_polar_db"] == approx(20 * np.log10(left / right), abs=0.1)


@pytest.mark.parametrize("name", ["dipoles", "cosine"])
def test_the_exported_sphere_reads_back_with_its_gain_and_polarisation(name):
    keys = DIPOLES if name == "dipoles" else {"polarisation": "lhcp"}
    result = solve(Design(**LATTICE, **STEERED, **keys, taper="taylor"))
    data = result.files()["sphere.ffd"]()
    assert FieldSphere.read(data, "sphere.ffd").frequencies_ghz == (1,)
    volts = np.loadtxt(data.decode().splitlines()[4:]).view(complex).reshape(91, 181, 2)
    gain_db = 10 * np.log10(np.sum(np.abs(volts) ** 2, axis=2) / 59.9585 + 1e-30)
    wanted = result.metrics.get("realised_gain_dbi", result.metrics["directivity_dbi"])
    assert gain_db.max() == approx(wanted, abs=0.03)
    assert gain_db[46:].max() < -200
    if name == "cosine":
        assert np.abs(volts @ [1, 1j]).max() < 1e-3
        return
    truth = PANEL.driven(result.weights, 2.0)[2].reshape(2, 180, 46).T
    assert np.abs(volts[:46, :180] / np.sqrt(59.9585) - truth).max() < 0.06 * np.abs(truth).max()
