"""Requests that only wait never take a web worker's last threads."""

import json
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

from arraydash.jobs import threads

from ..servers import family_of, fetch, serving, wait_until
from .client import QUICK_JOB, Client

pytestmark = pytest.mark.server


def test_the_quotas_leave_threads_free():
    quotas = [each for each in vars(threads).values() if isinstance(each, threads.Quota)]
    assert 0 < sum(quota.count for quota in quotas) <= threads.THREADS - 8


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux has the fork server")
def test_sliders_answer_while_no_job_or_export_can_start(tmp_path):
    def fork_server():
        family = family_of(server.process)
        return next((each for each in family if "forkserver" in " ".join(each.cmdline())), None)

    with serving(tmp_path) as server, ThreadPoolExecutor(60) as pool:
        client, stalled = Client(server.url), wait_until(fork_server)  # before any job asks for it
        stalled.suspend()
        try:
            exports = [pool.submit(client.download, "build.csv", {}) for _ in range(30)]
            starts = [pool.submit(client.start, QUICK_JOB) for _ in range(30)]
            refused = 60 - threads.EXPORTS.count - threads.STARTS.count
            wait_until(lambda: sum(each.done() for each in (*exports, *starts)) == refused)
            assert client.view({"elements": 11})["solved"]
            assert fetch(f"{server.url}/healthz")
            export = next(each for each in exports if each.done()).result()
            assert "The server is busy" in json.loads(export)["error"]
            job = next(each for each in starts if each.done()).result()
            assert "The server is busy" in job.finish()["error"]
        finally:
            stalled.resume()
        files = [each.result() for each in exports]
        assert sum(each.startswith(b"element") for each in files) == threads.EXPORTS.count
        wait_until(lambda: client.download("build.csv", {}).startswith(b"element"))
