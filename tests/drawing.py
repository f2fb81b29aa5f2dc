"""What comes of a design drawn at random, as each problem's ``random_designs.py`` reports it.

Such a module has ``COUNT``, the size of the benchmark's sample, and ``trial(number)``. That draws
the design of this number, solves it, and recomputes its figures from the exported tables. If its
`Outcome` carries the ``result``, the benchmark also counts how the misses are remedied.
"""

from dataclasses import dataclass, field

from arraydash.results.remedies import advise


@dataclass(frozen=True)
class Outcome:
    passed: bool
    """The result's own ``meets_spec``; False for a refusal."""
    met: bool
    """By the recomputed figures."""
    contradictions: tuple = ()
    """A sentence for each metric that the exported tables contradict."""
    feasible_by: str = ""
    """For a miss: what meets the specification after all, such as "9 elements"."""
    result: object = field(default=None, repr=False)

    @property
    def is_false_pass(self):
        return self.passed and not self.met


def remedy_kind(result, seconds):
    """The kind of the remedy that the page would offer for a miss, or None if it has none."""
    remedy = advise(result, seconds=seconds).remedy
    return remedy and remedy.kind


def assert_sound(outcome):
    """For the quick sample among the tests."""
    assert not outcome.contradictions
    assert not outcome.is_false_pass
    assert outcome.passed or not outcome.feasible_by, outcome.feasible_by
