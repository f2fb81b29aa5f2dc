"""What was released keeps working: names, keys, metrics, plots, commands, routes and settings.

The examples' files and columns are held in test_every_example.py, which runs them.
"""

import html

import pytest

from arraydash import problems
from arraydash.jobs import slots, watch
from arraydash.results import store

from . import surface
from .servers import fetch
from .test_frozen import assert_holds

RELEASES = surface.releases()
each_release = pytest.mark.parametrize("released", RELEASES.values(), ids=RELEASES)
each_problem = pytest.mark.parametrize(
    ("key", "before"),
    [
        pytest.param(key, before, id=f"{name}-{key}")
        for name, released in RELEASES.items()
        for key, before in released["problems"].items()
    ],
)


@each_release
def test_public_names_take_what_they_took(released):
    names = surface.names()
    assert_holds(names, released["names"])
    for name, before in released["names"].items():
        for added in names[name].keys() - before.keys():
            required = names[name][added]
            assert not (required[-1] if isinstance(required, list) else required), (name, added)


def assert_keys_hold(keys, released):
    for key, before in released.items():
        assert_holds(keys[key]["default"], before["default"], key)
        assert set(before["choices"]) <= set(keys[key]["choices"]), key
        if before["limits"]:
            (low, high), (was_low, was_high) = keys[key]["limits"], before["limits"]
            assert low <= was_low <= was_high <= high, key
        assert_keys_hold(keys[key]["rows"], before["rows"])


@each_problem
def test_keys_keep_their_defaults_and_all_that_they_allowed(key, before):
    assert_keys_hold(surface.keys(problems.find(key).design), before["keys"])


@each_problem
def test_metrics_plots_and_examples_keep_their_names(key, before):
    problem = problems.find(key)
    assert set(before["metrics"]) <= set(problem.result.METRICS)
    assert set(before["plots"]) <= set(problem.plots)
    assert before["plots"][0] == next(iter(problem.plots))
    assert set(before["examples"]) <= set(problem.examples)


@each_release
def test_commands_keep_their_flags(released):
    assert_holds(surface.commands(), released["commands"])


@each_release
def test_routes_answer(server, released):
    """A problem's route serves that problem's page, known by its summary in today's words."""
    for route, text in released["routes"].items():
        if (key := route.removeprefix("/")) in released["problems"]:
            text = html.escape(problems.find(key).summary)
        assert text in fetch(server.url + route).decode(), route


def test_settings_are_heeded(monkeypatch, tmp_path):
    """ARRAYDASH_PATH_PREFIX needs a server of its own, in server/."""
    monkeypatch.setenv("ARRAYDASH_CACHE_DIR", str(tmp_path / "mine"))
    monkeypatch.setenv("ARRAYDASH_JOBS", "7")
    monkeypatch.setenv("ARRAYDASH_JOB_SECONDS", "12")
    assert store.cache_folder().is_relative_to(tmp_path / "mine")
    assert (slots.cores(), watch.deadline_seconds()) == (7, 12)
    monkeypatch.setenv("ARRAYDASH_REDIS_URL", "redis://127.0.0.1:1/0")
    assert store.redis_url() == "redis://127.0.0.1:1/0"
