"""The built-in feed with its own beamwidth in each plane."""

import numpy as np
import pytest
from pytest import approx

from arraydash.reflector import Design, solve
from arraydash.reflector.inputs import sheets, specify
from arraydash.reflector.physics.fast_cut import FastCut
from arraydash.reflector.physics.optics import direction

from ..recompute import SIX_TERMS, direct_sum, exported_grid, facets

OVAL = Design(
    method="given",
    sigma_coefficients=SIX_TERMS,
    width_mm=800,
    feed_azimuth_beamwidth_deg=95,
    feed_beamwidth_exponent=0.5,
)


@pytest.mark.parametrize(("elevation", "azimuth"), [(56, 110), (120, 30), (40, 40)])
def test_it_radiates_unit_power_and_has_its_two_widths(elevation, azimuth):
    widths = {"feed_beamwidth_deg": elevation, "feed_azimuth_beamwidth_deg": azimuth}
    feed = specify.feed(Design(**widths))
    sines, weights = np.polynomial.legendre.leggauss(200)
    rays = direction(np.linspace(0, 2 * np.pi, 400, endpoint=False), np.arcsin(sines)[:, None])
    assert weights @ feed.gain(rays).mean(axis=1) / 2 == approx(1, abs=1e-4)

    up, side = np.radians([elevation, azimuth]) / 2
    axis = feed.axes[:, 2]
    above = [0, np.sin(feed.tilt + up), -np.cos(feed.tilt + up)]
    beside = np.cos(side) * axis + [np.sin(side), 0, 0]
    on_axis, *edges = feed.gain(np.c_[axis, above, beside])
    assert edges == approx([on_axis / 10] * 2)


@pytest.mark.parametrize("polarisation", ["slant45", "vertical"])
def test_both_cuts_agree_with_a_direct_sum(polarisation):
    design = OVAL.replace(polarisation=polarisation, band_ghz=[8])
    result = solve(design)
    sheet = facets(exported_grid(result.table("surface.csv")))
    for frequency, cut in result.band.cuts.items():
        co, _ = direct_sum(*sheet, design, frequency, cut.angle_deg[::12])
        assert 10 ** (cut.co_dbi[::12] / 20) == approx(co, abs=2e-3 * co.max())  # flat facets
    cut = result.sky.cut
    near = np.abs(cut.angle_deg) < 8
    co, _ = direct_sum(*sheet, design, 10, result.metrics["peak_deg"], cut.angle_deg[near])
    assert 10 ** (cut.co_dbi[near] / 20) == approx(co, abs=2e-3 * co.max())


def test_the_optimisers_see_it():
    curve, cut = sheets.given(OVAL), solve(OVAL).elevation
    fast = FastCut(curve, specify.feed(OVAL), cut.angle_deg).fields(curve.coefficients[None])[0]
    assert np.abs(fast) == approx(10 ** (cut.co_dbi / 20), abs=2e-3 * np.abs(fast).max())
