"""A shared server: many jobs, large files beside a slider, and a sweep on Celery's workers."""

import io
import shutil
import tempfile
import time
import zipfile
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from itertools import count
from pathlib import Path
from statistics import median, quantiles

import psutil

from arraydash import problems

from ..server.client import QUICK_JOB, Client, crowd, over
from ..servers import free_port, redis_at, serving, working
from .files import long_report
from .measure import Row, in_words, speedup

_AT_MOST = 2
_WORST_AT_MOST = 10
_LARGE_EXPORT = {"elements": 256, "time_bandwidth": 500, "iq_oversampling": 32}
_STEPS = count()


def rows():
    for part in (many_jobs, cold_start, large_files, celery_sweep):
        with tempfile.TemporaryDirectory() as folder:
            yield from part(Path(folder))


def many_jobs(folder):
    """Ten users and 200 jobs, on two web workers."""
    with serving(folder, workers=2) as server:
        times, slider = beside_a_slider(server, lambda: crowd(server.url, users=10, jobs_each=20))
    delivered = f"{len(times)} of 200; median {in_words(median(times))}, queueing included"
    yield Row("Results delivered to their own users", delivered, "all", len(times) == 200)
    yield Row("A slider's answer meanwhile, against an idle server", slider[0])


def cold_start(folder):
    """Ten users' first jobs and nine exports, all at once, on one web worker that has just started.

    The slider's own first answers come before them, since they load its problem.
    """

    def burst():
        with ThreadPoolExecutor(9) as pool:
            exports = [pool.submit(Client(server.url).download, "zip", {}) for _ in range(9)]
            crowd(server.url, users=10, jobs_each=1)
        assert all(zipfile.is_zipfile(io.BytesIO(each.result())) for each in exports)

    with serving(folder) as server:
        _, (words, _, worst) = beside_a_slider(server, burst)
    name = "A slider from a cold start, beside ten jobs and nine exports"
    yield Row(name, words, f"worst ≤ {_WORST_AT_MOST}×", worst <= _WORST_AT_MOST)


def large_files(folder):
    """On one web worker, so that the slider cannot escape to another."""
    data, asked = long_report(66), {"key": "element_pattern_file", "name": "report.csv"}
    with serving(folder) as server:
        client, mimo = Client(server.url), Client(server.url, "mimo-emission")
        example = problems.find("mimo-emission").example("mimo-emission-omnidirectional")
        values = example.replace(**_LARGE_EXPORT).values()
        assert "error" not in mimo.start(values).finish()

        def read(**more):
            start = time.perf_counter()
            asked["digest"] = asked.get("digest") or client.upload(data)
            assert "changes" in client.read(**asked, **more).finish()["read"]
            return time.perf_counter() - start

        first, slider = beside_a_slider(server, read)
        yield _slider_row(f"A slider while {len(data) / 1e6:.0f} MB are sent and read", slider)
        yield speedup("A later choice, against that reading", read(choices={"mirror": True}), first)

        (worker,) = psutil.Process(server.process.pid).children()
        before = worker.memory_info().rss
        export, slider = beside_a_slider(server, lambda: mimo.download("zip", values))
        assert zipfile.ZipFile(io.BytesIO(export)).testzip() is None
        yield _slider_row(f"A slider while a zip of {len(export) / 1e6:.0f} MB is exported", slider)
        growth = f"{max(worker.memory_info().rss - before, 0) / 1e6:.0f} MB"
        yield Row("What that adds to the web worker", growth)


def celery_sweep(folder):
    if not shutil.which("redis-server"):
        return
    times = []
    with ExitStack() as stack:
        shared = stack.enter_context(redis_at(free_port(), folder / "redis"))
        client = Client(stack.enter_context(serving(folder / "web", **shared)).url)

        def sweep(seed, points):
            start, axes = time.perf_counter(), over("ripple_db", 0.3, 0.9, points)
            end = client.start(QUICK_JOB | {"seed": seed}, "sweep", axes=axes).finish()
            assert all("error" not in each for each in [end, *end["outcomes"]])
            return time.perf_counter() - start

        for workers in (1, 2):
            stack.enter_context(working(folder / f"worker {workers}", **shared))
            sweep(10 + workers, 6)  # until every process has started
            times.append(sweep(workers, 60))
    yield speedup("A sweep on two Celery workers, against one", times[1], times[0], 1.5)


def beside_a_slider(server, work):
    """The work's result; and how another user's slider slowed, in words, usually and at worst."""
    client = Client(server.url)

    def move():
        time.sleep(0.05)
        start = time.perf_counter()
        assert client.view({"ramp_db": -10 + next(_STEPS) / 10_000}, plots=["pattern"])["solved"]
        return time.perf_counter() - start

    idle, loaded = median(move() for _ in range(20)), []
    with ThreadPoolExecutor() as pool:
        task = pool.submit(work)
        while not task.done() or len(loaded) < 2:
            loaded.append(move())
    usual, slow = median(loaded), quantiles(loaded, n=20, method="inclusive")[-1]
    words = f"{usual / idle:.1f}× ({in_words(usual)} : {in_words(idle)})"
    tail = f"95 % within {slow / idle:.1f}×, worst {max(loaded) / idle:.1f}×"
    return task.result(), (f"{words}; {tail}", usual / idle, max(loaded) / idle)


def _slider_row(name, slider):
    words, ratio, _ = slider
    return Row(name, words, f"≤ {_AT_MOST}×", ratio <= _AT_MOST)
