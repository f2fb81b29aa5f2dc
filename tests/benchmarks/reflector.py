"""The fast cut against a plain sum, and the two optimisers against each other."""

from functools import partial

import numpy as np
from scipy.special import sph_legendre_p_all

from arraydash.progress import silent
from arraydash.reflector import Design, solve
from arraydash.reflector.inputs import specify
from arraydash.reflector.physics.fast_cut import FastCut
from arraydash.reflector.physics.full_cut import FullCut
from arraydash.reflector.physics.measure import measured
from arraydash.reflector.physics.minimax import SAMPLES_PER_LOBE
from arraydash.reflector.physics.optics import Cut, Source
from arraydash.reflector.physics.search import Probe
from arraydash.reflector.physics.sheet import Extent
from arraydash.reflector.physics.sparse_cut import SparseCut
from arraydash.reflector.physics.waves import MAGNETIC
from arraydash.reflector.problem import PROBLEM
from arraydash.reflector.solver.shaping import shape

from ..reflector.feeds import sphere
from ..reflector.recompute import SIX_TERMS, direct_sum, facets
from .measure import Row, duration, growth, memory, peak_megabytes, seconds, speedup


def rows():
    design = Design(method="given", sigma_coefficients=SIX_TERMS)
    curve, feed = shape(design, silent).curve, specify.feed(design)
    theta, extent = np.linspace(-90, 90, 181), Extent.of(curve)
    counts = (int(4 * size / feed.wavelength_mm) + 2 for size in (extent.arc, extent.span))
    grid, _ = curve.patch(*(np.linspace(-1, 1, count) for count in counts))
    direct_s = seconds(partial(direct_sum, *facets(np.moveaxis(grid, 0, -1)), design, 10, theta))
    fast = partial(FastCut(curve, feed, theta).fields, curve.coefficients[None])
    yield speedup("Fast cut against a direct sum on a λ/4 grid", seconds(fast), direct_s, 50)

    dense = 10 ** (Cut.elevation(Source.on(curve, feed)).co_dbi(theta) / 20)
    error_db = 20 * np.log10(np.abs(np.abs(fast()[0]) - dense).max() / dense.max())
    yield Row("Its error at 10 GHz", f"{error_db:.0f} dB", "≤ -55 dB", error_db <= -55)

    cuts = seconds(partial(shape, Design(), silent), 3) / direct_s
    yield Row("100 weed iterations", f"{cuts:.0f} direct cuts", "about 50", cuts <= 75)
    yield _at_equal_time()
    yield from _short_cuts()

    plain = Design(method="minimax", branch="falling")
    real = plain.replace(feed_file=sphere(back_db=-25, ahead_rad=1.68), rim_currents=True)
    times = seconds(partial(solve, real)) / seconds(partial(solve, plain))
    yield Row(
        "Minimax with a feed's sphere and the rim", f"{times:.1f}× a point feed", "≤ 4×", times <= 4
    )

    wideband = PROBLEM.example("reflector-wideband").replace(surface_rms_mm=None)
    yield duration("Minimax, 6 to 18 GHz", seconds(partial(solve, wideband)), 10)
    largest = Design(
        method="minimax",
        frequency_ghz=60,
        band_ghz=tuple(range(45, 61)),
        terms=40,
        minimax_steps=2,
        feed_diameter_mm=100,
        surface_rms_mm=0.05,
        surface_correlation_mm=5,
        trials=10,
    )
    megabytes = peak_megabytes(partial(solve, largest))
    yield memory("100 λ, 40 terms, 16 frequencies", megabytes, 500)
    usual, tenfold = (Design(method="go", frequency_ghz=frequency) for frequency in (6, 60))
    yield growth("Analysis, 10 λ to 100 λ across", partial(solve, usual), partial(solve, tenfold))


def _short_cuts():
    """Minimax's sums against the plain ones that they replace."""
    design = PROBLEM.example("reflector-sphere")
    waves = specify.feed(design).waves
    rays = np.random.default_rng(0).standard_normal((3, 1500))
    rays, kr = rays / np.linalg.norm(rays, axis=0), np.linspace(80, 120, 1500)
    order = waves.coefficients.shape[2] // 2
    legendre_s = seconds(partial(sph_legendre_p_all, waves.degree, order, np.arccos(rays[2])))
    magnetic_s = seconds(partial(waves.envelope, rays, kr, MAGNETIC))
    yield speedup(
        "A feed's near field against SciPy's Legendre table alone", magnetic_s, legendre_s, 2
    )

    design = PROBLEM.example("reflector-offset")
    curve, model = shape(design, silent).curve, specify.model(design)
    theta = Probe(curve, model, specify.mask(design), SAMPLES_PER_LOBE).theta_deg

    def step(cut):
        for nudge in (1e-3, 0):  # a line search, and then the derivatives
            cut.fields(curve.coefficients[None] + nudge)
        cut.jacobian(curve.coefficients, np.arange(theta.size))

    sparse_s, full_s = (
        seconds(partial(step, k(curve, model, theta))) for k in (SparseCut, FullCut)
    )
    yield speedup(
        "A minimax step, interpolated against summed at every angle", sparse_s, full_s, 1.2
    )


def _at_equal_time():
    """Weeds get minimax's time, and their best of both branches, 6 or 16 terms, and two seeds."""
    ours = Design(method="minimax", branch="falling")
    ours_s = seconds(partial(shape, ours, silent))

    def figures(design):
        found = measured(specify.scene(design), shape(design, silent).curve, 10)[1]
        return found.ripple_db, found.sidelobe_db

    rivals = []
    for weeds in (Design(branch=b, terms=t) for b in ("rising", "falling") for t in (6, 16)):
        iterations = int(100 * ours_s / seconds(partial(shape, weeds, silent), 0.01)) + 1
        rivals += [figures(weeds.replace(iterations=iterations, seed=seed)) for seed in (0, 1)]
    excess = specify.goals(ours).excess_db
    best, theirs = figures(ours), min(rivals, key=lambda pair: excess(*pair))
    text = "{:.2f} dB, {:.1f} dB : {:.2f} dB, {:.1f} dB".format(*best, *theirs)
    return Row(
        "Minimax against weeds at equal time", text, "lower", excess(*best) < excess(*theirs)
    )
