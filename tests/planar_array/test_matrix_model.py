"""The model of a panel on an S-matrix: its reference plane, and its own error."""

import re

import numpy as np
import pytest

from arraydash.planar_array import Coupling, Design, solve
from arraydash.planar_array.inputs import specify

from .. import nec
from . import recompute
from .coupled import LATTICE, PANEL, element, levels_db, model, pencil_figures, solved, weights_of


@pytest.mark.parametrize(
    ("line_deg", "loss_ohm", "within_deg"), [(0, 0, 0.6), (37, 0, 0.6), (110, 15, 1.2)]
)
def test_the_balance_of_power_finds_the_phase_that_necs_patterns_have(
    line_deg, loss_ohm, within_deg
):
    """Behind a feed line, and with a part of each source's resistance taken as a loss.

    That loss is in the fed mode alone, so the one mode of the model fits less well.
    """
    theta, phi, fields = PANEL.embedded()
    lone, ohm, unit = nec.Panel(1, 1).embedded()[2][0], PANEL.ohm - loss_ohm, np.eye(24)
    s_matrix = (unit - ohm / PANEL.ohm * (unit - PANEL.s_matrix())) * np.exp(
        -2j * np.radians(line_deg)
    )
    paths = PANEL.places_wl @ np.array(recompute.sines(theta, phi))
    solid = np.sqrt(np.sin(np.radians(theta)))
    alone = (solid * lone * np.exp(2j * np.pi * paths)[:, None]).reshape(24, -1)
    terms = np.c_[alone.ravel(), (s_matrix.T @ alone).ravel()]
    incident, returned = np.linalg.lstsq(terms, (solid * fields).ravel())[0]

    def error_deg(**keys):
        design = Design(**LATTICE, coupling_file=Coupling.from_matrices(s_matrix), **keys)
        beta = np.exp(1j * np.radians(specify.built(design).coupling_phase_deg))
        return abs(np.angle(beta * incident / returned, deg=True))

    assert error_deg(**model("lone")) < within_deg < error_deg() < 3  # from the matrix alone


def test_another_elements_pattern_does_not_set_the_phase():
    design = Design(**LATTICE, coupling_file=model("matrix")["coupling_file"])
    other = design.replace(element_pattern_file=element(nec.Panel(1, 1, crossed=True, segments=11)))
    assert specify.built(other).coupling_phase_deg == specify.built(design).coupling_phase_deg


def test_a_pass_within_the_matrix_models_own_error_says_how_far_it_may_rise():
    result = solved("matrix")
    assert not any("raise the side lobes" in each for each in result.warnings)
    close = solve(result.design.replace(sidelobe_db=round(result.metrics["sidelobe_db"], 1)))
    assert close.metrics["meets_spec"]
    (warning,) = (each for each in close.warnings if "raise the side lobes" in each)
    theta, phi, fields = PANEL.driven(weights_of(close), 2.0)
    rise_db = pencil_figures(theta, phi, levels_db(fields))[0] - close.metrics["sidelobe_db"]
    assert rise_db < float(re.search(r"about (\S+) dB", warning)[1]) < 1
