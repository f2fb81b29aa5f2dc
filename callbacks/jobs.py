"""The background jobs: a solve, a sweep, the search for a remedy, and the reading of a file."""

import time
from typing import Any

from dash import Dash, Input, Output, callback

from arraydash.errors import InputError
from arraydash.inputs import parsed
from arraydash.inputs.design import BaseDesign
from arraydash.jobs import cluster, job_status, slots
from arraydash.jobs.watch import deadline_seconds, memory_limit_mb
from arraydash.progress import Enough, Progress, Step, part
from arraydash.results import store
from arraydash.results.cache import (
    keep,
    keep_stopped,
    recall,
    solve_afresh,
    solve_cached,
    solver_version,
)
from arraydash.results.remedies import advise
from arraydash.workbench import ids, sweep
from arraydash.workbench.compare import MAX_PINS
from arraydash.workbench.messages import (
    Answer,
    FoundJob,
    JobNews,
    ReadJob,
    SolveJob,
    StopRequest,
    SweepJob,
    TokenRequest,
)

from . import managers, sharing, sweeps, uploads
from .answers import answered, design_of, problem_of
from .components import layouts
from .figures import for_page, small
from .reporting import Job, running, time_spent
from .runs import found_run, present_run

_NOT_STORED = "The result could not be stored: the cache is full or read-only. Make room in it."
_PARSED_SECONDS = 24 * 3600
_LIVE_FROM_SECONDS = 2
_POLL_MS = 80
"""The pause between two polls. A poll itself waits for its job's end: see `managers`."""


def register(app: Dash) -> None:
    """Declare the background callbacks. The script starts one by setting its "job" store."""
    work = {"solve": solve_job, "sweep": sweep_job, "read": read_job, "advise": advise_job}
    for name, job in work.items():
        app.callback(
            Output(ids.part("done", name), "data"),
            Input(ids.part("job", name), "data"),
            progress=Output(ids.part("step", name), "data"),
            background=True,
            interval=_POLL_MS,
            prevent_initial_call=True,
        )(job)


@callback(
    Output(ids.part("reply", "find-job"), "data"),
    Input(ids.part("request", "find-job"), "data"),
    prevent_initial_call=True,
)
def find_job(request: TokenRequest) -> FoundJob:
    """Say how a job stands, for a page whose own polling ended with a reload or a failure."""

    def find(request: TokenRequest) -> FoundJob:
        token = request["token"]
        found = managers.status_of(token)
        if found is None:
            return {}
        if not found.is_over:
            step: JobNews = {"token": token, "fraction": found.fraction, "stage": found.stage}
            if found.seconds is not None:
                step |= time_spent(found.seconds)
            return {"step": job_status.take_step(token) or step}
        end: JobNews = {"error": found.ended} if found.ended else {}
        return {"end": job_status.answer(token) or end}

    return answered(find, request)


@callback(
    Output(ids.part("reply", "stop-job"), "data"),
    Input(ids.part("request", "stop-job"), "data"),
    prevent_initial_call=True,
)
def stop_job(request: StopRequest) -> Answer:
    """Cancel a job; or end only its search, so that it goes on to measure its best so far."""

    def stop(request: StopRequest) -> Answer:
        if request.get("keepBest"):
            job_status.ask_to_stop(search_token(request["token"]))
        else:
            managers.cancel(request["token"])
        return {}

    return answered(stop, request)


class _Search:
    """The listener of a design's solve. It draws the live plots, and passes on the user's Stop."""

    def __init__(self, job: Job, request: SolveJob, design: BaseDesign) -> None:
        self._job, self._request, self._design = job, request, design
        self._expected_seconds = design.expected_seconds()
        self._is_asked = self.was_stopped = False
        self._trials_began: float | None = None
        self._small_plots: dict[int, Any] = {}

    def __call__(self, step: Step) -> None:
        if step.trials_done is None:
            self._trials_began = None
        elif self._trials_began is None:
            self._trials_began = self._job.seconds
        self._job.report(step.fraction, step.stage or "Solving", lambda: self._news(step))
        if self._is_asked and step.can_stop:
            self.was_stopped = True
            raise Enough

    def _news(self, step: Step) -> JobNews:
        self._is_asked = job_status.must_stop(search_token(self._job.token))
        # Live plots would only delay a result that is about to come.
        is_brief = max(self._expected_seconds, self._job.seconds) < _LIVE_FROM_SECONDS
        news: JobNews = {"canStop": step.can_stop}
        if not is_brief:
            news |= self._live_plots(step)
        if step.trials_done and self._trials_began is not None:
            fit = trials_that_fit(step.trials_done, self._trials_began, self._job.seconds)
            if fit < getattr(self._design, "trials", 0):
                news["trialsThatFit"] = fit
        return news

    def _live_plots(self, step: Step) -> JobNews:
        """Draw the live plots. A small one that this step does not draw keeps its last figure."""
        problem, news = problem_of(self._request), JobNews()
        for index, (name, plot) in enumerate(problem.plots.items()):
            figure = plot.live(self._design, step) if plot.live else None
            if figure and index == 0:
                news["mainFigure"] = for_page(figure, self._request, plot)
            elif figure:
                drawn = for_page(small(figure), self._request, plot)
                self._small_plots[index] = layouts.results.live_plot(problem, name, drawn)
        news["smallPlots"] = [card for _, card in sorted(self._small_plots.items())]
        return news


def trials_that_fit(done: float, began: float, now: float) -> int:
    """Return how many trials fit before the deadline, less a tenth and to two figures."""
    count = int(0.9 * done * (deadline_seconds() - began) / max(now - began, 1e-3))
    return count - count % 10 ** max(len(str(count)) - 2, 0)


def search_token(token: str) -> str:
    """Return the token that is asked to stop when a job is to end its search and keep the best."""
    return f"{token}/search"


def solve_job(token: str, request: SolveJob) -> None:
    """Solve the design and its pins into the cache, where the page then finds them."""
    with running(token, request) as job:
        design, owner = design_of(request), request.get("owner", "")
        pins = [design_of(request, pin["values"]) for pin in request.get("pins", [])[:MAX_PINS]]
        _wait_for_same_design(job, design)
        missing = [] if recall(design, design.fingerprint()) else [design]
        missing += [pin for pin in pins if pin != design and not found_run(pin, owner)]
        if store.redis_url():  # Celery keeps the queue, and has given this job its core
            job.begin()
        elif missing:
            job.wait_for_a_core()
        for index, each in enumerate(missing):
            share = index / len(missing), (index + 1) / len(missing)
            if each is design:
                _search(_Search(job, request, design), share, design, owner)
            else:
                solve_cached(each, part(_quiet(job), *share))


def _wait_for_same_design(job: Job, design: BaseDesign) -> None:
    """Wait while another job is solving this very design, since its result will serve."""
    name = design.search_fingerprint() or design.fingerprint()
    while other := job_status.claim(name, job.token):
        job.slot.ask(0)  # it takes no core, but counts among those that wait
        job.report(other.fraction, "Another job is solving this design")
        time.sleep(0.1)


def _search(search: _Search, share: tuple[float, float], design: BaseDesign, owner: str) -> None:
    run = solve_afresh(design, part(search, *share))
    for _ in range(2):  # the cache may be deleted just then
        if search.was_stopped:
            keep_stopped(run, design, owner)
        else:
            keep(run, design, design.fingerprint())
        if found_run(design, owner):
            return
    raise InputError(_NOT_STORED)


def _quiet(job: Job) -> Progress:
    return lambda step: job.report(step.fraction, "Solving a pinned design")


def sweep_job(token: str, request: SweepJob) -> None:
    """Hand out a sweep's points, to processes of its own or to Celery's workers."""
    with running(token, request) as job:
        outcomes = job.answer["outcomes"] = []
        design, _, points = sweeps.plan(request)
        outcomes += [None] * len(points)
        done = 0

        def report(stage: str = "") -> None:
            stage = stage or f"{done} of {len(points)} points"
            job.report(done / len(points), stage, lambda: job.answer)

        def share(wanted: int, busy: int) -> int:
            cores = job.slot.take(lambda place: report(f"Queued, place {place}"), wanted, busy)
            job.begin()
            report()
            return cores

        def waiting(is_waiting: bool) -> None:
            if done or not is_waiting:
                job.begin()
            so_far = f", after {done} of {len(points)} points" if done else ""
            report(f"{cluster.WAITING}{so_far}" if is_waiting else "")

        if store.redis_url():
            cluster.check_room()
            solved = sweep.solve_on_workers(design, points, waiting)
        else:
            limit = memory_limit_mb()
            solved = sweep.solve_all(design, points, slots.cores(), share=share, memory_mb=limit)
        for index, outcome in solved:
            outcomes[index] = outcome
            done += 1


def advise_job(token: str, request: SolveJob) -> None:
    """Look for a remedy for the design's result, and leave it in the cache.

    It has a queue of its own, so that it never keeps anyone's Run waiting.
    """
    with running(token, request, "advising") as job:
        job.wait_for_a_core()
        advise(present_run(request).result, lambda step: job.report(step.fraction, step.stage))


def read_job(token: str, request: ReadJob) -> None:
    """Do what `read_file` or `open_design` would have done, had the file been small."""
    with running(token, request, "reading") as job:
        job.wait_for_a_core()
        asked: Any = {**request, **request["asked"]}
        handle = sharing.open_files if request["command"] == "open" else uploads.read
        with parsed.cached_in(_ParseCache(job)):
            job.answer["read"] = dict(handle(asked))


class _ParseCache:
    """Keeps what a file's reading has parsed in the cache, for the user's next choice."""

    def __init__(self, job: Job) -> None:
        self.report = job.report

    def load(self, key: str) -> Any:
        return store.load(f"parsed:{solver_version()}:{key}")

    def dump(self, key: str, value: object) -> None:
        store.dump(f"parsed:{solver_version()}:{key}", value, _PARSED_SECONDS)
