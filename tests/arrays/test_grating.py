"""Grating lobes, against the array factor itself."""

import numpy as np
import pytest
from pytest import approx

from arraydash.arrays.aperture import Aperture
from arraydash.arrays.grating import (
    clear_spacing_wl,
    grating_sines,
    is_grating_lobe,
    is_on_a_copy,
    visible_lobes,
)
from arraydash.arrays.lattice import Lattice


def level(sines, beam, spacing, elements):
    phases = 2j * np.pi * spacing * np.outer(sines - beam, np.arange(elements))
    return np.abs(np.exp(phases).mean(axis=1))


@pytest.mark.parametrize("seed", range(10))
def test_grating_lobes_are_full_copies_and_the_clear_spacing_has_none(seed):
    rng = np.random.default_rng(seed)
    beam, spacing, elements = rng.uniform(-0.9, 0.9), rng.uniform(1, 2), rng.integers(6, 40)
    copies, sines = grating_sines(beam, spacing), np.linspace(-1, 1, 4001)
    assert copies.size
    assert level(copies, beam, spacing, elements) == approx(1)
    assert all(is_grating_lobe(copy, beam, spacing, elements) for copy in copies)
    assert not is_grating_lobe(beam, beam, spacing, elements)
    assert not is_grating_lobe(beam + 0.5 / spacing, beam, spacing, elements)

    clear = clear_spacing_wl(beam, elements)
    beyond = sines[np.abs(sines - beam) > 1 / (elements * clear)]
    assert level(beyond, beam, clear, elements).max() < 0.25  # the first side lobe
    assert not any(is_grating_lobe(end, beam, clear, elements) for end in (-1, 1))


def test_a_shaped_beam_repeats_over_its_whole_width():
    assert is_grating_lobe(-0.7, [0.1, 0.8], 0.8, 32)
    assert not is_grating_lobe(-0.3, [0.1, 0.8], 0.8, 32)


@pytest.mark.parametrize("seed", range(6))
def test_a_panels_visible_lobes_are_all_of_its_full_copies(seed):
    rng = np.random.default_rng(seed)
    lattice = Lattice(7, 6, *rng.uniform(1, 1.8, 2), is_triangular=seed % 2 == 1)
    beam, ratio = complex(*rng.uniform(-0.6, 0.6, 2)), rng.uniform(0.9, 1.3)
    aperture = Aperture(*lattice.sites[:2]).scaled(ratio)
    copies = visible_lobes(lattice, beam, ratio)
    assert np.abs(aperture.phases(copies - beam).mean(axis=1)) == approx(1)
    points = rng.uniform(-1, 1, (20_000, 2)) @ [1, 1j]
    points = points[(np.abs(points) < 0.95) & (np.abs(points - beam) > 0.1)]
    high = points[np.abs(aperture.phases(points - beam).mean(axis=1)) > 0.9]
    assert np.abs(high[:, None] - copies).min(axis=1).max() < 0.05
    assert all(is_on_a_copy(lattice, point, beam, ratio) for point in high)
    assert not is_on_a_copy(lattice, beam, beam, ratio)
