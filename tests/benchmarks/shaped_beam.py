"""Root synthesis and the convex method."""

from functools import partial

from arraydash.shaped_beam import solve
from arraydash.shaped_beam.problem import PROBLEM

from .measure import duration, growth, seconds


def rows():
    ramp = PROBLEM.example().replace(overlay=False)

    def solving(**changes):
        return partial(solve, ramp.replace(**changes))

    yield duration("Root synthesis, 16 elements", seconds(solving()), 0.02)
    yield duration("Root synthesis, 128 elements", seconds(solving(elements=128)), 0.3)
    yield duration("Convex, 64 elements", seconds(solving(method="convex", elements=64)), 1)
    yield growth("16 to 160 elements", solving(), solving(elements=160))
