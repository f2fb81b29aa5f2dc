"""Keeps each job's status where any process can find it, under the token that its page chose.

A job renews its entry in the store every second. So a page that was reloaded can still follow
and cancel it, and a job on a machine that died is seen to be gone.
"""

import os
from dataclasses import dataclass
from typing import Any

import psutil

from ..results import store
from ..results.cache import build_id
from ..results.store import JOBS

SILENCE_SECONDS = 15
REMEMBERED_SECONDS = 24 * 3600
CANCELLED = "The job was cancelled."
KILLED = "The job stopped unexpectedly: its process was killed. Run it again."
RESTARTED = "The server was restarted while the job ran. Run it again."
_ANSWER_SECONDS = 3600

Process = tuple[int, float]
"""A process is known by its id and its start time, since ids are reused."""


@dataclass(frozen=True)
class JobStatus:
    """A job's progress, or how it ended."""

    fraction: float = 0.0
    stage: str = "Starting"
    done: bool = False
    ended: str | None = None
    """The reason why the job stopped early, if it did."""
    process: Process | None = None
    """The job's process, if all jobs are on one machine. The job then lives as long as it."""
    seconds: float | None = None
    """The time that the job has worked for. It is None while the job waits in the queue."""
    was_killed: bool = False
    """Whether the job's process died before the job could say why."""
    is_held_up: bool = False
    """Whether the job waits for a worker or for Redis, and so cannot report on itself."""
    cannot_start: bool = False
    """Whether the job ended before it began, for a reason that would end a second try too."""

    @property
    def is_over(self) -> bool:
        return self.done or self.ended is not None


def of_other_build(build: str) -> JobStatus | None:
    """Return the refusal of a job from a server of another build, or None for this build.

    Results are stored under their build, so that server would never find what was solved here.
    """
    if build == build_id():
        return None
    return JobStatus(
        ended=f"The job was refused: its worker runs arraydash {build_id()}, but the server runs "
        f"{build or 'an earlier release'}. Install one version everywhere, and restart both.",
        cannot_start=True,
    )


def announce(token: str, status: JobStatus, seconds: int = SILENCE_SECONDS) -> bool:
    """Store a job's status, and say whether that worked.

    The status of a running job on a worker expires after ``seconds``, unless it is renewed.
    """
    lasts = REMEMBERED_SECONDS if status.is_over or status.process else seconds
    return store.dump(f"job:{token}", status, lasts, JOBS)


def find(token: str) -> JobStatus | None:
    """Return a job's status, or None if the store knows of no such job."""
    found: JobStatus | None = store.load(f"job:{token}", JOBS)
    if found is None or found.process is None or is_alive(found.process):
        return found
    last = store.load(f"job:{token}", JOBS)  # it may have ended well between the two looks
    return JobStatus(ended=KILLED, was_killed=True) if last and not last.is_over else last


def ask_to_stop(token: str) -> None:
    """Leave a request to stop, which the job's `Watch` finds within a tenth of a second."""
    with store.patiently(20):
        store.put(f"stop:{token}", b"stop", 3600, JOBS)


def must_stop(token: str) -> bool:
    """Say whether this job has been asked to stop."""
    return store.get(f"stop:{token}", JOBS) is not None


def leave_step(token: str, step: object) -> None:
    """Store a step for the page's next poll. A busy store drops it, since another will follow."""
    with store.patiently(0):
        store.dump(f"step:{token}", step, _ANSWER_SECONDS, JOBS)


def take_step(token: str) -> Any:
    """Return a job's latest step and remove it, or return None if there is no new one."""
    if step := store.load(f"step:{token}", JOBS):
        store.delete(f"step:{token}", JOBS)
    return step


def leave_answer(token: str, answer: object) -> None:
    """Store a job's answer for its page."""
    store.dump(f"answer:{token}", answer, _ANSWER_SECONDS, JOBS)


def answer(token: str) -> Any:
    """Return a job's answer, or None if it has not ended."""
    return store.load(f"answer:{token}", JOBS)


def claim(work: str, token: str) -> JobStatus | None:
    """Take on the named work and return None, or return the status of the job that has it."""
    key = f"claim:{work}"
    holder = store.load(key, JOBS)
    if holder not in (None, token) and (found := find(holder)) and not found.is_over:
        return found
    winner = store.update(
        key, lambda now: token if now in (holder, None) else now, REMEMBERED_SECONDS
    )
    return None if winner in (token, None) else JobStatus()


def this_process() -> Process:
    """Return the id and the start time of the calling process."""
    return os.getpid(), started_at(os.getpid()) or 0.0


def is_alive(process: Process) -> bool:
    """Say whether this very process is still running."""
    pid, start = process
    return abs((started_at(pid) or 0) - start) < 2  # start times shift with the clock


def started_at(pid: int) -> float | None:
    """Return the time at which a process started, or None if it has ended."""
    try:
        process = psutil.Process(pid)
        return None if process.status() == psutil.STATUS_ZOMBIE else process.create_time()
    except psutil.Error:
        return None
