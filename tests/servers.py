"""Real server processes for tests and benchmarks, on loopback."""

import os
import socket
import subprocess
import sys
import time
import urllib.request
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

import psutil

ARRAYDASH = str(Path(sys.executable).with_name("arraydash"))
ROOT = Path(__file__).parents[1]


@dataclass
class Server:
    url: str
    port: int
    process: subprocess.Popen
    cache: Path


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


def wait_until(condition, seconds=60):
    """The condition's first true value. The limit only keeps a fault from hanging the tests."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.1)
    return value


def fetch(url):
    with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(
        url, timeout=30
    ) as reply:
        return reply.read()


def answers(url):
    with suppress(OSError):
        return fetch(url)


@contextmanager
def running(command, folder, **environment):
    """A process in this folder, with its log and cache there. It and its children end with us."""
    folder.mkdir(exist_ok=True)
    environment = os.environ | {"ARRAYDASH_CACHE_DIR": str(folder / "cache")} | environment
    environment.pop("PYTHONDONTWRITEBYTECODE", None)  # or each process compiles for a second
    with (folder / "log.txt").open("a") as log:
        process = subprocess.Popen(
            command, cwd=folder, env=environment, stdout=log, stderr=log, process_group=0
        )
    try:
        yield process
    finally:
        family = family_of(process)
        process.terminate()
        for survivor in psutil.wait_procs(family, timeout=1)[1]:
            with suppress(psutil.NoSuchProcess):
                survivor.kill()
        process.wait()


def family_of(process):
    with suppress(psutil.NoSuchProcess):
        parent = psutil.Process(process.pid)
        return [parent, *parent.children(recursive=True)]
    return []


@contextmanager
def serving(folder, *, port=None, workers=1, program=ARRAYDASH, **environment):
    port = port or free_port()
    command = [program, "serve", "--port", str(port), "--workers", str(workers)]
    url = f"http://127.0.0.1:{port}"
    with running(command, folder, **environment) as process:
        wait_until(lambda: process.poll() is not None or answers(f"{url}/healthz"))
        assert process.poll() is None, (folder / "log.txt").read_text()
        yield Server(url, port, process, folder / "cache")


@contextmanager
def redis_at(port, folder):
    """A Redis that keeps nothing on disk. Gives the environment of those who use it."""
    command = ["redis-server", "--bind", "127.0.0.1", "--port", str(port), "--save", ""]
    with running(command, folder):
        wait_until(lambda: _is_listening(port))
        yield {"ARRAYDASH_REDIS_URL": f"redis://127.0.0.1:{port}/0"}


@contextmanager
def working(folder, **environment):
    """A Celery worker with one core, once it is ready."""
    with running([ARRAYDASH, "worker", "--jobs", "1"], folder, **environment) as process:
        wait_until(lambda: "arraydash-jobs" in (folder / "log.txt").read_text())
        yield process


def _is_listening(port):
    with suppress(OSError), socket.create_connection(("127.0.0.1", port)):
        return True
