"""What comes of a design drawn at random, as each problem's ``random_designs.py`` reports it.

Such a module has ``COUNT``, the size of the benchmark's sample, and ``trial(number)``. That draws
the design of this number, solves it, and recomputes its figures from the exported tables.
"""

from dataclasses import dataclass


@dataclass(frozen=True)
class Outcome:
    passed: bool
    """The result's own ``meets_spec``; False for a refusal."""
    met: bool
    """By the recomputed figures."""
    contradictions: tuple = ()
    """A sentence for each metric that the exported tables contradict."""
    witness: str = ""
    """For a miss: what meets the specification after all, such as "9 elements"."""

    @property
    def is_false_pass(self):
        return self.passed and not self.met


def assert_sound(outcome):
    """For the quick sample among the tests."""
    assert not outcome.contradictions
    assert not outcome.is_false_pass
    assert outcome.passed or not outcome.witness, outcome.witness
