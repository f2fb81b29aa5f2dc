"""What any process can know of a job, by the token that its page gave it.

A job renews its entry in the store every second. So a page that was reloaded can still follow
and cancel it, and a job on a machine that died is seen to be gone.
"""

import json
from dataclasses import asdict, dataclass

from ..results import store

SILENCE_SECONDS = 15


@dataclass(frozen=True)
class Presence:
    fraction: float = 0.0
    stage: str = "Starting"
    done: bool = False
    ended: str | None = None
    """Why it stopped early, if it did."""


def announce(token: str, presence: Presence, seconds: int = SILENCE_SECONDS) -> bool:
    return store.put(f"job:{token}", json.dumps(asdict(presence)).encode(), seconds)


def find(token: str) -> Presence | None:
    entry = store.get(f"job:{token}")
    return Presence(**json.loads(entry)) if entry else None


def ask_to_stop(token: str) -> None:
    store.put(f"stop:{token}", b"stop", 3600)


def must_stop(token: str) -> bool:
    return store.get(f"stop:{token}") is not None
