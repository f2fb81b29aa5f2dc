"""A large file is parsed once, for all the choices that follow, if its reader has a keeper."""

import hashlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, Protocol, TypeVar

_Parsed = TypeVar("_Parsed")


class Keeper(Protocol):
    def load(self, key: str) -> Any:
        """A copy of what was dumped, or None."""

    def dump(self, key: str, value: object) -> None: ...

    def report(self, fraction: float, stage: str) -> None:
        """It may raise, to stop the reading."""


_KEEPER: ContextVar[Keeper | None] = ContextVar("keeper", default=None)


@contextmanager
def kept_by(keeper: Keeper) -> Iterator[None]:
    token = _KEEPER.set(keeper)
    try:
        yield
    finally:
        _KEEPER.reset(token)


def once(parse: Callable[[], _Parsed], data: bytes, *given: object) -> _Parsed:
    """What ``parse`` makes of the data. ``given`` is all else that this depends on."""
    if (keeper := _KEEPER.get()) is None:
        return parse()
    key = hashlib.sha256(hashlib.sha256(data).digest() + repr(given).encode()).hexdigest()
    if (found := keeper.load(key)) is None:
        keeper.dump(key, found := parse())
    return found


def report(fraction: float, stage: str) -> None:
    if keeper := _KEEPER.get():
        keeper.report(fraction, stage)
