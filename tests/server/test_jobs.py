"""Background jobs under gunicorn: a crowd, the queue, and each way in which a job can fail."""

import os
import shutil
import signal
import sqlite3
import sys
import time
from contextlib import closing

import psutil
import pytest

from arraydash.jobs import job_status

from ..servers import family_of, serving, wait_until
from .client import QUICK_JOB, Client, crowd, long_job, over

pytestmark = pytest.mark.server

SOLVING = "^(?!Queued|Another)"
linux_only = pytest.mark.skipif(sys.platform != "linux", reason="looks into Linux processes")


@pytest.fixture(scope="module")
def one_core(tmp_path_factory):
    with serving(tmp_path_factory.mktemp("jobs"), workers=2, ARRAYDASH_JOBS="1") as server:
        yield server


def living(processes):
    return [each for each in processes if job_status.started_at(each.pid)]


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


def test_a_crowd_gets_its_own_results_and_ctrl_c_ends_all_quietly(tmp_path):
    with serving(tmp_path, workers=2, ARRAYDASH_JOBS="2") as server:
        assert len(crowd(server.url, users=10, jobs_each=1)) == 10
        client = Client(server.url)
        jobs = [client.start(long_job()) for _ in range(6)]
        jobs[0].reach(".")
        family = family_of(server.process)
        os.killpg(server.process.pid, signal.SIGINT)
        wait_until(lambda: not living(family))
    assert len((tmp_path / "log.txt").read_text().splitlines()) == 1  # its address


def test_jobs_queue_for_the_cores_and_a_cancelled_one_makes_room(one_core):
    client = Client(one_core.url)
    first = client.start(long_job()).reach(SOLVING)
    second = client.start(QUICK_JOB).reach("Queued, place 1")
    third = client.start(long_job()).reach("Queued, place 2")
    assert client.view({"elements": 12})["solved"]
    assert third.cancel()["error"] == first.cancel()["error"] == job_status.CANCELLED
    assert "error" not in second.finish()


def test_a_design_that_two_users_run_is_solved_once(one_core):
    client, values = Client(one_core.url), QUICK_JOB | {"ripple_db": 0.41}
    blocker = client.start(long_job()).reach(SOLVING)
    leaver = client.start(values).reach("Queued")
    first = client.start(values).reach("Another job is solving")
    leaver.cancel()
    first.reach("Queued")  # it has taken over
    second = client.start(values).reach("Another job is solving")
    blocker.cancel()
    assert (first.finish(), second.finish()) == ({"token": first.token}, {"token": second.token})
    assert set(second.stages) == {"Another job is solving this design"}


def test_a_sweep_gives_its_only_core_to_a_job_and_goes_on(one_core):
    client = Client(one_core.url)
    sweep = client.start(QUICK_JOB, "sweep", axes=over("ripple_db", 0.5, 0.9, 2000))
    sweep.reach("^[1-9].* of 2000")
    assert_the_next_run_works(client, 0.42)
    sweep.poll()
    sweep.stages.clear()
    assert sweep.reach("of 2000").cancel()["error"] == job_status.CANCELLED


def test_a_busy_lock_fails_no_job(one_core):
    client = Client(one_core.url)
    blocker = client.start(long_job()).reach(SOLVING)
    waiter = client.start(QUICK_JOB | {"ripple_db": 0.43}).reach("Queued")
    results, jobs = (
        one_core.cache / "arraydash-cache" / each / "cache.db" for each in ("results", "jobs")
    )
    with closing(sqlite3.connect(results, timeout=30)) as locked:
        locked.execute("BEGIN IMMEDIATE")
        with closing(sqlite3.connect(jobs, timeout=30)) as also_locked:
            also_locked.execute("BEGIN IMMEDIATE")
            time.sleep(3)  # longer than one try at the lock
        assert blocker.cancel()["error"] == job_status.CANCELLED
        assert client.view({"elements": 15})["solved"]
        time.sleep(3)
        assert waiter.poll() is None  # it holds its result until that can be stored
    assert waiter.finish() == {"token": waiter.token}


@linux_only
def test_the_cache_may_be_deleted_under_a_job_and_a_new_worker(one_core):
    client = Client(one_core.url)
    blocker = client.start(long_job()).reach(SOLVING)
    waiter = client.start(QUICK_JOB | {"ripple_db": 0.44}).reach("Queued")
    one_core.cache.rename(one_core.cache.with_name("deleted"))
    assert blocker.cancel()["error"] == job_status.CANCELLED
    assert waiter.finish() == {"token": waiter.token}
    one_core.cache.rename(one_core.cache.with_name("deleted again"))
    workers = psutil.Process(one_core.process.pid).children()
    for worker in workers:
        worker.kill()
    wait_until(lambda: not living(workers))
    assert_the_next_run_works(client, 0.45)  # with the handles of a page that was loaded before


@linux_only
def test_a_killed_job_says_so_and_frees_its_core(one_core):
    client = Client(one_core.url)
    wait_until(lambda: not job_processes(one_core))
    job = client.start(long_job()).reach(SOLVING)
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
        assert "the cache is full" in client.start(long_job()).finish()["error"]
    finally:
        limit_files(psutil.RLIM_INFINITY)
    assert_the_next_run_works(client, 0.34)


def test_a_job_is_stopped_at_its_deadline_and_at_its_memory_limit(tmp_path):
    with serving(tmp_path, ARRAYDASH_JOB_SECONDS="1") as server:
        assert "deadline of 1 s" in Client(server.url).start(long_job()).finish()["error"]
    with serving(tmp_path, ARRAYDASH_JOB_MB="20") as server:
        client = Client(server.url)
        assert "memory limit of 20 MB" in client.start(long_job()).finish()["error"]


def test_a_killed_server_leaves_no_job_and_the_page_hears_why(tmp_path):
    with serving(tmp_path) as server:
        client = Client(server.url)
        job = client.start(long_job()).reach(SOLVING)
        family = family_of(server.process)
        for process in (family[0], *family[0].children()):
            process.kill()
        wait_until(lambda: not living(family))
    with serving(tmp_path, port=server.port):
        assert "restarted" in job.finish()["error"]
        assert_the_next_run_works(client, 0.35)


def test_a_sweep_spreads_over_the_cores_outlives_a_process_and_cancel_ends_them_all(tmp_path):
    def helpers():
        return [p for p in living(family_of(server.process)) if "spawn_main" in str(p.cmdline())]

    with serving(tmp_path, ARRAYDASH_JOBS="2") as server:
        client = Client(server.url)
        job = client.start(QUICK_JOB, "sweep", axes=over("ripple_db", 0.5, 0.9, 2000))
        job.reach("^[1-9].* of 2000")
        lost, _ = helpers()
        lost.kill()
        assert_the_next_run_works(client, 0.46)
        spawned = wait_until(lambda: len(found := helpers()) == 2 and found)
        client.command("stopJob", token=job.token)
        wait_until(lambda: not living(spawned))
        end = job.finish()
        assert end["error"] == job_status.CANCELLED
        assert [each for each in end["outcomes"] if each and "error" in each] == []
