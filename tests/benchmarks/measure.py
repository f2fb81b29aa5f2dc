"""Kinds of row in the benchmark's table."""

import time
import tracemalloc
from dataclasses import dataclass


@dataclass(frozen=True)
class Row:
    name: str
    measured: str
    target: str = ""
    met: bool | None = None


def seconds(work, budget=1.0):
    """The least time of as many runs as fit in the budget."""
    times = []
    while sum(times) < budget and len(times) < 50:
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


def peak_megabytes(work):
    """The most memory that Python and numpy held at once, beyond what they held before."""
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def in_words(time_s):
    return f"{time_s * 1000:.3g} ms" if time_s < 1 else f"{float(f'{time_s:.3g}'):g} s"


def speedup(name, ours_s, baseline_s, at_least=None):
    ratio = baseline_s / ours_s
    measured = f"{ratio:.{0 if ratio > 20 else 1}f}× ({in_words(ours_s)} : {in_words(baseline_s)})"
    return (
        Row(name, measured, f"≥ {at_least}×", ratio >= at_least)
        if at_least
        else Row(name, measured)
    )


def duration(name, time_s, about_s):
    """A time depends on the machine, so "about" allows half as much again."""
    return Row(name, in_words(time_s), f"about {in_words(about_s)}", time_s <= 1.5 * about_s)


def memory(name, megabytes, at_most):
    return Row(name, f"{megabytes:.0f} MB", f"≤ {at_most} MB", megabytes <= at_most)


def growth(name, usual, tenfold):
    """How time and memory grow from the usual work to ten times its size."""
    time_ratio = seconds(tenfold) / seconds(usual)
    small, large = peak_megabytes(usual), peak_megabytes(tenfold)
    return Row(name, f"time {time_ratio:.1f}×, memory {large / small:.1f}× ({large:.0f} MB)")
