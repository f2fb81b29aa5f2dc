"""A large file is parsed once, for all the choices that follow, if its reader has a cache."""

import hashlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, Protocol, TypeVar

_Parsed = TypeVar("_Parsed")


class ParseCache(Protocol):
    """A place to keep parsed files, which also listens to the progress of a reading."""

    def load(self, key: str) -> Any:
        """Return a copy of what was dumped under this key, or None."""

    def dump(self, key: str, value: object) -> None:
        """Keep the value under this key."""

    def report(self, fraction: float, stage: str) -> None:
        """Hear how far the reading has got. This may raise, to stop the reading."""


_CACHE: ContextVar[ParseCache | None] = ContextVar("parse cache", default=None)


@contextmanager
def cached_in(cache: ParseCache) -> Iterator[None]:
    """Keep whatever is parsed inside this context in the cache."""
    token = _CACHE.set(cache)
    try:
        yield
    finally:
        _CACHE.reset(token)


def once(parse: Callable[[], _Parsed], data: bytes, *given: object) -> _Parsed:
    """Return ``parse()``, from the cache if it can. ``given`` is all else that this depends on."""
    if (cache := _CACHE.get()) is None:
        return parse()
    key = hashlib.sha256(hashlib.sha256(data).digest() + repr(given).encode()).hexdigest()
    if (found := cache.load(key)) is None:
        cache.dump(key, found := parse())
    return found


def report(fraction: float, stage: str) -> None:
    """Tell the current cache's listener, if there is one, how far the reading has got."""
    if cache := _CACHE.get():
        cache.report(fraction, stage)
