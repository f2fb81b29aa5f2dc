"""The remedy that the page would offer for a miss, checked by solving it afresh."""

import math

from arraydash.results.problem import Problem
from arraydash.results.remedies import advise


def remedy_of(result):
    return advise(result, seconds=math.inf).remedy


def mended(result, kind):
    """The remedy's changes. It must be of this kind, and one press must end green."""
    assert result.metrics["meets_spec"] is False
    remedy = remedy_of(result)
    assert remedy, result.warnings
    assert remedy.kind == kind, remedy
    changed = result.design.replace(**remedy.changes)
    assert Problem.of(changed).solve(changed).metrics["meets_spec"] is True
    return remedy.changes
