"""The fast cut against a plain sum, and the two optimisers against each other."""

from functools import partial

import numpy as np

from arraydash.progress import silent
from arraydash.reflector import Design, solve
from arraydash.reflector.inputs import specify
from arraydash.reflector.physics.fast_cut import FastCut
from arraydash.reflector.physics.measure import measured
from arraydash.reflector.physics.optics import Cut, Source
from arraydash.reflector.physics.sheet import Extent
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

    plain = Design(method="minimax", branch="falling")
    real = plain.replace(feed_file=sphere(back_db=-25, ahead_rad=1.68), rim_currents=True)
    times = seconds(partial(solve, real)) / seconds(partial(solve, plain))
    yield Row(
        "Minimax with a feed's sphere and the rim", f"{times:.1f}× a point feed", "≤ 6×", times <= 6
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
