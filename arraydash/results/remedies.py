"""The search for one change that makes a missed design meet its specification.

A problem proposes changes, and this module solves them in the order in which an engineer would try
them. It is apart from the solve itself, so that a result is never kept waiting for its remedy.
"""

import math
import time
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import get_args

from ..errors import Changes, InputError, Remedy, RemedyKind
from ..inputs.design import BaseDesign
from ..inputs.settings import Setting, settings
from ..progress import Progress, Step, silent
from . import store
from .cache import result_key, solve_cached
from .requirement import STRICT_LIMITS, Note, Requirement
from .solution import Result

STAGE = "Looking for a remedy"
SEARCH_SECONDS = 60.0
"""After this long, no more proposals are tried, and only relaxing the limits remains."""
_ORDER = get_args(RemedyKind)
_MOST_COMBINED = 3
_MOST_RELAXATIONS = 4


@dataclass(frozen=True)
class Advice:
    """The outcome of a search. ``remedy`` is None if nothing that was tried passes."""

    remedy: Remedy | None


def recall_advice(result: Result) -> Advice | None:
    """Return the outcome of an earlier search for this result's design, if the cache has it."""
    return store.load(_key(result))


def advise(result: Result, progress: Progress = silent, seconds: float = SEARCH_SECONDS) -> Advice:
    """Find the best remedy for a result that misses, and keep it in the cache.

    The remedy has been solved, and passes. Its result is in the cache too.
    """
    if not (advice := recall_advice(result)):
        search = _Search(result, progress, time.monotonic() + seconds)
        ways = (search.by_design, search.by_proposed_limit, search.by_relaxing)
        remedy = next(filter(None, (way() for way in ways)), None) if result.missed() else None
        advice = Advice(remedy and result.fully_named(remedy))
        store.dump(_key(result), advice)
    return advice


def advised_notes(result: Result, advice: Advice | None) -> list[Note]:
    """Return a result's warnings. The first miss offers the proven remedy, if there is one."""
    notes, misses = result.notes(), len(result.missed())
    remedies = [advice.remedy if advice else None, *[None] * misses]
    pairs = zip(notes[:misses], remedies, strict=False)
    return [replace(note, remedy=remedy) for note, remedy in pairs] + notes[misses:]


@dataclass
class _Search:
    start: Result
    progress: Progress
    deadline: float
    tried: set[str] = field(default_factory=set)

    def by_design(self) -> Remedy | None:
        """Return the first proposal that passes. If none does, add further ones to the best."""
        base, taken = self.start, None
        for _ in range(_MOST_COMBINED):
            best = None
            for remedy, result in self._solved_proposals(base, taken, _ORDER[:-1]):
                if not result.missed():
                    return remedy
                # A later and costlier kind of change must do clearly better to be preferred.
                if _shortfall(result) < 0.8 * _shortfall(best[1] if best else base):
                    best = remedy, result
            if best is None:
                break
            taken, base = best
        return None

    def by_proposed_limit(self) -> Remedy | None:
        """Return the first looser limit that the problem itself proposes, and that passes."""
        solved = self._solved_proposals(self.start, None, ("limit",))
        return next((remedy for remedy, result in solved if not result.missed()), None)

    def by_relaxing(self) -> Remedy | None:
        """Move each missed limit out to what was reached, until the design passes.

        Limits steer a search, so the relaxed design is solved again, with more to spare each time.
        A yield that is too low to accept needs smaller errors as well.
        """
        result, changes = self.start, dict[str, object]()
        for attempt in range(_MOST_RELAXATIONS):
            if not (more := _relaxed(result, spare_steps=2**attempt - 1)):
                return self._with_smaller_errors(result, changes)
            changes |= more
            if not (solved := self._solve(changes)):
                return None
            if not (result := solved).missed():
                return Remedy("Relax the specification", changes, "limit")
        return None

    def _with_smaller_errors(self, base: Result, changes: Changes) -> Remedy | None:
        """Return the ``changes`` that gave ``base`` with smaller errors, if that passes."""
        if any(each.limit_key != "min_yield_frac" for each in base.missed()):
            return None
        for remedy in base.proposals():
            if remedy and remedy.kind == "hardware":
                both = {**changes, **remedy.changes}
                if (result := self._solve(both)) and not result.missed():
                    return Remedy("Apply these changes", both, "limit") if changes else remedy
        return None

    def _solved_proposals(
        self, base: Result, taken: Remedy | None, kinds: tuple[str, ...]
    ) -> Iterator[tuple[Remedy, Result]]:
        """Solve the proposals for ``base`` in order, each on top of the changes ``taken``."""
        proposals = [each.remedy for each in base.missed()] + list(base.proposals())
        for remedy in (each for kind in kinds for each in proposals if each and each.kind == kind):
            if time.monotonic() > self.deadline:
                return
            if taken:
                kind = max(taken.kind, remedy.kind, key=_ORDER.index)
                remedy = Remedy("Apply these changes", {**taken.changes, **remedy.changes}, kind)
            if result := self._solve(remedy.changes):
                yield remedy, result

    def _solve(self, changes: Changes) -> Result | None:
        """Return the changed design's result, or None if it is refused or was tried already."""
        try:
            design = self.start.design.replace(**changes)
            if (fingerprint := design.fingerprint()) in self.tried:
                return None
            self.tried.add(fingerprint)
            done = 1 - 0.8 ** len(self.tried)  # the number of attempts is not known in advance
            self.progress(Step(done, STAGE))
            return solve_cached(design, lambda _: self.progress(Step(done, STAGE))).result
        except InputError:
            return None


def _shortfall(result: Result) -> float:
    """Return how badly a result misses: one for each missed requirement, plus its excess."""
    return sum(1 + (each.excess or 0 if each.is_measured else 100) for each in result.missed())


def _relaxed(result: Result, spare_steps: int) -> Changes:
    """Return every missed limit, moved out to what was reached; nothing if one cannot be moved."""
    design: BaseDesign = result.design
    fields = settings(type(design))
    changes = dict(result.relaxed_with(spare_steps))
    missed = result.missed()
    # The yield depends on the other limits, so it is relaxed only once those are met.
    for each in [one for one in missed if one.limit_key != "min_yield_frac"] or missed:
        if each.limit_key and each.reached is not None and math.isfinite(each.reached):
            value = _rounded_outwards(each, fields[each.limit_key], spare_steps)
            if each.limit_key == "min_yield_frac" and value < STRICT_LIMITS[each.limit_key]:
                return {}  # a design that most builds fail is not to be made green
            loosest = min if each.is_floor else max
            changes[each.limit_key] = loosest(value, changes.get(each.limit_key, value))
    return changes


def _rounded_outwards(missed: Requirement, limit: Setting, spare_steps: int) -> float:
    """Round the figure that was reached outwards, to its slider's step or its second digit."""
    assert missed.reached is not None
    digit = 10 ** (math.floor(math.log10(abs(missed.reached) or 1)) - 1)
    step = min(limit.slider[2], digit) if limit.slider else digit
    step = -step if missed.is_floor else step
    return float(f"{step * (math.ceil(missed.reached / step) + spare_steps):.6g}")


def _key(result: Result) -> str:
    return result_key(f"remedy:{result.design.search_fingerprint() or result.design.fingerprint()}")
