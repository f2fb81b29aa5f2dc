"""Finds a design's result without holding up a web worker."""

import time

from arraydash.errors import InputError
from arraydash.inputs.design import BaseDesign
from arraydash.progress import Step
from arraydash.results.cache import Run, keep, recall, recall_stopped, solve_afresh
from arraydash.workbench.messages import DesignRequest

from .answers import design_of

# A design that was thought quick, and takes longer than this, becomes a job after all.
_PATIENCE_SECONDS = 1.5


class _TooSlow(BaseException):
    """Ends a slow solve. It is no Exception, so that it passes any handler in a solver."""


def found_run(design: BaseDesign, owner: str, fingerprint: str = "") -> Run | None:
    """Return the cache's result, or else the best of a search that this owner stopped."""
    return recall(design, fingerprint or design.fingerprint()) or recall_stopped(design, owner)


def quick_run(design: BaseDesign, owner: str, fingerprint: str = "") -> Run | None:
    """Return the design's result, or None if that needs a job."""
    fingerprint = fingerprint or design.fingerprint()
    if (run := found_run(design, owner, fingerprint)) or design.is_slow():
        return run
    deadline = time.monotonic() + _PATIENCE_SECONDS

    def give_up_in_time(step: Step) -> None:
        if time.monotonic() > deadline:
            raise _TooSlow

    try:
        return keep(solve_afresh(design, give_up_in_time), design, fingerprint)
    except _TooSlow:
        return None


def present_run(request: DesignRequest) -> Run:
    """Return the result of the controls as they stand, never an earlier one."""
    run = quick_run(design_of(request), request.get("owner", ""))
    if run is None:
        raise InputError("This design has no result yet. Run it first.")
    return run
