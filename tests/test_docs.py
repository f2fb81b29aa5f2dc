"""The manual is current, its links lead somewhere, and its examples run."""

import re
import shlex
import shutil
import subprocess

import pytest

from arraydash import problems

from . import reference

PAGES = [reference.DOCS.parent / "README.md", *sorted(reference.DOCS.glob("*.md"))]
_BLOCK = re.compile(r"^```(sh|python|toml)(?: title=(\S+))?\n(.*?)^```", re.MULTILINE | re.DOTALL)
_RUN_HERE = re.compile(r"^(?:\.venv/bin/)?(arraydash(?! serve| worker)|nec2c) (.*)", re.MULTILINE)


def nec2c(*arguments):
    if not shutil.which("nec2c"):
        pytest.skip("needs nec2c (on Debian, apt-get install nec2c)")
    subprocess.run(["nec2c", *arguments], check=True, timeout=120)


@pytest.mark.parametrize("problem", problems.every(), ids=problems.KEYS)
def test_the_tables_of_keys_are_current(problem):
    written = (reference.DOCS / f"{problem.key}.md").read_text(encoding="utf-8")
    assert written == reference.page(problem), "run make docs"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_and_examples(page, cli, tmp_path, monkeypatch):
    """A page's blocks run in order in one folder. A TOML block with a title is saved as that."""
    text = page.read_text(encoding="utf-8")
    for target in re.findall(r"\]\((?!http|#)([^)#]+)", text):
        assert (page.parent / target).exists(), target
    monkeypatch.chdir(tmp_path)
    names = {}
    for language, title, code in _BLOCK.findall(text):
        if "/" in title:  # a file of the new problem, which test_new_problem.py builds
            continue
        if language == "python":
            exec(code, names)
        elif language == "sh":
            for program, arguments in _RUN_HERE.findall(code.replace("\\\n", " ")):
                {"arraydash": cli, "nec2c": nec2c}[program](*shlex.split(arguments, comments=True))
        elif title:
            (tmp_path / title).write_text(code, encoding="utf-8")
