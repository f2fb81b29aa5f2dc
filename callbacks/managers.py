"""Dash's job managers, changed so that no result is lost and no dead job is waited for.

The stock ones fork a threaded server, kill processes by id, and can drop a result that arrives
between two of their checks. Ours ask a job to stop (see `arraydash.jobs.watch`), and decide in
one place, `get_result`, whether it has ended.
"""

import atexit
import sqlite3
import sys
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import diskcache
import multiprocess
from dash import CeleryManager, DiskcacheManager

from arraydash import problems
from arraydash.jobs import presence, slots
from arraydash.jobs.presence import Presence
from arraydash.jobs.watch import deadline_seconds
from arraydash.results import store
from arraydash.workbench.messages import JobNews

_DIED = "The job stopped unexpectedly, perhaps for want of memory. Run it again."
_NO_ROOM = "The job could not start: the cache is full or cannot be written to."
_QUEUE = "arraydash-jobs"
_DISK_FAULTS = (OSError, sqlite3.Error, diskcache.Timeout)


def job_manager() -> Any:
    url = store.redis_url()
    return _CeleryJobs(url) if url else _DiskJobs()


class _Reliable:
    """A job's handle is "runner:token": its process or task, and the name that its page gave it."""

    UNDEFINED: object

    def start(self, token: str, *job: Any) -> object:
        """Start a job, and give its runner; or announce why not, and give None."""
        raise NotImplementedError

    def is_alive(self, runner: str, token: str) -> bool:
        raise NotImplementedError

    def take_result(self, key: str) -> Any:
        raise NotImplementedError

    def call_job_fn(self, key: str, job_fn: Any, args: list[JobNews], context: Any) -> str:
        token = str(args[0]["token"])[:64]
        return f"{self.start(token, key, job_fn, args, context) or ''}:{token}"

    def get_result(self, key: str, job: str | None) -> Any:
        runner, _, token = (job or "").partition(":")
        alive = runner and self.is_alive(runner, token)  # before the result: it may end between
        result = self.take_result(key)
        if result is not self.UNDEFINED or alive:
            return result
        found = presence.find(token)
        return {"token": token, "error": (found and found.ended) or (_DIED if runner else _NO_ROOM)}

    def get_updated_props(self, key: str) -> JobNews:
        return {}  # our jobs answer only through their progress and their result

    def job_running(self, job: str) -> bool:
        return True

    def terminate_job(self, job: str | None) -> None:
        if job:
            presence.ask_to_stop(job.partition(":")[2])


class _DiskJobs(_Reliable, DiskcacheManager):
    """A process for each job, on this machine."""

    def __init__(self) -> None:
        # A plain fork of a threaded server can hang in SQLite, OpenBLAS or HiGHS.
        multiprocess.set_start_method("forkserver" if sys.platform == "linux" else "spawn", True)
        solvers = [f"arraydash.{problems.module_name(key)}.problem" for key in problems.KEYS]
        multiprocess.set_forkserver_preload([__package__, *solvers])
        atexit.register(self._end_jobs)
        DiskcacheManager.__init__(self, store.disk(slots.CACHE), expire=3600)

    @property
    def handle(self) -> Any:
        return store.disk(slots.CACHE)

    @handle.setter
    def handle(self, cache: Any) -> None:
        """Ignored: the cache is looked up on every use, in case it was deleted or damaged."""

    def start(self, token: str, *job: Any) -> object:
        store.discard_if_damaged(slots.CACHE)
        try:
            self.handle.set("probe", token, retry=True)
        except _DISK_FAULTS:
            return None
        if not presence.announce(token, Presence(), 60):
            return None
        return DiskcacheManager.call_job_fn(self, *job)

    def is_alive(self, runner: str, token: str) -> bool:
        return slots.started_at(int(runner)) is not None

    def take_result(self, key: str) -> Any:
        with suppress(*_DISK_FAULTS):
            return DiskcacheManager.get_result(self, key, None)
        return self.UNDEFINED

    def get_progress(self, key: str) -> Any:
        with suppress(*_DISK_FAULTS):
            return DiskcacheManager.get_progress(self, key)
        return None

    @staticmethod
    def _end_jobs() -> None:
        """Or the server would wait for them on its way out."""
        for process in multiprocess.active_children():
            process.kill()


class _CeleryJobs(_Reliable, CeleryManager):
    """A task for each job, on any machine that runs ``arraydash worker``."""

    def __init__(self, url: str) -> None:
        self._redis = store.redis(url)
        from celery import Celery

        celery = Celery("arraydash", broker=url, backend=url)
        celery.conf.update(
            task_default_queue=_QUEUE,
            worker_disable_prefetch=True,  # a killed worker takes no waiting job with it
            result_expires=3600,
            broker_connection_retry_on_startup=True,
        )
        CeleryManager.__init__(self, celery)

    def get_or_create_signing_secret(self, generate: Callable[[], bytes]) -> bytes:
        """The stock one lets servers that start together, or an hour apart, disagree."""
        self._redis.set(self.SIGNING_SECRET_KEY, generate(), nx=True)
        return self._redis.get(self.SIGNING_SECRET_KEY)

    def start(self, token: str, *job: Any) -> object:
        waiting = self._redis.llen(_QUEUE)
        if waiting >= slots.MAX_WAITING:
            presence.announce(token, Presence(ended=slots.QUEUE_IS_FULL))
            return None
        queued = Presence(stage=f"Waiting for a worker, place {waiting + 1}")
        if not presence.announce(token, queued, deadline_seconds()):
            return None
        return CeleryManager.call_job_fn(self, *job)

    def is_alive(self, runner: str, token: str) -> bool:
        found = presence.find(token)
        failed = self.handle.AsyncResult(runner).status in ("FAILURE", "REVOKED")
        return found is not None and not found.ended and not failed

    def take_result(self, key: str) -> Any:
        return CeleryManager.get_result(self, key, None)
