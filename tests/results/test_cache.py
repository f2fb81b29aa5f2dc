"""The cache of results: what is a hit, and that a damaged entry is a miss."""

import stat
import sys

import pytest

from arraydash import Pattern
from arraydash.results import cache, store
from arraydash.shaped_beam import Design


def element(edge_db):
    return Pattern.from_samples([-90, -45, 0, 45, 90], [edge_db, -1, 0, -1, edge_db], "same name")


def test_the_key_is_the_design_its_data_and_the_solver(monkeypatch):
    assert not cache.solve_cached(Design(element_pattern_file=element(-6))).cached
    assert cache.solve_cached(Design(element_pattern_file=element(-6), elements=16.0)).cached
    assert not cache.solve_cached(Design(element_pattern_file=element(-7))).cached
    monkeypatch.setattr(cache, "solver_version", lambda: "later")
    assert not cache.solve_cached(Design(element_pattern_file=element(-6))).cached


@pytest.mark.parametrize("damage", [lambda data: data[:-9], lambda data: data[:-99] + bytes(99)])
def test_a_damaged_entry_is_a_miss(damage):
    first = cache.solve_cached(Design())
    key = cache.result_key(Design().fingerprint())
    store.put(key, damage(store.get(key)))
    again = cache.solve_cached(Design())
    assert not again.cached
    assert again.result.metrics == first.result.metrics


def test_a_cache_that_cannot_be_opened_costs_only_time(tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    monkeypatch.setenv("ARRAYDASH_CACHE_DIR", str(tmp_path / "file" / "cache"))
    assert cache.solve_cached(Design()).result.metrics["meets_spec"]


@pytest.mark.skipif(sys.platform == "win32", reason="POSIX permissions")
def test_the_folder_is_private(tmp_path):
    (tmp_path / "cache").mkdir(mode=0o755)
    assert stat.S_IMODE(store.cache_folder().stat().st_mode) == 0o700


def test_a_damaged_cache_costs_the_user_no_file_and_no_permission(tmp_path):
    named = tmp_path / "cache"
    (named / "results").mkdir(parents=True)
    named.chmod(0o775)
    mode = named.stat().st_mode
    assert store.put("large", bytes(100_000))
    results = store.cache_folder() / "results"
    notes = [named / "results" / "notes.txt", named / "results" / "cache.db", results / "notes.txt"]
    for path in notes:
        path.write_text("mine")
    store.disk("results").close()
    (results / "cache.db").write_bytes(b"junk" * 1000)

    assert store.get("large") is None
    assert store.put("small", b"1")
    assert not list(results.rglob("*.val"))
    assert [path.read_text() for path in notes] == ["mine"] * 3
    assert named.stat().st_mode == mode


def test_a_stopped_search_is_its_owners_alone_and_says_that_it_was_stopped():
    design = Design(elements=17)
    cache.keep_stopped(cache.solve_afresh(design), design, "me")
    assert cache.recall(design, design.fingerprint()) is None
    assert cache.recall_stopped(design, "you") is None
    result = cache.recall_stopped(design, "me").result
    assert not result.converged
    assert cache.STOPPED in result.warnings


def test_large_entries_after_many_small_ones_keep_the_cache_within_its_limit(tmp_path, monkeypatch):
    monkeypatch.setenv("ARRAYDASH_CACHE_DIR", str(tmp_path))
    monkeypatch.setattr(store, "SIZE_LIMIT_BYTES", 4 * 2**20)
    for number, size in enumerate([36_000] * 120 + [10**6] * 6):
        assert store.put(f"entry {number}", bytes(size))
    assert sum(path.stat().st_size for path in tmp_path.rglob("*.val")) <= 4 * 2**20
    assert store.get("entry 125") == bytes(10**6)
