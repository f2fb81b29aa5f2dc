"""Cuts and maps that are interpolated, against the same sums at every angle."""

import numpy as np
import pytest
from pytest import approx

from arraydash.reflector import Design
from arraydash.reflector.inputs import sheets, specify
from arraydash.reflector.physics.fast_cut import FastCut
from arraydash.reflector.physics.full_cut import FullCut
from arraydash.reflector.physics.optics import direction
from arraydash.reflector.physics.sparse_cut import SparseCut

from .. import feeds
from ..recompute import SIX_TERMS

CASES = [
    {},
    {"frequency_ghz": 31, "polarisation": "horizontal"},
    {"frequency_ghz": 3, "rim_currents": True, "polarisation": "vertical"},
    {"feed_file": feeds.sphere(back_db=-20), "feed_offset_mm": (9, 4, 2), "rim_currents": True},
    {"feed_diameter_mm": 90, "feed_shadow": True, "feed_azimuth_beamwidth_deg": 80},
]


def antenna(changes):
    design = Design(method="given", sigma_coefficients=SIX_TERMS, **changes)
    return sheets.given(design), specify.model(design)


@pytest.mark.parametrize("changes", CASES)
def test_the_sparse_cut_and_its_derivatives(changes):
    (curve, model), theta = antenna(changes), np.linspace(-90, 90, 301)
    found = []
    summed = FastCut(curve, model.feed, theta) if model.is_plain else FullCut(curve, model, theta)
    for cut in (SparseCut(curve, model, theta), summed):
        field = cut.fields(curve.coefficients[None])[0]
        slopes = cut.jacobian(curve.coefficients, np.arange(theta.size))
        found.append((np.abs(field), (slopes * field.conj()[:, None]).real))
    for sparse, full in zip(*found, strict=True):
        assert sparse == approx(full, abs=2e-3 * np.abs(full).max())  # each is good to −55 dB


@pytest.mark.parametrize("changes", CASES)
def test_the_map(changes):
    curve, model = antenna(changes)
    azimuth, elevation = np.linspace(-0.2, 0.2, 61), np.linspace(-0.3, 1.1, 5)
    source = model.source(curve, 12)
    summed = 10 ** (source.co_dbi(direction(azimuth, elevation[:, None]).reshape(3, -1)) / 20)
    found = 10 ** (source.map_dbi(azimuth, elevation).ravel() / 20)
    assert found == approx(summed, abs=1e-4 * summed.max())
