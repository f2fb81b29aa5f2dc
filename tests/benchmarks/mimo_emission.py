"""The paper's Case 2 against its 2000 dense products R⁻¹r, which leave out the inversion."""

import tempfile
from functools import partial

import numpy as np

from arraydash.mimo_emission import solve
from arraydash.mimo_emission.inputs.specify import beamlets_of, geometry_of, regions_of
from arraydash.mimo_emission.physics import projections
from arraydash.mimo_emission.physics.beamforming import Beamformer
from arraydash.mimo_emission.physics.nulling import NullProjector
from arraydash.mimo_emission.problem import PROBLEM

from .measure import growth, memory, peak_megabytes, seconds, speedup

PRODUCTS = 100 * 20
SIZE = 30 * 250


def rows():
    case = PROBLEM.example("mimo-emission-case2")
    dense_s = PRODUCTS * _dense_product_seconds()
    yield speedup("Case 2, iterations", seconds(partial(_iterate, case), 3), dense_s, 100)
    yield speedup("Case 2, with metrics and files", _whole_run_seconds(case), dense_s, 30)
    # That matrix would take 16 GB, so its time is scaled by the number of entries.
    wide_s, wide = dense_s * (128 / 30) ** 2, case.replace(elements=128)
    yield speedup("128 elements, with metrics and files", _whole_run_seconds(wide), wide_s, 200)
    refined = case.replace(method="refined")
    yield speedup("Refined, with metrics and files", _whole_run_seconds(refined), dense_s, 15)
    coupled = refined.replace(dipole_length_wl=0.46, source_ohm=70)
    yield speedup("Refined on coupled dipoles", seconds(partial(solve, coupled), 1), dense_s, 8)
    long = case.replace(time_bandwidth=500)
    yield memory("BT = 500", peak_megabytes(partial(solve, long.replace(iterations=2))), 1000)
    brief = long.replace(method="refined", evaluations=50)
    yield memory("BT = 500, refined", peak_megabytes(partial(solve, brief)), 1000)
    yield growth("BT from 50 to 500", partial(solve, case), partial(solve, long))


def _dense_product_seconds():
    matrix, vector = np.full((SIZE, SIZE), 1 + 1j), np.full(SIZE, 1j)
    return seconds(lambda: matrix @ vector)


def _iterate(design):
    """With the set-up of both operators."""
    geometry, beamlets = geometry_of(design), beamlets_of(design)
    projections.alternate(
        projections.noise((geometry.elements, geometry.samples), design.seed),
        Beamformer(geometry, beamlets.sines),
        beamlets,
        NullProjector(geometry, regions_of(design), design.loading),
        iterations=design.iterations,
        null_iterations=design.null_iterations,
        adaptive=True,
    )


def _whole_run_seconds(design):
    with tempfile.TemporaryDirectory() as folder:
        return seconds(lambda: solve(design).save(folder), 4)
