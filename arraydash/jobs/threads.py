"""Shares out a web worker's threads, so that requests which only wait never take the last."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager

from ..errors import InputError

THREADS = 48
"""Each web worker has this many. The quotas leave eight to sliders and other quick requests."""


class Quota:
    """The threads that one kind of waiting request may hold."""

    def __init__(self, count: int, doing: str) -> None:
        self.count = count
        self._free = threading.BoundedSemaphore(count)
        self._refusal = f"The server is busy: it is {doing} already. Try again in a moment."

    @contextmanager
    def held(self) -> Iterator[None]:
        """Count this thread against the quota, or raise `InputError` if that is used up."""
        if not self._free.acquire(blocking=False):
            raise InputError(self._refusal)
        try:
            yield
        finally:
            self._free.release()


EXPORTS = Quota(16, "making 16 exports")
STARTS = Quota(16, "starting 16 jobs")
POLLS = Quota(8, "waiting for 8 jobs")
