"""Queues one machine's jobs: as many run as it has cores, first come, first served.

Cores are dealt along the line one at a time, so a sweep gets only what no job wants, and sweeps
share that evenly. If there are more jobs than cores, a sweep goes to the back after each turn.
"""

import os
import socket
import time
from collections.abc import Callable
from typing import NamedTuple, Self

from ..errors import InputError
from ..results import store
from .job_status import Process, is_alive, this_process
from .watch import whole_setting

MAX_WAITING = 32
QUEUE_IS_FULL = f"The server is busy: {MAX_WAITING} jobs are waiting. Run it again in a while."
FILES_AT_ONCE = 4
_TURN_SECONDS = 1.0


class Claim(NamedTuple):
    """The number of cores that a process holds, and the number that it wants."""

    taken: int
    wanted: int


Line = dict[Process, Claim]
"""A queue holds the processes' claims in the order of their arrival."""


def cores() -> int:
    """Return how many jobs may run at once: ARRAYDASH_JOBS, or else the number of cores."""
    usable = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return whole_setting("ARRAYDASH_JOBS", usable or 1)


class WorkerSlot:
    """This process's place in a queue. The cores of a process that is killed come free.

    Reading and exporting files have queues of their own, or they would wait for long searches.
    """

    def __init__(self, line: str = "cores") -> None:
        self._key = f"line:{socket.gethostname()}:{line}"
        self._size = cores() if line == "cores" else FILES_AT_ONCE
        self._me = this_process()
        self._has_joined = False
        self._served_at: float | None = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        with store.patiently(0):  # at worst the slot is free when the process ends
            if self._has_joined:
                store.update(self._key, lambda line: _living(line, but=self._me))

    def take(self, waiting: Callable[[int], None], wanted: int = 1, busy: int = 0) -> int:
        """Wait for a core, and return how many may be used now. ``busy`` of them are at work.

        ``waiting`` is called with the place in the queue, counted from 1.
        """
        while not (taken := (line := self.ask(wanted, busy))[self._me].taken):
            self._served_at = None
            queue = [holder for holder, claim in line.items() if claim.wanted and not claim.taken]
            waiting(place := queue.index(self._me) + 1)
            time.sleep(0.05 * min(place, 6))
        self._served_at = self._served_at or time.monotonic()
        return min(taken, _shares(line, self._size)[self._me]) if busy else taken

    def ask(self, wanted: int, busy: int = 0) -> Line:
        """Join the queue, and return it. The store's lock is taken only if the queue changes."""
        served_at = self._served_at or time.monotonic()
        gives_way = not busy and time.monotonic() - served_at > _TURN_SECONDS

        def advanced(line: Line | None) -> Line:
            return advance(_living(line), self._me, Claim(busy, wanted), self._size, gives_way)

        line = _living(store.load(self._key, store.JOBS))
        if not self._has_joined and sum(not claim.taken for claim in line.values()) >= MAX_WAITING:
            raise InputError(QUEUE_IS_FULL)
        self._has_joined = True
        after = advanced(line)
        if list(after.items()) == list(line.items()):
            return after
        return store.update(self._key, advanced) or after


def advance(line: Line, me: Process, least: Claim, size: int, gives_way: bool = False) -> Line:
    """Return the queue once ``me`` has its share of the free cores, and no fewer than it uses."""
    line = line | {me: least}
    shares = _shares(line, size)
    if gives_way and any(c.wanted and not (c.taken or shares[each]) for each, c in line.items()):
        line[me] = line.pop(me)
        shares = _shares(line, size)
    free = size - sum(claim.taken for holder, claim in line.items() if holder != me)
    return line | {me: Claim(max(least.taken, min(shares[me], free)), least.wanted)}


def _shares(line: Line, size: int) -> dict[Process, int]:
    dealt = [each for turn in range(size) for each, claim in line.items() if claim.wanted > turn]
    return {holder: dealt[:size].count(holder) for holder in line}


def _living(line: Line | None, but: Process | None = None) -> Line:
    return {each: claim for each, claim in (line or {}).items() if each != but and is_alive(each)}
