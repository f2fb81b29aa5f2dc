"""A large file is parsed once, for all the choices that follow, if its reader has a cache."""

import hashlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, Protocol, TypeVar

_Parsed = TypeVar("_Parsed")


class ParseCache(Protocol):
    def load(self, key: str) -> Any:
        """A copy of what was dumped, or None."""

    def dump(self, key: str, value: object) -> None: ...

    def report(self, fraction: float, stage: str) -> None:
        """It may raise, to stop the reading."""


_CACHE: ContextVar[ParseCache | None] = ContextVar("parse cache", default=None)


@contextmanager
def cached_in(cache: ParseCache) -> Iterator[None]:
    token = _CACHE.set(cache)
    try:
        yield
    finally:
        _CACHE.reset(token)


def once(parse: Callable[[], _Parsed], data: bytes, *given: object) -> _Parsed:
    """What ``parse`` makes of the data. ``given`` is all else that this depends on."""
    if (cache := _CACHE.get()) is None:
        return parse()
    key = hashlib.sha256(hashlib.sha256(data).digest() + repr(given).encode()).hexdigest()
    if (found := cache.load(key)) is None:
        cache.dump(key, found := parse())
    return found


def report(fraction: float, stage: str) -> None:
    if cache := _CACHE.get():
        cache.report(fraction, stage)
