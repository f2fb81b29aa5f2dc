"""Realistic designs drawn at random, each recomputed from its exports. See tests/drawing.py.

``ARRAYDASH_RANDOM=shaped_beam`` draws for that problem alone.
"""

import os
import time
from importlib import import_module
from pathlib import Path

from arraydash import problems

from ..drawing import remedy_kind
from .measure import Row, in_words

_TESTS = Path(__file__).parents[1]
_REACHED_FRAC = 0.99
_MOST_MISSES, _SEARCH_SECONDS = 8, 15
"""Each remedy takes several solves, so only the first misses are searched, and not for long."""


def rows():
    wanted = os.environ.get("ARRAYDASH_RANDOM", "").split()
    for key in problems.KEYS:
        name = problems.module_name(key)
        if (_TESTS / name / "random_designs.py").exists() and name in (wanted or [name]):
            module = import_module(f"{_TESTS.name}.{name}.random_designs")
            yield from _rows(problems.find(key).title, module)


def _rows(title, module):
    outcomes, crashes, start = {}, [], time.process_time()
    for number in range(module.COUNT):
        try:
            outcomes[number] = module.trial(number)
        except Exception:
            crashes.append(number)
    spent = in_words(time.process_time() - start)
    faults = {
        "crashes": crashes,
        "contradicted": [number for number, each in outcomes.items() if each.contradictions],
        "false passes": [number for number, each in outcomes.items() if each.is_false_pass],
    }
    counted = ", ".join(f"{len(found)} {name}{_numbers(found)}" for name, found in faults.items())
    yield Row(f"{title}: {module.COUNT} in {spent}", counted, "none", not any(faults.values()))
    met = sum(each.passed for each in outcomes.values())
    missed = [number for number, each in outcomes.items() if each.feasible_by and not each.passed]
    reachable = met + len(missed)
    yield Row(
        f"{title}: reachable ones met",
        f"{met} of {reachable}{_numbers(missed)}",
        f"≥ {100 * _REACHED_FRAC:g} %",
        met >= _REACHED_FRAC * reachable,
    )
    if any(each.result for each in outcomes.values()):
        yield _remedies(title, outcomes)


def _remedies(title, outcomes):
    """Of the misses: those that one press mends, those that it mends by a lower limit, the rest."""
    missed = [number for number, each in outcomes.items() if each.result and not each.passed]
    kinds = {n: remedy_kind(outcomes[n].result, _SEARCH_SECONDS) for n in missed[:_MOST_MISSES]}
    lowered = [number for number, kind in kinds.items() if kind == "limit"]
    none = [number for number, kind in kinds.items() if kind is None]
    counted = (
        f"{len(kinds) - len(lowered) - len(none)} end green with every limit kept, "
        f"{len(lowered)} lower a limit{_numbers(lowered)}, {len(none)} have none{_numbers(none)}"
    )
    return Row(f"{title}: remedies for {len(kinds)} misses", counted, "each has one", not none)


def _numbers(found):
    """So that a design can be drawn again alone."""
    return f" (see {', '.join(map(str, found[:5]))})" if found else ""
