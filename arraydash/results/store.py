"""Where cached bytes live: a private folder on disk."""

import logging
import os
import sqlite3
from functools import cache
from pathlib import Path

import diskcache
import platformdirs

from ..errors import InputError

log = logging.getLogger(__name__)

SIZE_LIMIT_BYTES = 2 * 2**30
FAULTS = (OSError, sqlite3.Error, diskcache.Timeout)


def cache_folder() -> Path:
    """This user's cache folder. What it holds is unpickled, so nobody else may write there."""
    folder = Path(os.environ.get("ARRAYDASH_CACHE_DIR") or platformdirs.user_cache_dir("arraydash"))
    folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    if hasattr(os, "getuid"):
        if folder.stat().st_uid != os.getuid():
            raise InputError(
                "The cache folder belongs to another user. "
                "Set ARRAYDASH_CACHE_DIR to a folder of your own."
            )
        folder.chmod(0o700)
    return folder


def open_cache(folder: Path) -> diskcache.Cache:
    """A diskcache in this folder, started afresh if its database is damaged."""
    try:
        return diskcache.Cache(folder, size_limit=SIZE_LIMIT_BYTES, timeout=10)
    except sqlite3.OperationalError:
        raise  # locked, full or read-only: the data may be sound
    except sqlite3.DatabaseError:
        log.warning("The cache was damaged and has been emptied.")
        for file in [*folder.glob("cache.db*"), *folder.rglob("*.val")]:
            file.unlink(missing_ok=True)
        return diskcache.Cache(folder, size_limit=SIZE_LIMIT_BYTES, timeout=10)


@cache
def _opened(folder: Path) -> diskcache.Cache:
    return open_cache(folder)


def get(key: str) -> bytes | None:
    """The bytes under this key. A cache that cannot be read holds nothing."""
    try:
        return _opened(cache_folder() / "results").get(key)
    except FAULTS as error:
        log.warning("The cache cannot be read: %s", error)
        _opened.cache_clear()
        return None


def put(key: str, data: bytes) -> bool:
    """Keep the bytes, and say whether that worked. The oldest entries make room."""
    try:
        return bool(_opened(cache_folder() / "results").set(key, data))
    except FAULTS as error:
        log.warning("The cache cannot be written: %s", error)
        _opened.cache_clear()
        return False
