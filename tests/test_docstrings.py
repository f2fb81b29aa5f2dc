"""Every public name has a docstring, and its examples run. A released name must have one."""

import doctest
from importlib import import_module

import pytest

import arraydash
from arraydash import problems, shaped_beam

from . import surface

PACKAGES = [import_module(f"arraydash.{problems.module_name(key)}") for key in problems.KEYS]
RELEASES = surface.releases().values()
PUBLIC = {"arraydash": arraydash} | {
    f"{package.__name__}.{name}": getattr(package, name)
    for package in (arraydash, *PACKAGES)
    for name in package.__all__
}


@pytest.mark.parametrize("name", PUBLIC)
def test_its_example_runs(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    example = doctest.DocTestParser().get_doctest(PUBLIC[name].__doc__, {}, name, None, 0)
    outcome = doctest.DocTestRunner().run(example)
    assert outcome.attempted or not any(name in each["names"] for each in RELEASES)
    assert not outcome.failed


def test_a_designs_docstring_gives_each_key_with_its_unit():
    assert "sidelobe_db : number, -60 to -3 dB, default -30.0" in shaped_beam.Design.__doc__
