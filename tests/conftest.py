"""Fixtures for every test: a private cache, the corpus, the command line and a browser."""

import os

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import signal
from pathlib import Path

import pytest
from click.testing import CliRunner

from arraydash.cli import main

from .browser.driver import Workbench, profile_on_disk
from .servers import serving


@pytest.fixture(autouse=True, scope="session")
def ctrl_c_reaches_children():
    """A shell's background job ignores SIGINT, and every process that it starts would too."""
    signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture(autouse=True)
def private_cache(tmp_path, monkeypatch):
    for name in [name for name in os.environ if name.startswith("ARRAYDASH_")]:
        if not name.endswith("_CORPUS") and name != "ARRAYDASH_BROWSER":
            monkeypatch.delenv(name)
    monkeypatch.setenv("ARRAYDASH_CACHE_DIR", str(tmp_path / "cache"))


@pytest.fixture(scope="session")
def corpus():
    """The folder of real pattern files, which may not be redistributed."""
    if not os.environ.get("ARRAYDASH_PATTERN_CORPUS"):
        pytest.skip("ARRAYDASH_PATTERN_CORPUS does not name the folder of real pattern files")
    return Path(os.environ["ARRAYDASH_PATTERN_CORPUS"])


@pytest.fixture
def cli():
    """Runs ``arraydash`` with these arguments, and checks its exit code."""

    def invoke(*arguments, exit_code=0):
        outcome = CliRunner().invoke(main, [*map(str, arguments)], catch_exceptions=False)
        assert outcome.exit_code == exit_code, outcome.output
        return outcome

    return invoke


@pytest.fixture(scope="session")
def server(tmp_path_factory):
    with serving(tmp_path_factory.mktemp("server")) as running:
        yield running


@pytest.fixture(scope="module")
def profile(tmp_path_factory):
    """All modules use one folder, so that the page's scripts are fetched and compiled once."""
    with profile_on_disk(tmp_path_factory.getbasetemp() / "profile") as context:
        yield context


@pytest.fixture(scope="module")
def browser(profile):
    return profile.browser


@pytest.fixture
def app(browser, profile, server):
    """A new user's browser. The test fails on any console error or outside request."""
    workbench = Workbench(browser, server.url, profile=profile).forget()
    yield workbench
    workbench.stop_jobs()
    workbench.close()
    assert workbench.complaints == []


def pytest_collection_modifyitems(items):
    """Marks what `make quick` leaves out. A test that starts its own server marks itself."""
    for item in items:
        for needed in {"browser", "server"} & set(item.fixturenames):
            item.add_marker(needed)
