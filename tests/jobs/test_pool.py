"""A pool goes on when it loses a process."""

from arraydash.jobs import pool

# The items are Python's text, since a new process cannot import a test.
DIE = "__import__('os')._exit(9)"


def test_only_an_item_that_kills_its_process_again_fails(tmp_path):
    mark = f"__import__('pathlib').Path({str(tmp_path / 'mark')!r})"
    items = {
        0: f"{{'tries': 2}} if {mark}.exists() else {mark}.touch() or {DIE}",
        1: DIE,
        2: "[b'x' * 400_000_000, __import__('time').sleep(60)]",
        3: "{'value': 3}",
    }
    outcomes = dict(pool.spread(eval, items, cores=2, limit_mb=300))
    assert "memory limit of 300 MB" in outcomes.pop(2)["error"]
    assert outcomes == {0: {"tries": 2}, 1: {"error": pool.KILLED_TWICE}, 3: {"value": 3}}
