"""Root synthesis, the convex method, and the array as built."""

from functools import partial

import numpy as np

from arraydash.shaped_beam import Design, EmbeddedPatterns, solve
from arraydash.shaped_beam.inputs.specify import built
from arraydash.shaped_beam.problem import PROBLEM

from .measure import Row, duration, growth, in_words, seconds


def rows():
    ramp = PROBLEM.example().replace(overlay=False)

    def solving(**changes):
        return partial(solve, ramp.replace(**changes))

    yield duration("Root synthesis, 16 elements", seconds(solving()), 0.02)
    yield duration("Root synthesis, 128 elements", seconds(solving(elements=128)), 0.3)
    yield duration("Convex, 64 elements", seconds(solving(method="convex", elements=64)), 1)
    yield growth("16 to 160 elements", solving(), solving(elements=160))

    dipoles = PROBLEM.example("shaped-beam-minimax")
    for elements, most_s in ((16, 1), (64, 5)):
        widths = {"transition_left_deg": 320 / elements, "transition_right_deg": 128 / elements}
        time_s = seconds(partial(solve, dipoles.replace(elements=elements, **widths)))
        name = f"Minimax, {elements} coupled dipoles"
        yield Row(name, in_words(time_s), f"≤ {most_s} s", time_s <= most_s)

    # A slider's move: the design is checked again, hashed and solved.
    theta, ratios = np.arange(-90, 91.0), np.linspace(0.975, 1.025, 5)
    fields = built(dipoles.replace(fractional_bandwidth=0.05)).array.fields(theta, ratios)
    uploaded = Design(embedded_patterns_file=EmbeddedPatterns.from_fields(theta, fields, ratios))

    def moving(design):
        values = design.values()
        return seconds(lambda: (d := Design.from_values(values), d.fingerprint(), solve(d)))

    ideal_s = moving(Design())
    for name, band, most in (("one frequency", 0, 1.5), ("five", 0.05, 2.5)):
        time_s = moving(uploaded.replace(fractional_bandwidth=band))
        measured = f"{time_s / ideal_s:.1f}× ({in_words(time_s)} : {in_words(ideal_s)})"
        yield Row(
            f"On embedded patterns, {name} : ideal",
            measured,
            f"≤ {most}×",
            time_s <= most * ideal_s,
        )
