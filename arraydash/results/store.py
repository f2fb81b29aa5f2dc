"""Where cached bytes live: a private folder on disk, or Redis when machines share the work."""

import logging
import os
import pickle
import sqlite3
import time
import zlib
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager, suppress
from contextvars import ContextVar
from functools import cache, lru_cache
from pathlib import Path
from typing import Any, TypeVar

import diskcache
import platformdirs

from ..errors import InputError

log = logging.getLogger(__name__)

SIZE_LIMIT_BYTES = 2 * 2**30
REDIS_KEEP_SECONDS = 7 * 24 * 3600
RESULTS, JOBS = "results", "jobs"
"""On disk each namespace has its own database, so that a job's many writes hold up no slider."""
_LOCK_SECONDS = 2
_LARGE_BYTES = 10_000
_PATIENT_UNTIL = ContextVar("patient_until", default=0.0)
_Found = TypeVar("_Found")
_OWN_FOLDER = "arraydash-cache"
_OWN_FILES = (f"{diskcache.core.DBNAME}*", "[0-9a-f][0-9a-f]/[0-9a-f][0-9a-f]/*.val")


def redis_url() -> str | None:
    """Return the address of the Redis server, or None if the store is on disk."""
    return os.environ.get("ARRAYDASH_REDIS_URL") or None


def get(key: str, namespace: str = RESULTS) -> bytes | None:
    """Return the bytes under this key, or None. A store that cannot be read holds nothing."""
    return _attempt(namespace, lambda held: held.get(_named(key)))


def put(key: str, data: bytes, seconds: int | None = None, namespace: str = RESULTS) -> bool:
    """Keep the bytes, for ``seconds`` or until their room is needed; say whether that worked."""
    seconds = seconds or (REDIS_KEEP_SECONDS if redis_url() else None)
    is_kept = bool(_attempt(namespace, lambda held: held.set(_named(key), data, seconds)))
    if len(data) > _LARGE_BYTES and not redis_url():
        # diskcache drops ten entries at most for each new one, however small those are.
        _attempt(namespace, lambda held: held.volume() > held.size_limit and held.cull())
    return is_kept


def delete(key: str, namespace: str = RESULTS) -> None:
    """Remove whatever is kept under this key."""
    _attempt(namespace, lambda held: held.delete(_named(key)))


def load(key: str, namespace: str = RESULTS) -> Any:
    """Return the value that `dump` kept, or None. A damaged entry counts as missing."""
    return _unpacked(get(key, namespace))


def dump(key: str, value: object, seconds: int | None = None, namespace: str = RESULTS) -> bool:
    """Keep a Python value with a checksum, as `put` keeps bytes."""
    return put(key, _packed(value), seconds, namespace)


def update(key: str, change: Callable[[Any], _Found], seconds: int | None = None) -> _Found | None:
    """Change a value in the jobs' namespace with nobody else writing between, and return it."""
    name = _named(key)

    def on_disk(held: diskcache.Cache) -> _Found:
        with held.transact():
            held.set(name, _packed(value := change(_unpacked(held.get(name)))), seconds)
        return value

    def in_redis(pipe: Any) -> _Found:
        value = change(_unpacked(pipe.get(name)))
        pipe.multi()
        pipe.set(name, _packed(value), seconds)
        return value

    if redis_url():
        return _attempt(JOBS, lambda r: r.transaction(in_redis, name, value_from_callable=True))
    return _attempt(JOBS, on_disk)


def is_away() -> bool:
    """Return whether the store is in a Redis that does not answer."""
    with patiently(0):
        return bool(redis_url()) and not _attempt(JOBS, lambda held: held.ping())


@contextmanager
def patiently(seconds: float) -> Iterator[None]:
    """Make this thread wait out a busy lock or an absent Redis, for up to this many seconds."""
    token = _PATIENT_UNTIL.set(time.monotonic() + seconds)
    try:
        yield
    finally:
        _PATIENT_UNTIL.reset(token)


def close() -> None:
    """Close the databases before a fork, which an SQLite connection must not cross."""
    for namespace in () if redis_url() else (RESULTS, JOBS):
        _attempt(namespace, lambda held: held.close())


@cache
def redis(url: str) -> Any:
    """Return the client of the Redis server at this address."""
    try:
        from redis import Redis
    except ImportError:
        raise InputError("ARRAYDASH_REDIS_URL needs arraydash's extra [celery].") from None
    return Redis.from_url(url, socket_connect_timeout=2, socket_timeout=10)


def cache_folder() -> Path:
    """Return our own folder inside the one that the user named, which may hold their files too.

    What it holds is unpickled, so nobody else may write there.
    """
    named = Path(os.environ.get("ARRAYDASH_CACHE_DIR") or platformdirs.user_cache_dir("arraydash"))
    folder = named / _OWN_FOLDER
    folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    status = folder.lstat()
    if folder.is_symlink() or (hasattr(os, "getuid") and status.st_uid != os.getuid()):
        raise InputError(
            f"{_OWN_FOLDER} in the cache folder is a link, or belongs to another user. "
            "Set ARRAYDASH_CACHE_DIR to a folder of your own."
        )
    if hasattr(os, "getuid") and status.st_mode & 0o077:
        folder.chmod(0o700)
    return folder


def disk(name: str) -> diskcache.Cache:
    """Return one of the caches in the folder, opened anew if it has been deleted or replaced."""
    folder = cache_folder() / name
    if not (folder / diskcache.core.DBNAME).exists():
        _open(folder).close()
    return _opened(folder, (folder / diskcache.core.DBNAME).stat().st_ino)


def discard_if_damaged(name: str) -> None:
    """Check a cache's database, and delete the cache if that is damaged."""
    folder = cache_folder() / name
    try:
        with closing(sqlite3.connect(folder / diskcache.core.DBNAME, timeout=10)) as database:
            if database.execute("PRAGMA quick_check(1)").fetchone() == ("ok",):
                return
    except sqlite3.OperationalError:
        return  # missing, locked, full or read-only: the data may be sound
    except sqlite3.DatabaseError:
        pass
    _discard(folder)


@lru_cache(maxsize=8)
def _opened(folder: Path, inode: int) -> diskcache.Cache:
    return _open(folder)


def _open(folder: Path) -> diskcache.Cache:
    # Without mmap, a file cut short under a running server is an error and not a crash.
    options = {"size_limit": SIZE_LIMIT_BYTES, "timeout": _LOCK_SECONDS, "sqlite_mmap_size": 0}
    try:
        return diskcache.Cache(folder, **options)
    except sqlite3.OperationalError:
        raise
    except sqlite3.DatabaseError:
        _discard(folder)
        return diskcache.Cache(folder, **options)


def _discard(folder: Path) -> None:
    """Delete the files that diskcache writes, and none that have otherwise found their
    way there.
    """
    log.warning("The cache was damaged and has been emptied.")
    for path in [path for pattern in _OWN_FILES for path in folder.glob(pattern)]:
        with suppress(OSError):
            path.unlink()
    _opened.cache_clear()


def _attempt(namespace: str, use: Callable[[Any], _Found]) -> _Found | None:
    """Use the store, and return None on a fault, which is logged: a cache only saves time.

    One that was damaged, or deleted under our hands, is made anew and tried once more.
    """
    is_renewed = False
    while True:
        try:
            return use(redis(url) if (url := redis_url()) else disk(namespace))
        except InputError:
            raise
        except Exception as error:  # disk, SQLite, Redis or a damaged pickle
            if _will_pass(error) and time.monotonic() < _PATIENT_UNTIL.get():
                time.sleep(0.2)
            elif is_renewed or _will_pass(error) or redis_url():
                log.warning("The cache cannot be used: %s", str(error) or "it is locked")
                return None
            else:
                is_renewed = True
                _opened.cache_clear()
                with suppress(OSError):
                    discard_if_damaged(namespace)


def _will_pass(error: Exception) -> bool:
    if redis_url():
        from redis import ConnectionError, TimeoutError

        return isinstance(error, ConnectionError | TimeoutError)
    return isinstance(error, diskcache.Timeout) or "database is locked" in str(error)


def _named(key: str) -> str:
    return f"arraydash:{key}" if redis_url() else key


def _packed(value: object) -> bytes:
    data = pickle.dumps(value, pickle.HIGHEST_PROTOCOL)
    return zlib.crc32(data).to_bytes(4) + data


def _unpacked(entry: bytes | None) -> Any:
    if not isinstance(entry, bytes) or entry[:4] != zlib.crc32(memoryview(entry)[4:]).to_bytes(4):
        return None
    try:
        return pickle.loads(memoryview(entry)[4:])
    except (pickle.UnpicklingError, AttributeError, EOFError, ImportError, TypeError):
        return None  # written with other versions of numpy or pydantic
