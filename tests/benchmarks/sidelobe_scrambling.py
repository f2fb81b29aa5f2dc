"""The closed forms and the simulation."""

from functools import partial

from arraydash.sidelobe_scrambling import Design, solve

from .measure import duration, growth, memory, peak_megabytes, seconds


def rows():
    def solving(**values):
        return partial(solve, Design(**values))

    yield duration("361 angles by 20,000 symbols", seconds(solving()), 0.2)
    largest = solving(ports=128, symbols=1_000_000)
    yield memory("128 ports, a million symbols", peak_megabytes(largest), 50)
    yield growth("20,000 to 200,000 symbols", solving(), solving(symbols=200_000))
