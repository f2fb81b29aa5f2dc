"""Ten users and 200 background jobs on gunicorn with two workers, while another moves a slider."""

import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from itertools import count
from pathlib import Path
from statistics import median

from ..server.client import Client, crowd
from ..servers import serving
from .measure import Row, in_words


def rows():
    with tempfile.TemporaryDirectory() as folder, serving(Path(folder), workers=2) as server:
        client, steps = Client(server.url), count()

        def move_slider():
            time.sleep(0.1)
            start = time.perf_counter()
            client.view({"ramp_db": -10 + next(steps) / 1000}, plots=["pattern"])
            return time.perf_counter() - start

        idle, loaded = median(move_slider() for _ in range(20)), []
        with ThreadPoolExecutor() as pool:
            jobs = pool.submit(crowd, server.url, users=10, jobs_each=20)
            while not jobs.done():
                loaded.append(move_slider())
    times = jobs.result()
    delivered = f"{len(times)} of 200; median {in_words(median(times))}, queueing included"
    yield Row("Results delivered to their own users", delivered, "all", len(times) == 200)
    slowing = f"{median(loaded) / idle:.1f}× ({in_words(median(loaded))} : {in_words(idle)})"
    yield Row("A slider's answer meanwhile, against an idle server", slowing)
