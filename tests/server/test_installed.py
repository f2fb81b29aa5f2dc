"""The package outside the checkout: from the Dockerfile's steps, a wheel, and a git URL."""

import json
import re
import shlex
import shutil
import subprocess
import sys
import sysconfig
import venv
import zipfile
from pathlib import Path

import pytest

from arraydash import problems

from ..servers import ROOT, fetch, serving
from .client import QUICK_JOB, Client

pytestmark = pytest.mark.server

DOCKERFILE = (ROOT / "Dockerfile").read_text().replace("\\\n", " ")
_RUN_EXAMPLES = """
import sys
import arraydash.cli
from arraydash import problems
assert arraydash.__file__.startswith(sys.prefix)
for problem in problems.every():
    for name in problem.examples:
        arraydash.cli.main(["examples", name], standalone_mode=False)
        assert arraydash.load_design(f"{name}.toml") == problem.example(name)
    first = next(iter(problem.examples))
    arraydash.cli.main(["run", f"{first}.toml", "--out", first], standalone_mode=False)
"""


def run(*command, cwd=None):
    done = subprocess.run(
        [*map(str, command)], cwd=cwd, capture_output=True, text=True, check=False
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def environment(folder):
    """A new environment's bin folder. It borrows our dependencies, and so needs no network."""
    venv.create(folder, symlinks=True)
    (packages,) = folder.glob("lib/*/site-packages")
    (packages / "borrowed.pth").write_text(sysconfig.get_path("purelib"))
    return folder / "bin"


def pip(programs, *arguments, cwd=None):
    offline = ["--no-build-isolation", "--no-index"]
    run(
        sys._base_executable,
        "-m",
        "pip",
        "--python",
        programs / "python",
        *arguments,
        *offline,
        cwd=cwd,
    )


@pytest.fixture(scope="module")
def source(tmp_path_factory):
    """What the Dockerfile copies, and nothing else."""
    folder = tmp_path_factory.mktemp("src")
    for line in re.findall(r"^COPY (.*)", DOCKERFILE, re.MULTILINE):
        *names, target = line.split()
        for name in names:
            if (ROOT / name).is_dir():
                caches = shutil.ignore_patterns("__pycache__")
                shutil.copytree(ROOT / name, folder / target, ignore=caches)
            else:
                shutil.copy(ROOT / name, folder / target)
    return folder


def assert_it_serves(programs, folder):
    with serving(folder, program=str(programs / "arraydash")) as server:
        for asset in re.findall(r'"(/assets/[^"]+)"', fetch(server.url).decode()):
            assert fetch(server.url + asset)
        for problem in problems.every():
            client = Client(server.url, problem.key)
            values = client.command("example", key=next(iter(problem.examples)))["values"]
            assert "fingerprint" in client.view(values)
            assert "$$" in str(client.call("page", {"problem": problem.key}, output="theory"))
        assert "error" not in Client(server.url).start(QUICK_JOB).finish()


def test_the_dockerfiles_steps_give_a_working_server(source, tmp_path):
    programs = environment(tmp_path / "env")
    pip(
        programs,
        *shlex.split(re.search(r"^RUN pip ([^&]+)", DOCKERFILE, re.MULTILINE)[1]),
        cwd=source,
    )
    assert json.loads(re.search(r"^CMD (.*)", DOCKERFILE, re.MULTILINE)[1])[:2] == [
        "arraydash",
        "serve",
    ]
    assert_it_serves(programs, tmp_path / "empty")


@pytest.mark.skipif(sys.platform != "linux", reason="hadolint is installed on Linux only")
def test_the_dockerfile_is_tidy():
    assert run(Path(sys.executable).with_name("hadolint"), ROOT / "Dockerfile") == ""


def test_a_wheel_from_a_git_url_holds_the_whole_package_and_runs_each_problem(source, tmp_path):
    """test_every_example.py solves all the examples, from files that are shown to be the same."""
    repository = shutil.copytree(source, tmp_path / "repository")
    git = ["git", "-C", repository, "-c", "user.name=test", "-c", "user.email=test@example.org"]
    for step in (["init"], ["add", "."], ["commit", "--no-gpg-sign", "-m", "Test"]):
        run(*git, *step)
    programs = environment(tmp_path / "env")
    pip(programs, "wheel", "--no-deps", f"git+{repository.as_uri()}", cwd=tmp_path)
    (wheel,) = tmp_path.glob("*.whl")
    with zipfile.ZipFile(wheel) as archive:
        assert {re.split("[-/]", name)[0] for name in archive.namelist()} == {"arraydash"}
        for path in (source / "arraydash").rglob("*.*"):
            assert archive.read(path.relative_to(source).as_posix()) == path.read_bytes()
    pip(programs, "install", "--ignore-installed", "--no-deps", wheel)
    (tmp_path / "empty").mkdir()
    run(programs / "python", "-c", _RUN_EXAMPLES, cwd=tmp_path / "empty")
    examples = [next(iter(problem.examples)) for problem in problems.every()]
    assert all((tmp_path / "empty" / name / "report.html").exists() for name in examples)


def test_the_constraints_name_no_host():
    assert "://" not in (ROOT / "constraints.txt").read_text()
