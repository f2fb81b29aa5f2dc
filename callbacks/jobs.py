"""The two background jobs: a solve and a sweep. They run outside the web workers."""

import os
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

import multiprocess

from arraydash.errors import InputError, explained
from arraydash.inputs.design import BaseDesign
from arraydash.jobs import presence, slots
from arraydash.jobs.watch import Watch, deadline_seconds
from arraydash.progress import Enough, Progress, Step, part
from arraydash.results import store
from arraydash.results.cache import keep, keep_stopped, recall, solve_afresh, solve_cached
from arraydash.workbench import sweep
from arraydash.workbench.compare import MAX_PINS
from arraydash.workbench.messages import (
    JobNews,
    SolveJob,
    SweepJob,
    TokenRequest,
)

from . import sweeps
from .answers import design_of, problem_of, refusal
from .drawing import for_page
from .runs import found_run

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
        self._began: float | None = None
        self.cores = 1

    def report(self, fraction: float, stage: str, extra: Callable[[], JobNews] = JobNews) -> None:
        self._watch.report(fraction, stage)
        start = time.monotonic()
        if start >= self._next:
            step: JobNews = {"token": self._token, "fraction": float(fraction), "stage": stage}
            if self._began is not None:
                step |= {"seconds": start - self._began, "deadline": deadline_seconds()}
            self._publish(step | extra())
            spent = time.monotonic() - start
            self._next = start + max(_PUBLISH_SECONDS, spent * (1 + _WORK_PER_DRAWING))

    def begin(self, cores: int) -> None:
        self.cores, self._next, self._began = cores, 0.0, time.monotonic()
        self._watch.restart_clock()


class _Search:
    """The listener of a design's solve. It draws the live plots, and passes on the user's Stop."""

    def __init__(self, job: _Job, request: SolveJob, design: BaseDesign) -> None:
        self._job, self._request, self._design = job, request, design
        self._is_asked = self.was_stopped = False

    def __call__(self, step: Step) -> None:
        self._job.report(step.fraction, step.stage or "Solving", lambda: self._news(step))
        if self._is_asked and step.can_stop:
            self.was_stopped = True
            raise Enough

    def _news(self, step: Step) -> JobNews:
        self._is_asked = presence.must_stop(search_token(self._request))
        figures = {
            name: for_page(figure, plot)
            for name, plot in problem_of(self._request).plots.items()
            if plot.live and (figure := plot.live(self._design, step))
        }
        return {"figures": figures, "canStop": step.can_stop}


def search_token(request: TokenRequest) -> str:
    """What to ask to stop, for a job to end its search and keep the best."""
    return f"{request['token']}/search"


def solve_job(publish: Publish, request: SolveJob) -> JobNews:
    """Solve the design and its pins into the cache, where the page then finds them."""
    answer: JobNews = {"token": request["token"]}
    try:
        with explained(), _running(request, publish) as job:
            design, owner = design_of(request), request.get("owner", "")
            pins = [design_of(request, pin["values"]) for pin in request.get("pins", [])[:MAX_PINS]]
            missing = [] if recall(design, design.fingerprint()) else [design]
            missing += [pin for pin in pins if pin != design and not found_run(pin, owner)]
            for index, each in enumerate(missing):
                share = index / len(missing), (index + 1) / len(missing)
                if each is design:
                    _search(_Search(job, request, design), share, design, owner)
                else:
                    solve_cached(each, part(_quiet(job), *share))
                if not found_run(each, owner):
                    raise InputError(_NOT_STORED)
    except InputError as error:
        return {**answer, **refusal(error, request)}
    return answer


def _search(search: _Search, share: tuple[float, float], design: BaseDesign, owner: str) -> None:
    run = solve_afresh(design, part(search, *share))
    if search.was_stopped:
        keep_stopped(run, design, owner)
    else:
        keep(run, design, design.fingerprint())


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
        return {**answer, **refusal(error, request)}
    return answer


@contextmanager
def _running(request: TokenRequest, publish: Publish, most_cores: int = 1) -> Iterator[_Job]:
    if store.redis_url():  # Celery keeps the queue, and gives each job one core
        with Watch(request["token"]) as watch:
            job = _Job(request, publish, watch)
            job.begin(1)
            yield job
        return
    if hasattr(os, "nice"):
        os.nice(10)  # sliders come first
    with Watch(request["token"], multiprocess.parent_process().is_alive) as watch:
        job = _Job(request, publish, watch)
        with slots.take(lambda place: job.report(0, f"Queued, place {place}"), most_cores) as cores:
            job.begin(cores)
            yield job


def _quiet(job: _Job) -> Progress:
    return lambda step: job.report(step.fraction, "Solving a pinned design")
