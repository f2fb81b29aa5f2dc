"""What any process can know of a job, by the token that its page gave it.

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
CANCELLED = "Cancelled."
KILLED = "The job stopped unexpectedly: its process was killed. Run it again."
RESTARTED = "The server was restarted while the job ran. Run it again."
_ANSWER_SECONDS = 3600

Process = tuple[int, float]
"""An id and a start time, since ids are reused."""


@dataclass(frozen=True)
class JobStatus:
    fraction: float = 0.0
    stage: str = "Starting"
    done: bool = False
    ended: str | None = None
    """Why it stopped early, if it did."""
    process: Process | None = None
    """Where all jobs are on one machine. Its life then counts, and not the entry's age."""
    is_held_up: bool = False
    """Whether it waits for a worker or for Redis, and so cannot report on itself."""
    cannot_start: bool = False
    """Whether it ended before it began, for a reason that would end a second try too."""

    @property
    def is_over(self) -> bool:
        return self.done or self.ended is not None


def of_other_build(build: str) -> JobStatus | None:
    """The end of a job from a server of this build, unless this process is of the same one.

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
    lasts = REMEMBERED_SECONDS if status.is_over or status.process else seconds
    return store.dump(f"job:{token}", status, lasts, JOBS)


def find(token: str) -> JobStatus | None:
    found: JobStatus | None = store.load(f"job:{token}", JOBS)
    if found is None or found.process is None or is_alive(found.process):
        return found
    last = store.load(f"job:{token}", JOBS)  # it may have ended well between the two looks
    return JobStatus(ended=KILLED) if last and not last.is_over else last


def ask_to_stop(token: str) -> None:
    with store.patiently(20):
        store.put(f"stop:{token}", b"stop", 3600, JOBS)


def must_stop(token: str) -> bool:
    return store.get(f"stop:{token}", JOBS) is not None


def leave_step(token: str, step: object) -> None:
    """For the page's next poll. If the store is busy it is dropped: another will follow."""
    with store.patiently(0):
        store.dump(f"step:{token}", step, _ANSWER_SECONDS, JOBS)


def take_step(token: str) -> Any:
    if step := store.load(f"step:{token}", JOBS):
        store.delete(f"step:{token}", JOBS)
    return step


def leave_answer(token: str, answer: object) -> None:
    store.dump(f"answer:{token}", answer, _ANSWER_SECONDS, JOBS)


def answer(token: str) -> Any:
    return store.load(f"answer:{token}", JOBS)


def claim(work: str, token: str) -> JobStatus | None:
    """Take on the work of this name; or, if a living job has it, say how that one stands."""
    key = f"claim:{work}"
    holder = store.load(key, JOBS)
    if holder not in (None, token) and (found := find(holder)) and not found.is_over:
        return found
    winner = store.update(
        key, lambda now: token if now in (holder, None) else now, REMEMBERED_SECONDS
    )
    return None if winner in (token, None) else JobStatus()


def this_process() -> Process:
    return os.getpid(), started_at(os.getpid()) or 0.0


def is_alive(process: Process) -> bool:
    pid, start = process
    return abs((started_at(pid) or 0) - start) < 2  # start times shift with the clock


def started_at(pid: int) -> float | None:
    """When a process started, or None if it has ended."""
    try:
        process = psutil.Process(pid)
        return None if process.status() == psutil.STATUS_ZOMBIE else process.create_time()
    except psutil.Error:
        return None
