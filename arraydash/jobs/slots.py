"""One machine's queue: as many jobs run as it has cores, first come, first served."""

import os
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

import psutil

from ..errors import InputError
from ..results import store
from .watch import whole_setting

CACHE = "jobs"
MAX_WAITING = 32
QUEUE_IS_FULL = f"The server is busy: {MAX_WAITING} jobs are waiting. Run it again in a while."

_Holder = tuple[int, float]
"""A process's id and start time, since ids are reused."""


def cores() -> int:
    usable = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return whole_setting("ARRAYDASH_JOBS", usable or 1)


def started_at(pid: int) -> float | None:
    """When a process started, or None if it has ended."""
    try:
        process = psutil.Process(pid)
        return None if process.status() == psutil.STATUS_ZOMBIE else process.create_time()
    except psutil.Error:
        return None


@contextmanager
def take(waiting: Callable[[int], None], most: int = 1) -> Iterator[int]:
    """Wait for a core, and give the number taken: up to ``most``, if nobody else wants them.

    ``waiting`` hears the place in the queue, from 1. A killed holder's cores come free.
    """
    me = (os.getpid(), started_at(os.getpid()) or 0.0)
    try:
        while True:
            with _line() as line:
                place = _advance(line, me, most)
            if not place:
                yield line[me]
                return
            waiting(place)
            time.sleep(0.05 * min(place, 6))
    finally:
        with _line() as line:
            line.pop(me, None)


def _advance(line: dict[_Holder, int], me: _Holder, most: int) -> int:
    """Join the line, and take cores if it is our turn. Gives the place, or 0 once served."""
    queue = [holder for holder, taken in line.items() if not taken]
    if me not in line:
        if len(queue) >= MAX_WAITING:
            raise InputError(QUEUE_IS_FULL)
        line[me] = 0
        queue.append(me)
    free = cores() - sum(line.values())
    if queue.index(me) >= free:
        return queue.index(me) + 1
    line[me] = max(1, min(most, free - len(queue) + 1))
    return 0


@contextmanager
def _line() -> Iterator[dict[_Holder, int]]:
    """The cores that each living job holds, 0 while it waits, in order of arrival."""
    cache = store.disk(CACHE)
    with cache.transact(retry=True):
        line = {
            (pid, start): taken
            for (pid, start), taken in cache.get("line", {}).items()
            if abs((started_at(pid) or 0) - start) < 2  # start times shift with the clock
        }
        yield line
        cache.set("line", line)
