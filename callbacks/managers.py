"""Dash's job manager, made so that no result is lost and no dead job is waited for.

The stock ones fork a threaded server, kill processes by id, fail a job on a busy lock, and can drop
a result that arrives between two of their checks. Our jobs answer through the store, by their token
(see `arraydash.jobs.job_status`), and `get_result` alone decides whether one has ended.
"""

import atexit
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import multiprocess
from dash.background_callback.managers import BaseBackgroundCallbackManager
from multiprocess import resource_tracker

from arraydash import problems
from arraydash.errors import InputError
from arraydash.jobs import cluster, job_status, pool, threads
from arraydash.jobs.job_status import JobStatus
from arraydash.results import store
from arraydash.results.cache import build_id
from arraydash.workbench.messages import JobNews, TokenRequest

_NO_ROOM = "The job could not start: the cache is full or read-only. Make room in it."
_FORGOTTEN = "The job was lost: the server's cache was emptied as it ended. Run it again."
_START_SECONDS = 60
# A poll waits this long for its job's end, so that the result arrives as soon as it is ready.
_POLL_WAIT_SECONDS = 0.2
_POLL_LOOK_SECONDS = 0.01
# The fork server imports this module, so its jobs keep the build of the source that it loaded.
_BUILD = build_id()


def status_of(token: str) -> JobStatus | None:
    """Return a job's status, from Celery's queue or from this machine."""
    return cluster.find(token) if store.redis_url() else job_status.find(token)


def cancel(token: str) -> None:
    """Ask a job to stop, wherever it runs."""
    if not store.redis_url():
        job_status.ask_to_stop(token)
    elif not store.is_away():
        cluster.cancel(token)


def start_process(work: Callable[..., None], token: str, *arguments: object) -> Any:
    """Start the work in a process on this machine, at a lower priority than the sliders."""
    process = multiprocess.Process(target=_run, args=(_BUILD, work, token, *arguments), name=token)
    with pool.ignoring_ctrl_c(resource_tracker):
        process.start()
    return process


def server_is_up() -> bool:
    """Say whether the server that started this job still runs. A Celery worker's has none."""
    parent = multiprocess.parent_process()
    return parent is None or parent.is_alive()


class Jobs(BaseBackgroundCallbackManager):
    """Runs each job in a process. With Redis, the work ``for_workers`` goes to Celery instead.

    A job's key is its token. Its handle is its process's id, nothing for a task, or why it was
    refused, which the store might not have been able to hold.
    """

    def __init__(self, *for_workers: cluster.Work) -> None:
        self.for_workers = for_workers
        # A plain fork of a threaded server can hang in SQLite, OpenBLAS or HiGHS.
        multiprocess.set_start_method("forkserver" if sys.platform == "linux" else "spawn", True)
        solvers = [f"arraydash.{problems.module_name(key)}.problem" for key in problems.KEYS]
        multiprocess.set_forkserver_preload([__package__, *solvers])
        atexit.register(_end_jobs)
        super().__init__(None)

    def warm_up(self) -> None:
        """Start the fork server now, so that the first jobs need not wait for its imports."""
        if sys.platform == "linux":  # from a thread, whose low priority it inherits
            threading.Thread(target=_start_fork_server, daemon=True).start()

    def make_job_fn(self, fn: Any, progress: Any, key: Any = None) -> Any:
        return fn

    def build_cache_key(self, fn: Any, args: list[TokenRequest], *rest: Any, **named: Any) -> str:
        return str(args[0]["token"])[:64]

    def call_job_fn(self, key: str, job_fn: Any, args: list[TokenRequest], context: Any) -> str:
        try:
            with threads.STARTS.held():
                return f"{key}:{self._start(job_fn, key, args[0])}"
        except InputError as error:
            return f"{key}:{error}"

    def _start(self, work: cluster.Work, token: str, request: TokenRequest) -> int | str:
        if store.is_away():
            raise InputError(cluster.UNREACHABLE)
        if store.redis_url() and work in self.for_workers:
            cluster.check_room()
            cluster.submit(work, token, request)
            return ""
        with store.patiently(_START_SECONDS):
            if not job_status.announce(token, JobStatus(), _START_SECONDS):
                raise InputError(_NO_ROOM)
        pid = start_process(work, token, request).pid
        return "" if store.redis_url() else pid  # the next poll may reach another machine

    def get_progress(self, key: str) -> list[JobNews] | None:
        if step := job_status.take_step(key):
            return [step]
        found = cluster.find(key) if store.redis_url() else None
        if found and found.is_held_up:
            return [{"token": key, "fraction": 0, "stage": found.stage}]
        return None

    def get_result(self, key: str, job: str | None) -> Any:
        handle = (job or "").removeprefix(f"{key}:")
        if handle and not handle.isdecimal():
            return {"token": key, "error": handle}
        _wait_for_answer(key)
        # In this order, since it may end between any two of these looks.
        is_gone = handle and job_status.started_at(int(handle)) is None
        found = status_of(key)
        if answer := job_status.answer(key):
            return answer
        if found and found.done:
            return {"token": key}
        if is_gone or (found and found.ended):
            return {
                "token": key,
                "error": (found.ended or job_status.KILLED) if found else _FORGOTTEN,
            }
        return self.UNDEFINED

    def get_updated_props(self, key: str) -> JobNews:
        return {}  # our jobs answer only through their progress and their result

    def job_running(self, job: str) -> bool:
        return True

    def terminate_job(self, job: str | None) -> None:
        """Dash calls this for a job that a newer one replaces, and for every one that has ended."""
        token = (job or "").partition(":")[0]
        if token and job_status.answer(token) is None:
            with suppress(InputError):
                cancel(token)


def _run(build: str, work: Callable[..., None], token: str, *arguments: object) -> None:
    """Run a job, unless this process has loaded the source of another build than its server's."""
    pool.lower_priority()
    if refusal := job_status.of_other_build(build):
        job_status.announce(token, refusal)
    else:
        work(token, *arguments)


def _start_fork_server() -> None:
    from multiprocess import forkserver

    pool.lower_priority()
    with pool.ignoring_ctrl_c(resource_tracker):
        forkserver.ensure_running()


def _wait_for_answer(token: str) -> None:
    """Return when the job has answered, or after a short wait. If many polls wait, do not."""
    with suppress(InputError), threads.POLLS.held():
        deadline = time.monotonic() + _POLL_WAIT_SECONDS
        while job_status.answer(token) is None and time.monotonic() < deadline:
            time.sleep(_POLL_LOOK_SECONDS)


def _end_jobs() -> None:
    """Kill the running jobs, or the server would wait for them on its way out."""
    processes = multiprocess.active_children()
    for process in processes:
        process.kill()
    for process in processes:
        if (found := job_status.find(process.name)) and not found.done:
            job_status.announce(process.name, JobStatus(ended=job_status.RESTARTED))
