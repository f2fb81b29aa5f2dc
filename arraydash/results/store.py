"""Where cached bytes live: a private folder on disk, or Redis when machines share the work."""

import logging
import os
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from functools import cache, lru_cache
from pathlib import Path
from typing import Any

import diskcache
import platformdirs

from ..errors import InputError

log = logging.getLogger(__name__)

SIZE_LIMIT_BYTES = 2 * 2**30
REDIS_KEEP_SECONDS = 7 * 24 * 3600
_RESULTS = "results"
_OWN_FOLDER = "arraydash-cache"
_OWN_FILES = (f"{diskcache.core.DBNAME}*", "[0-9a-f][0-9a-f]/[0-9a-f][0-9a-f]/*.val")


def redis_url() -> str | None:
    return os.environ.get("ARRAYDASH_REDIS_URL") or None


def get(key: str) -> bytes | None:
    """The bytes under this key. A store that cannot be read holds nothing."""
    with _forgiving("read"):
        if url := redis_url():
            return redis(url).get(f"arraydash:{key}")
        return disk(_RESULTS).get(key)
    return None


def put(key: str, data: bytes, seconds: int | None = None) -> bool:
    """Keep the bytes, for ``seconds`` or until their room is needed; say whether that worked."""
    with _forgiving("written"):
        if url := redis_url():
            return bool(redis(url).set(f"arraydash:{key}", data, ex=seconds or REDIS_KEEP_SECONDS))
        return bool(disk(_RESULTS).set(key, data, expire=seconds))
    return False


@cache
def redis(url: str) -> Any:
    try:
        from redis import Redis
    except ImportError:
        raise InputError("ARRAYDASH_REDIS_URL needs arraydash's extra [celery].") from None
    return Redis.from_url(url, socket_connect_timeout=2, socket_timeout=10)


def cache_folder() -> Path:
    """Our own folder inside the one that the user named, which may hold their files too.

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
    """One of the caches in the folder, opened anew if someone has deleted or replaced it."""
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
    options = {"size_limit": SIZE_LIMIT_BYTES, "timeout": 10, "sqlite_mmap_size": 0}
    try:
        return diskcache.Cache(folder, **options)
    except sqlite3.OperationalError:
        raise
    except sqlite3.DatabaseError:
        _discard(folder)
        return diskcache.Cache(folder, **options)


def _discard(folder: Path) -> None:
    """Only the files that diskcache writes, whatever else has found its way there."""
    log.warning("The cache was damaged and has been emptied.")
    for path in [path for pattern in _OWN_FILES for path in folder.glob(pattern)]:
        with suppress(OSError):
            path.unlink()
    _opened.cache_clear()


@contextmanager
def _forgiving(verb: str) -> Iterator[None]:
    """A cache only saves time, so its faults are logged and then passed over."""
    try:
        yield
    except InputError:
        raise
    except Exception as error:  # disk, SQLite, Redis or a damaged pickle
        log.warning("The cache cannot be %s: %s", verb, error)
        if isinstance(error, sqlite3.DatabaseError):
            _opened.cache_clear()
            with suppress(OSError):
                discard_if_damaged(_RESULTS)
