"""Spreads work over processes on this machine, and goes on if one of them is lost."""

import math
import multiprocessing
import os
import signal
import threading
from collections import deque
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from multiprocessing import resource_tracker
from multiprocessing.connection import wait
from typing import Any

from ..results import store
from .watch import LOOK_SECONDS, deadline_seconds, memory_mb, too_large

KILLED_TWICE = "The process was killed twice, perhaps for lack of memory. Make the design smaller."

Share = Callable[[int, int], int]
"""Given the cores wanted and those at work, it returns how many may be used. It may wait."""
Work = Callable[[Any], dict[str, Any]]


def lower_priority() -> None:
    """Let sliders come first. On Linux this holds for the calling thread and what it starts."""
    if hasattr(os, "nice"):
        os.nice(max(10 - os.nice(0), 0))


def all_wanted(wanted: int, busy: int) -> int:
    """Allow every core that is wanted. This is the `Share` of a machine with no other jobs."""
    return wanted


def spread(
    work: Work,
    items: Mapping[int, Any],
    cores: int,
    share: Share = all_wanted,
    limit_mb: float = math.inf,
) -> Iterator[tuple[int, dict[str, Any]]]:
    """Yield each item's index and outcome, in the order in which they finish.

    An item whose process is killed gets another. If that is killed too, or passes the limit on
    memory, the item's outcome is an "error".
    """
    left, retried = deque(items), set[int]()
    idle, busy = list[_Worker](), dict[_Worker, int]()
    try:
        while left or busy:
            allowed = share(min(cores, len(left) + len(busy)), len(busy))
            while left and len(busy) < allowed:
                worker, index = idle.pop() if idle else _Worker(work), left.popleft()
                busy[worker] = index
                worker.give(items[index])
            wait([worker.pipe for worker in busy], LOOK_SECONDS)
            for worker in [each for each in busy if each.has_finished(limit_mb)]:
                index, outcome = busy.pop(worker), worker.take(limit_mb)
                if not worker.pipe.closed:
                    idle.append(worker)
                if outcome is None and index not in retried:
                    retried.add(index)
                    left.appendleft(index)
                else:
                    yield index, outcome or {"error": KILLED_TWICE}
    finally:
        for worker in (*idle, *busy):
            worker.end()


@contextmanager
def ignoring_ctrl_c(tracker: Any = resource_tracker) -> Iterator[None]:
    """Keep Ctrl+C from the processes that start in this block, since their parent ends them."""
    if not hasattr(signal, "pthread_sigmask"):
        yield
        return
    tracker.ensure_running()  # whose start would lift the mask
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


class _Worker:
    def __init__(self, work: Work) -> None:
        context = multiprocessing.get_context("spawn")  # a fork can hang in HiGHS or OpenBLAS
        self.pipe, theirs = context.Pipe()
        self._process = context.Process(target=_serve, args=(theirs,), daemon=True)
        with ignoring_ctrl_c():
            self._process.start()
        theirs.close()
        self.give(work)

    def give(self, message: object) -> None:
        with suppress(OSError):  # it is dead, as `take` will find
            self.pipe.send(message)

    def has_finished(self, limit_mb: float) -> bool:
        return self.pipe.poll() or memory_mb(self._process.pid) > limit_mb

    def take(self, limit_mb: float) -> dict[str, Any] | None:
        """Return the outcome of a process that has finished, or None if it was killed."""
        outcome = None
        with suppress(EOFError, OSError):
            if self.pipe.poll():
                return self.pipe.recv()
            outcome = {"error": too_large(limit_mb)}
        self.end()
        return outcome

    def end(self) -> None:
        self._process.kill()
        self._process.join()
        self.pipe.close()


def _serve(pipe: Any) -> None:
    threading.Thread(target=_end_with_parent, daemon=True).start()
    with suppress(EOFError, OSError), store.patiently(deadline_seconds()):
        work = pipe.recv()
        while True:
            pipe.send(work(pipe.recv()))


def _end_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(0)
