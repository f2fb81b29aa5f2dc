"""The search for the fewest planes that meet a specification."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace

import numpy as np

from arraydash.progress import Enough, Progress, Step

from . import cascade, prototype
from .mask import Specification
from .refinement import Candidate, Refinement
from .stack import MAX_PLANES, Stack
from .tolerance import ToleranceAnalysis, ToleranceSpec
from .variables import Variables

_BUDGET = 5e6
"""The search may spend this much `cascade.effort`. It is not timed, so results repeat anywhere."""
_STRIDE_WL = 0.07
_OTHER: dict[str, prototype.Response] = {
    "chebyshev": "maximally-flat",
    "maximally-flat": "chebyshev",
}


@dataclass
class Synthesis:
    """One run of the search.

    ``least`` is the narrowest strip or slot in wavelengths. ``costs`` logs the margin in dB, and
    ``stopped`` says whether the user cut the search short.
    """

    blank: Stack
    spec: Specification
    response: prototype.Response
    least: float
    progress: Progress
    costs: list[float] = field(default_factory=list)
    stopped: bool = False
    _spent: float = 0.0
    _kept: Candidate | None = None
    _step: Step = field(default_factory=lambda: Step(0, "Refining"))

    def run(self, tolerance_spec: ToleranceSpec) -> Stack:
        """Return the stack with the most margin, or with the best yield if there are errors."""
        spec = self.spec
        # Dielectrics leak near grazing. A search that fought that from the start would ruin the
        # cone, and could not tell the user that nothing else stands in the way.
        inner = spec if self.blank.in_air else spec.short_of_grazing()
        try:
            best = self._fewest(inner)
            if inner != spec and best.margin >= 0:
                best = self._out_to_the_end(best)
            if tolerance_spec.sigmas and best.margin > 0:
                best = self._centre(best, tolerance_spec)
        except Enough:
            self.stopped = True
            assert self._step.pattern
            last: Stack = self._step.pattern()
            is_kept = self._kept and self._kept.margin >= min(self.costs[-1] * np.log(10) / 10, 0)
            return self._kept.stack if self._kept and is_kept else last
        return best.stack

    def _fewest(self, spec: Specification) -> Candidate:
        band = prototype.Band.of(spec, self.blank.spacer.real)
        order = min(prototype.cavities(spec, band, "chebyshev"), MAX_PLANES - 1)
        best = self._kept = first = self._from(spec, order, self.response)
        for fewer in range(order - 1, 0, -1):
            found = self._from(spec, fewer, self.response)
            if found.margin < min(best.margin, 0):
                break
            best = self._kept = found
            if best.margin < 0 and self._spent > _BUDGET:
                break
        for more in range(len(best.stack.gaps), MAX_PLANES):
            starts = self._starts(spec, more, first if more == order else None)
            while best.margin < 0 and self._spent < _BUDGET and (tried := next(starts, None)):
                if tried.margin > min(best.margin + 0.05, 0):
                    best = self._kept = tried
            if more > len(best.stack.gaps) + 1:  # two more did not help: loss or width limits it
                break
        return best

    def _starts(
        self, spec: Specification, order: int, known: Candidate | None
    ) -> Iterator[Candidate]:
        """Yield a stack from each prototype, and then longer periods while the line width limits
        it.
        """
        found = known or self._from(spec, order, self.response)
        yield found
        yield self._from(spec, order, _OTHER[self.response])
        longest = prototype.longest_period(spec, self.blank.spacer.real)
        while found.is_cramped and found.stack.period < longest - 0.01:
            found = self._from(spec, order, self.response, period=found.stack.period + _STRIDE_WL)
            yield found

    def _out_to_the_end(self, inner: Candidate) -> Candidate:
        """Return a stack that also holds near grazing, or else ``inner`` marked as a miss."""
        order, spec = len(inner.stack.gaps), self.spec
        margin = self._refinement(spec, "Looking near grazing").worst(inner.stack).margin(spec)
        if margin >= inner.margin - 0.05 and margin >= 0:
            return replace(inner, margin=margin)
        stage = "It leaks near grazing: trying to close the leak"
        found = self._refinement(spec, stage).refine(inner.variables, inner.x)
        if margin >= 0:
            return found if found.margin > margin else replace(inner, margin=margin)
        for more in range(order + 1, min(order + 4, MAX_PLANES)):
            if found.margin >= 0 or self._spent > _BUDGET / 2:
                break
            before, found = found, self._from(spec, more, self.response, stage)
            if found.margin < min(before.margin + 0.05, 0):
                break
        return found if found.margin >= 0 else replace(inner, margin=margin)

    def _centre(self, found: Candidate, tolerance_spec: ToleranceSpec) -> Candidate:
        """Centre the stack for yield, and add up to two planes if that brings a wanted yield
        nearer.
        """
        centring, order = self._refinement(self.spec, "Centring for yield"), len(found.stack.gaps)

        def yield_of(stack: Stack) -> float:
            analysis = ToleranceAnalysis(stack, self.spec, centring.worst(stack))
            return float(np.mean(analysis.margins_db(tolerance_spec.draw(stack), self._pulse) >= 0))

        self._kept = found
        best = self._kept = centring.centre(found, tolerance_spec.sigmas)
        if not tolerance_spec.wanted_frac:
            return best
        reached = yield_of(best.stack)
        for more in range(order + 1, min(order + 3, MAX_PLANES)):
            if reached >= tolerance_spec.wanted_frac:
                break
            found = self._from(self.spec, more, self.response)
            if found.margin <= 0:
                break
            found = centring.centre(found, tolerance_spec.sigmas)
            if (share := yield_of(found.stack)) <= reached:
                break
            best, self._kept, reached = found, found, share
        return best

    def _from(
        self,
        spec: Specification,
        order: int,
        response: prototype.Response,
        stage: str = "",
        period: float | None = None,
    ) -> Candidate:
        start = prototype.textbook(self.blank, spec, order, response, self.least, period)
        variables = Variables(start, spec, self.least)
        refinement = self._refinement(spec, stage or f"Refining {order + 1} planes")
        return refinement.refine(variables, np.zeros(variables.size))

    def _refinement(self, spec: Specification, stage: str) -> Refinement:
        def report(stack: Stack, margin: float) -> None:
            self.costs.append(10 * margin / np.log(10))
            self._step = Step(0, stage, tuple(self.costs), lambda: stack, can_stop=True)
            self._pulse(0)

        def spend(stack: Stack, waves: int, in_full: bool) -> None:
            self._spent += waves * cascade.effort(stack, 1 + spec.half_band, in_full)
            self._pulse(0)

        return Refinement(spec, report, spend)

    def _pulse(self, waves: int) -> None:
        share = self._spent / _BUDGET  # even while the budget lasts, and never quite 1
        self.progress(replace(self._step, fraction=min(0.8 * share, 1 - 0.2 / max(share, 1))))
