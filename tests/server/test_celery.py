"""Jobs on Celery: a real Redis, two real workers, and no disk shared with the server."""

import os
import shutil
import urllib.error
from contextlib import ExitStack

import psutil
import pytest

from arraydash.jobs import cluster, job_status
from arraydash.jobs.slots import MAX_WAITING
from arraydash.results import store

from ..servers import family_of, fetch, free_port, redis_at, serving, wait_until, working
from ..tables import read_csv
from .client import QUICK_JOB, Client, crowd, long_job, over

pytestmark = [
    pytest.mark.server,
    pytest.mark.skipif(
        not shutil.which("redis-server"), reason="the test of Celery needs redis-server on the PATH"
    ),
]


def at_work(redis):
    """The tasks that workers have taken."""
    return len(list(redis.scan_iter("arraydash:task:*"))) - redis.llen(cluster.QUEUE)


def test_jobs_and_sweeps_run_on_workers_and_survive_the_loss_of_one(tmp_path, monkeypatch, cli):
    with ExitStack() as stack:
        shared = stack.enter_context(redis_at(free_port(), tmp_path / "redis"))
        redis = store.redis(shared["ARRAYDASH_REDIS_URL"])
        client = Client(stack.enter_context(serving(tmp_path / "web", **shared)).url)
        first, second = (stack.enter_context(working(tmp_path / each, **shared)) for each in "ab")
        assert psutil.Process(first.pid).nice() == max(os.nice(0), 10)
        assert len(crowd(client.url, users=3, jobs_each=1)) == 3

        # A sweep takes both workers, lets a job through, and outlives a process.
        sweep = client.start(QUICK_JOB, "sweep", axes=over("ripple_db", 0.5, 0.9, 2000))
        wait_until(lambda: at_work(redis) == 2)
        psutil.Process(first.pid).children()[0].kill()
        assert "error" not in client.start(QUICK_JOB).finish()
        wait_until(lambda: "ended early" in (tmp_path / "a" / "log.txt").read_text())
        client.command("stopJob", token=sweep.token)
        end = wait_until(
            lambda: client.command("findJob", token=sweep.token).get("end", {}).get("outcomes")
        )
        assert [each for each in end if each and "error" in each] == []
        wait_until(lambda: not at_work(redis))

        export = client.download("excitations.csv", QUICK_JOB)
        assert len(read_csv(export)["element"]) == 21

        (design := tmp_path / "design.toml").write_text('problem = "shaped-beam"')
        vary = ["sweep", design, "--vary", "elements=3:12:10", "--out"]
        with monkeypatch.context() as changed:
            changed.setenv("ARRAYDASH_REDIS_URL", shared["ARRAYDASH_REDIS_URL"])
            changed.setattr("arraydash.workbench.sweep.solve_all", None)
            cli(*vary, tmp_path / "spread")

        assert client.start(long_job()).reach("^(?!Wait)").cancel()["error"] == job_status.CANCELLED
        wait_until(lambda: not at_work(redis))
        doomed = [client.start(long_job()).reach("^(?!Wait)") for _ in range(2)]
        for process in family_of(second):
            process.kill()
        assert (
            "its worker was lost"
            in wait_until(lambda: doomed[0].poll() or doomed[1].poll())["error"]
        )
        assert all("Traceback" not in (tmp_path / each / "log.txt").read_text() for each in "ab")
    assert not list(tmp_path.glob("*/cache"))
    cli(*vary, tmp_path / "local")
    assert len({(tmp_path / each / "sweep.csv").read_text() for each in ("spread", "local")}) == 1


def test_without_a_worker_or_redis_each_failure_names_its_cause(tmp_path):
    port = free_port()
    with ExitStack() as stack, ExitStack() as first_redis:
        shared = first_redis.enter_context(redis_at(port, tmp_path / "redis"))
        redis = store.redis(shared["ARRAYDASH_REDIS_URL"])
        client = Client(stack.enter_context(serving(tmp_path / "web", **shared)).url)

        jobs = [client.start(QUICK_JOB) for _ in range(MAX_WAITING)]
        jobs[1].reach("Waiting for a worker, place 2")
        assert "The server is busy" in client.start(QUICK_JOB).finish()["error"]
        assert jobs[0].cancel()["error"] == job_status.CANCELLED
        jobs[1].reach("Waiting for a worker, place 1")
        for job in jobs[2:]:  # as at their deadline
            redis.expire(f"arraydash:job:{job.token}", 0)
        client.start(QUICK_JOB).reach("Waiting for a worker, place 2")
        assert "no worker took it" in jobs[2].finish()["error"]

        first_redis.close()
        with pytest.raises(urllib.error.HTTPError, match="503"):
            fetch(f"{client.url}/healthz")
        jobs[1].reach("The job queue cannot be reached")
        assert "The job queue cannot be reached" in client.start(QUICK_JOB).finish()["error"]
        assert client.view({"elements": 12})["solved"]
        assert len(read_csv(client.download("excitations.csv", {"elements": 12}))["element"]) == 12
        with redis_at(port, tmp_path / "redis"):
            assert "Redis or the server was restarted" in jobs[1].finish()["error"]
            assert fetch(f"{client.url}/healthz")
