"""Jobs on Celery: a real Redis, two real workers, and no disk shared with the server."""

import base64
import shutil
import socket
from contextlib import ExitStack, suppress

import pytest

from arraydash.jobs.slots import MAX_WAITING

from ..servers import ARRAYDASH, family_of, free_port, running, serving, wait_until
from ..tables import read_csv
from .client import LONG_JOB, QUICK_JOB, Client, crowd

pytestmark = [
    pytest.mark.server,
    pytest.mark.skipif(
        not shutil.which("redis-server"), reason="the test of Celery needs redis-server on the PATH"
    ),
]


def listening(port):
    with suppress(OSError), socket.create_connection(("127.0.0.1", port)):
        return True


def test_jobs_and_sweeps_run_on_workers_and_survive_the_loss_of_one(tmp_path):
    port = free_port()
    shared = {"ARRAYDASH_REDIS_URL": f"redis://127.0.0.1:{port}/0"}
    redis = ["redis-server", "--bind", "127.0.0.1", "--port", str(port), "--save", ""]
    with ExitStack() as stack:

        def start_worker(name):
            command = [ARRAYDASH, "worker", "--jobs", "1"]
            return stack.enter_context(running(command, tmp_path / name, **shared))

        stack.enter_context(running(redis, tmp_path / "redis"))
        wait_until(lambda: listening(port))
        server = stack.enter_context(serving(tmp_path / "web", workers=2, **shared))
        client = Client(server.url)

        doomed = client.start(LONG_JOB)
        waiting = [client.start(QUICK_JOB) for _ in range(MAX_WAITING - 1)]
        stage = client.command("findJob", token=waiting[0].token)["presence"]["stage"]
        assert stage == "Waiting for a worker, place 2"
        assert "The server is busy" in client.start(QUICK_JOB).finish()["error"]

        first = start_worker("first")
        doomed.reach(".")
        start_worker("second")
        for process in family_of(first):
            process.kill()
        assert all("error" not in job.finish() for job in waiting)
        assert len(crowd(server.url, users=3, jobs_each=2)) == 6
        assert client.start(LONG_JOB).reach(".").cancel()["error"] == "Cancelled."

        axes = [{"key": "elements", "start": 21, "stop": 23, "count": 3}]
        outcomes = client.start(QUICK_JOB, "sweep", axes=axes).finish()["outcomes"]
        assert outcomes[0]["sidelobe_db"] < -20
        export = client.command("export", key="excitations.csv", values=QUICK_JOB)["download"]
        assert len(read_csv(base64.b64decode(export["content"]))["element"]) == 21
        assert "stopped unexpectedly" in doomed.finish()["error"]
    assert not list(tmp_path.glob("*/cache"))
