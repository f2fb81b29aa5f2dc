"""The two background jobs: a solve and a sweep. They run outside the web workers."""

import os
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

import multiprocess

from arraydash.errors import InputError, explained
from arraydash.inputs.design import BaseDesign
from arraydash.jobs import slots
from arraydash.jobs.watch import Watch
from arraydash.progress import Progress, Step, part
from arraydash.results import store
from arraydash.results.cache import look_up, solve_cached
from arraydash.results.problem import Problem
from arraydash.workbench import sweep
from arraydash.workbench.compare import MAX_PINS
from arraydash.workbench.messages import (
    JobNews,
    SolveJob,
    SweepJob,
    TokenRequest,
)

from . import sweeps
from .answers import design_of, problem_of
from .view import plot_updates

Publish = Callable[[JobNews], None]

_PUBLISH_SECONDS = 0.25
# Drawing may take a fifth of a job's time at most.
_WORK_PER_DRAWING = 4
_NOT_STORED = "The result could not be stored: the cache is full or cannot be written to."


class _Job:
    """Tells the page how the work stands, a few times a second."""

    def __init__(self, request: TokenRequest, publish: Publish, watch: Watch) -> None:
        self._token, self._publish, self._watch = request["token"], publish, watch
        self._next = 0.0
        self.cores = 1

    def report(self, fraction: float, stage: str, extra: Callable[[], JobNews] = JobNews) -> None:
        self._watch.report(fraction, stage)
        start = time.monotonic()
        if start >= self._next:
            step: JobNews = {"token": self._token, "fraction": float(fraction), "stage": stage}
            self._publish(step | extra())
            spent = time.monotonic() - start
            self._next = start + max(_PUBLISH_SECONDS, spent * (1 + _WORK_PER_DRAWING))

    def begin(self, cores: int) -> None:
        self.cores, self._next = cores, 0.0
        self._watch.restart_clock()


def solve_job(publish: Publish, request: SolveJob) -> JobNews:
    """Solve the design and its pins into the cache, where the page then finds them."""
    try:
        with explained(), _running(request, publish) as job:
            design = design_of(request)
            pins = [design_of(request, pin["values"]) for pin in request.get("pins", [])[:MAX_PINS]]
            missing = [each for each in (design, *pins) if not look_up(each.fingerprint())]
            for index, each in enumerate(missing):
                listener = _live(job, problem_of(request), each) if each is design else _quiet(job)
                solve_cached(each, part(listener, index / len(missing), (index + 1) / len(missing)))
                if not look_up(each.fingerprint()):
                    raise InputError(_NOT_STORED)
    except InputError as error:
        return {"token": request["token"], "error": str(error)}
    return {"token": request["token"]}


def sweep_job(publish: Publish, request: SweepJob) -> JobNews:
    outcomes: list[sweep.Outcome | None] = []
    answer: JobNews = {"token": request["token"], "outcomes": outcomes}
    try:
        with explained(), _running(request, publish, slots.cores()) as job:
            design, _, points = sweeps.plan(request)
            outcomes += [None] * len(points)
            for done, (index, outcome) in enumerate(sweep.solve_all(design, points, job.cores), 1):
                outcomes[index] = outcome
                job.report(done / len(points), f"{done} of {len(points)} points", lambda: answer)
    except InputError as error:
        return answer | {"error": str(error)}
    return answer


@contextmanager
def _running(request: TokenRequest, publish: Publish, most_cores: int = 1) -> Iterator[_Job]:
    if store.redis_url():  # Celery keeps the queue, and gives each job one core
        with Watch(request["token"]) as watch:
            yield _Job(request, publish, watch)
        return
    if hasattr(os, "nice"):
        os.nice(10)  # sliders come first
    with Watch(request["token"], multiprocess.parent_process().is_alive) as watch:
        job = _Job(request, publish, watch)
        with slots.take(lambda place: job.report(0, f"Queued, place {place}"), most_cores) as cores:
            job.begin(cores)
            yield job


def _live(job: _Job, problem: Problem, design: BaseDesign) -> Progress:
    """Reports with the problem's live plots."""

    def draw(step: Step) -> JobNews:
        drawn = {name: plot.live(design, step) for name, plot in problem.plots.items() if plot.live}
        return {
            "props": [
                change
                for name, figure in drawn.items()
                if figure
                for change in plot_updates(name, problem.plots[name], figure)
            ]
        }

    return lambda step: job.report(step.fraction, step.stage or "Solving", lambda: draw(step))


def _quiet(job: _Job) -> Progress:
    return lambda step: job.report(step.fraction, "Solving a pinned design")
