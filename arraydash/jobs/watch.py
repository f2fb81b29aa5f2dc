"""Keeps a job to its deadline, and ends it when it is cancelled or its server has gone."""

import os
import threading
import time
from collections.abc import Callable
from typing import Self

from ..errors import InputError
from . import presence
from .presence import Presence

_LOOK_SECONDS = 0.2
_BEAT_SECONDS = 1.0
_GRACE_SECONDS = 1.0
_REMEMBERED_SECONDS = 24 * 3600


def deadline_seconds() -> int:
    return whole_setting("ARRAYDASH_JOB_SECONDS", 1800)


def whole_setting(name: str, default: int) -> int:
    text = os.environ.get(name) or str(default)
    if not text.isdecimal() or int(text) < 1:
        raise InputError(f"{name} must be a whole number above 0.")
    return int(text)


class Watch:
    """A thread beside the job. A job told to stop raises at its next `report`.

    One that is deep in a solver, and does not report within a second, loses its process.
    """

    def __init__(self, token: str, server_is_up: Callable[[], bool] = lambda: True) -> None:
        self._token = token
        self._server_is_up = server_is_up
        self._presence = Presence()
        self._ended: str | None = None
        self._finished = threading.Event()
        self._thread = threading.Thread(target=self._watch, daemon=True)
        self.restart_clock()

    def __enter__(self) -> Self:
        self._thread.start()
        return self

    def __exit__(self, kind: object, error: BaseException | None, trace: object) -> None:
        self._finished.set()
        self._thread.join()
        if error is None or isinstance(error, InputError):
            last = Presence(1, "Finishing", done=error is None, ended=str(error) if error else None)
            presence.announce(self._token, last, _REMEMBERED_SECONDS)

    def restart_clock(self) -> None:
        """Waiting in the queue and running each get the whole deadline."""
        self._deadline = time.monotonic() + deadline_seconds()

    def report(self, fraction: float, stage: str) -> None:
        if self._ended:
            raise InputError(self._ended)
        self._presence = Presence(float(fraction), stage)

    def _watch(self) -> None:
        next_beat = 0.0
        while not (ended := self._reason_to_stop()):
            if time.monotonic() >= next_beat:
                presence.announce(self._token, self._presence)
                next_beat = time.monotonic() + _BEAT_SECONDS
            if self._finished.wait(_LOOK_SECONDS):
                return
        self._ended = ended
        presence.announce(self._token, Presence(ended=ended), _REMEMBERED_SECONDS)
        if not self._finished.wait(_GRACE_SECONDS):
            os._exit(1)

    def _reason_to_stop(self) -> str | None:
        if presence.must_stop(self._token):
            return "Cancelled."
        if not self._server_is_up():
            return "The server was restarted while the job ran. Run it again."
        if time.monotonic() > self._deadline:
            return (
                f"The job was stopped at its deadline of {deadline_seconds()} s. Make the problem "
                "smaller, use the command line, or raise ARRAYDASH_JOB_SECONDS on the server."
            )
        return None
