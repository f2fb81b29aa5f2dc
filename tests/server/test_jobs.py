"""Background jobs under gunicorn: a crowd, the queue, and each way in which a job can fail."""

import shutil
import sys

import psutil
import pytest

from arraydash import InputError
from arraydash.jobs import slots

from ..servers import family_of, serving, wait_until
from .client import LONG_JOB, QUICK_JOB, Client, crowd

pytestmark = pytest.mark.server

SOLVING = "^(?!Queued)"
linux_only = pytest.mark.skipif(sys.platform != "linux", reason="looks into Linux processes")


@pytest.fixture(scope="module")
def one_core(tmp_path_factory):
    with serving(tmp_path_factory.mktemp("jobs"), workers=2, ARRAYDASH_JOBS="1") as server:
        yield server


def living(processes):
    return [each for each in processes if slots.started_at(each.pid)]


def job_processes(server):
    """Below the master lie its workers, then their fork servers, then the jobs."""
    master = psutil.Process(server.process.pid)
    return living(
        job
        for worker in master.children()
        for forks in worker.children()
        for job in forks.children()
    )


def assert_the_next_run_works(client, ripple_db):
    values = QUICK_JOB | {"ripple_db": ripple_db}
    assert "error" not in client.start(values).finish()
    assert client.view(values)["solved"]


def test_ten_users_each_get_their_own_results(tmp_path):
    with serving(tmp_path, workers=2) as server:
        assert len(crowd(server.url, users=10, jobs_each=3)) == 30
        family = family_of(server.process)
        server.process.terminate()
        wait_until(lambda: not living(family))


def test_jobs_queue_for_the_cores_and_a_cancelled_one_makes_room(one_core):
    client = Client(one_core.url)
    first = client.start(LONG_JOB).reach(SOLVING)
    second = client.start(QUICK_JOB).reach("Queued, place 1")
    third = client.start(LONG_JOB).reach("Queued, place 2")
    assert client.view({"elements": 12})["solved"]
    assert third.cancel()["error"] == first.cancel()["error"] == "Cancelled."
    assert "error" not in second.finish()


def test_a_full_queue_refuses_a_job(monkeypatch):
    monkeypatch.setenv("ARRAYDASH_JOBS", "1")
    line = {(0, 0.0): 1} | {(pid, 0.0): 0 for pid in range(1, slots.MAX_WAITING)}
    assert slots._advance(line, (100, 0.0), 1) == slots.MAX_WAITING
    with pytest.raises(InputError, match="The server is busy"):
        slots._advance(line, (101, 0.0), 1)


@linux_only
def test_a_killed_job_says_so_and_frees_its_core(one_core):
    client = Client(one_core.url)
    wait_until(lambda: not job_processes(one_core))
    job = client.start(LONG_JOB).reach(SOLVING)
    (process,) = job_processes(one_core)
    process.kill()
    assert "stopped unexpectedly" in job.finish()["error"]
    assert_the_next_run_works(client, 0.31)


@pytest.mark.parametrize("damage", ["overwritten", "deleted"])
def test_a_damaged_cache_is_replaced(one_core, damage):
    client = Client(one_core.url)
    assert_the_next_run_works(client, 0.32)
    if damage == "deleted":
        shutil.rmtree(one_core.cache)
    for file in one_core.cache.rglob("*.*"):
        with file.open("r+b") as opened:
            opened.write(b"\xa5" * file.stat().st_size)
    assert client.view({"elements": 13})["solved"]
    assert_the_next_run_works(client, 0.33)


@linux_only
def test_a_full_disk_is_reported_and_sliders_still_work(one_core):
    def limit_files(size):
        for process in living(family_of(one_core.process)):
            process.rlimit(psutil.RLIMIT_FSIZE, (size, psutil.RLIM_INFINITY))

    client = Client(one_core.url)
    wait_until(lambda: not job_processes(one_core))
    limit_files(0)
    try:
        assert client.view({"elements": 14})["solved"]
        assert "the cache is full" in client.start(LONG_JOB).finish()["error"]
    finally:
        limit_files(psutil.RLIM_INFINITY)
    assert_the_next_run_works(client, 0.34)


def test_a_job_is_stopped_at_its_deadline(tmp_path):
    with serving(tmp_path, ARRAYDASH_JOB_SECONDS="1") as server:
        assert "deadline of 1 s" in Client(server.url).start(LONG_JOB).finish()["error"]


def test_a_killed_server_leaves_no_job_and_the_page_hears_why(tmp_path):
    with serving(tmp_path) as server:
        client = Client(server.url)
        job = client.start(LONG_JOB).reach(SOLVING)
        family = family_of(server.process)
        for process in (family[0], *family[0].children()):
            process.kill()
        wait_until(lambda: not living(family))
    with serving(tmp_path, port=server.port):
        assert "restarted" in job.finish()["error"]
        assert_the_next_run_works(client, 0.35)


def test_a_sweep_spreads_over_the_cores_and_cancel_ends_them_all(tmp_path):
    axes = [{"key": "elements", "start": 50, "stop": 128, "count": 40}]
    with serving(tmp_path, ARRAYDASH_JOBS="2") as server:
        job = Client(server.url).start(QUICK_JOB, "sweep", axes=axes).reach("^[2-9] of 40")
        spawned = [p for p in living(family_of(server.process)) if "spawn_main" in str(p.cmdline())]
        assert len(spawned) >= 2
        assert job.cancel()["error"] == "Cancelled."
        wait_until(lambda: not living(spawned))
