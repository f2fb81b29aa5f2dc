"""Analysis, sideband suppression and the yield."""

import time
from functools import partial

from arraydash import shaped_beam
from arraydash.time_modulated import Design, solve
from arraydash.time_modulated.problem import PROBLEM

from .measure import Row, duration, growth, in_words, memory, peak_megabytes, seconds


def rows():
    chebyshev = PROBLEM.example("time-modulated-suppress")
    found = solve(chebyshev)
    given = chebyshev.replace(**PROBLEM.actions[0].apply(found), phase_errors_deg=range(16))
    ours, theirs = (
        seconds(partial(solve, given)),
        seconds(partial(shaped_beam.solve, shaped_beam.Design())),
    )
    measured = f"{ours / theirs:.1f}× ({in_words(ours)} : {in_words(theirs)})"
    yield Row("Analysis of 16 elements : a shaped beam", measured, "≤ 1.5×", ours <= 1.5 * theirs)

    for pulses, target_db in ((1, -19.5), (2, -24.0), (4, -27.3)):
        name = f"16 elements, {pulses}-pulse"
        level_db, time_s = _suppressed(chebyshev.replace(pulses_per_element=pulses))
        yield Row(
            f"Sidebands, {name}", f"{level_db:.2f} dB", f"≤ {target_db} dB", level_db <= target_db
        )
        yield duration(f"Suppression, {name}", time_s, 2)
    for pulses in (2, 4):
        level_db, time_s = _suppressed(chebyshev.replace(elements=32, pulses_per_element=pulses))
        yield duration(
            f"Suppression, 32 elements, {pulses} pulses, to {level_db:.1f} dB", time_s, 10
        )

    def drawing(trials):
        return partial(solve, Design(phase_sigma_deg=10, trials=trials))

    yield duration("Yield, 20,000 trials", seconds(drawing(20_000)), 2)
    sixteen = given.replace(phase_sigma_deg=10, trials=20_000)
    yield duration("Yield, 20,000 trials of 16 elements", seconds(partial(solve, sixteen)), 2)
    yield memory("Yield, 100,000 trials", peak_megabytes(drawing(100_000)), 50)
    yield growth("10,000 to 100,000 trials", drawing(10_000), drawing(100_000))


def _suppressed(design):
    start = time.process_time()
    return solve(design).metrics["sideband_level_db"], time.process_time() - start
