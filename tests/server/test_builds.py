"""A worker of another build refuses its tasks, and a sweep survives lost workers and Ctrl+C."""

import shutil
import signal

import pytest

from arraydash import InputError, __version__
from arraydash.jobs import cluster
from arraydash.shaped_beam import Design
from arraydash.workbench.sweep import solve_on_workers

from ..servers import ARRAYDASH, free_port, redis_at, running, wait_until, working
from ..tables import read_csv

pytestmark = [
    pytest.mark.server,
    pytest.mark.skipif(not shutil.which("redis-server"), reason="Celery needs redis-server"),
]


def test_another_build_and_a_lost_last_worker(tmp_path, monkeypatch):
    with (
        redis_at(free_port(), tmp_path / "redis") as shared,
        working(tmp_path / "a", **shared) as a,
    ):
        with monkeypatch.context() as changed:
            changed.setenv("ARRAYDASH_REDIS_URL", shared["ARRAYDASH_REDIS_URL"])
            changed.setattr(cluster, "build_id", lambda: "0.0.1+other")
            with pytest.raises(InputError, match=rf"runs arraydash {__version__}.*0\.0\.1\+other"):
                list(solve_on_workers(Design(), [{"elements": 9}]))

        (design := tmp_path / "a.toml").write_text('problem = "shaped-beam"\nmethod = "convex"')
        command = [ARRAYDASH, "sweep", design, "--vary", "ripple_db=0.3:0.9:2000", "--out", "."]
        with running(command, tmp_path / "sweep", **shared) as sweep:
            redis = cluster.store.redis(shared["ARRAYDASH_REDIS_URL"])
            wait_until(lambda: len(list(redis.scan_iter("arraydash:answer:*"))) > 1)
            a.terminate()  # it ends the batch in hand, and takes no other
            log = tmp_path / "sweep" / "log.txt"
            wait_until(lambda: "Waiting for a worker, after" in log.read_text())
            sweep.send_signal(signal.SIGINT)
            sweep.wait(30)
    errors = read_csv((tmp_path / "sweep" / "sweep.csv").read_bytes())["error"]
    assert 0 < list(errors).count("Not solved.") < len(errors) == 2000


def test_ctrl_c_between_a_command_and_its_reply_still_empties_the_queue(tmp_path, monkeypatch):
    with redis_at(free_port(), tmp_path) as shared:
        monkeypatch.setenv("ARRAYDASH_REDIS_URL", shared["ARRAYDASH_REDIS_URL"])
        redis = cluster.store.redis(shared["ARRAYDASH_REDIS_URL"])

        def interrupt(is_waiting):
            if redis.llen(cluster.QUEUE):
                connection = redis.connection_pool.get_connection()
                connection.send_command("BLPOP", "nothing", 0.5)  # its reply comes late
                redis.connection_pool.release(connection)
                raise KeyboardInterrupt

        with pytest.raises(KeyboardInterrupt):
            list(solve_on_workers(Design(), [{"elements": 9}], interrupt))
        assert redis.llen(cluster.QUEUE) == 0
