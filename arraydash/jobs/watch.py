"""Keeps a job to its deadline and its memory, and ends it when it is cancelled or orphaned."""

import os
import threading
import time
from collections.abc import Callable, Mapping
from contextlib import ExitStack
from dataclasses import replace
from typing import Any, Self

import psutil

from ..errors import InputError
from ..results import store
from . import job_status
from .job_status import JobStatus

LOOK_SECONDS = 0.1
_HEARTBEAT_SECONDS = 1.0
_GRACE_SECONDS = 1.0
_FINAL_STATUS_SECONDS = 30


def deadline_seconds() -> int:
    """Return the time for which a job may wait, and then the time for which it may run."""
    return whole_setting("ARRAYDASH_JOB_SECONDS", 1800)


def memory_limit_mb() -> int:
    """Return the memory that a job may hold, in MB."""
    return whole_setting("ARRAYDASH_JOB_MB", 4000)


def whole_setting(name: str, default: int) -> int:
    """Return the positive whole number in an environment variable, or else the default."""
    text = os.environ.get(name) or str(default)
    if not text.isdecimal() or int(text) < 1:
        raise InputError(f"{name} must be a whole number above 0.")
    return int(text)


def memory_mb(pid: int | None) -> float:
    """Return the RAM that a process holds, in MB.

    A limit on its address space would count much that is never used.
    """
    try:
        return psutil.Process(pid).memory_info().rss / 1e6
    except psutil.Error:
        return 0.0


def too_large(limit_mb: float) -> str:
    """Return the message for a job that has passed its memory limit."""
    return _stopped_at(f"memory limit of {limit_mb:.0f} MB", "ARRAYDASH_JOB_MB")


def never_started() -> str:
    """Return the message for a job whose deadline passed while it was still in the queue."""
    cause = "no worker took it" if store.redis_url() else "no core came free"
    remedy = "Start `arraydash worker`, or run" if store.redis_url() else "Run"
    return (
        f"The job waited until its deadline of {deadline_seconds()} s, and {cause}. "
        f"{remedy} it again later."
    )


def _stopped_at(limit: str, setting: str) -> str:
    return (
        f"The job was stopped at its {limit}. Make the problem smaller, use the command line, "
        f"or raise {setting} on the server."
    )


class Watch:
    """A thread that watches a job. A job that is told to stop raises at its next `report`.

    A job that is deep in a solver, and does not report within a second, loses its process.
    Meanwhile the job waits for a busy store, so that no lock costs it its work.
    """

    def __init__(self, token: str, server_is_up: Callable[[], bool] = lambda: True) -> None:
        self._token = token
        self._server_is_up = server_is_up
        self._status = JobStatus(process=None if store.redis_url() else job_status.this_process())
        self._ended: str | None = None
        self._is_too_large = False
        self._deadline = time.monotonic() + deadline_seconds()
        self.began: float | None = None
        self._finished = threading.Event()
        self._thread = threading.Thread(target=self._watch, daemon=True)
        self._patience = ExitStack()

    def __enter__(self) -> Self:
        self._patience.enter_context(store.patiently(2 * deadline_seconds()))
        self._thread.start()
        return self

    def __exit__(self, *error: object) -> None:
        self._finished.set()
        self._thread.join()
        self._patience.close()

    def begin(self) -> None:
        """Start the job's clock. Waiting in the queue and running each get the whole deadline."""
        self.began = time.monotonic()
        self._deadline = self.began + deadline_seconds()

    def report(self, fraction: float, stage: str) -> None:
        """Note the job's progress, or raise `InputError` if the job must stop."""
        if self._ended:
            raise InputError(self._ended)
        self._status = replace(self._status, fraction=float(fraction), stage=stage)

    def finish(self, answer: Mapping[str, Any]) -> None:
        """Store the answer and then the end, so that whoever sees the end finds the answer."""
        job_status.leave_answer(self._token, answer)
        self._finished.set()
        self._thread.join()
        ended = self._ended or answer.get("error")
        job_status.announce(self._token, JobStatus(1, "Finishing", done=not ended, ended=ended))

    def _watch(self) -> None:
        next_heartbeat = 0.0
        while not (ended := self._reason_to_stop()):
            if time.monotonic() >= next_heartbeat:
                seconds = None if self.began is None else time.monotonic() - self.began
                job_status.announce(self._token, replace(self._status, seconds=seconds))
                next_heartbeat = time.monotonic() + _HEARTBEAT_SECONDS
            if self._finished.wait(LOOK_SECONDS):
                return
        self._ended = ended
        with store.patiently(_FINAL_STATUS_SECONDS):
            job_status.announce(self._token, JobStatus(ended=ended))
        if self._is_too_large or not self._finished.wait(_GRACE_SECONDS):
            os._exit(0)  # its end is in the store, so a pool need not log a fault

    def _reason_to_stop(self) -> str | None:
        self._is_too_large = memory_mb(os.getpid()) > memory_limit_mb()
        if self._is_too_large:
            return too_large(memory_limit_mb())
        if job_status.must_stop(self._token):
            return job_status.CANCELLED
        if not self._server_is_up():
            return job_status.RESTARTED
        if time.monotonic() < self._deadline:
            return None
        if self.began is None:
            return never_started()
        return _stopped_at(f"deadline of {deadline_seconds()} s", "ARRAYDASH_JOB_SECONDS")
