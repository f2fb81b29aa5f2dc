"""Speaks to the server as the page's script does, without a browser."""

import json
import re
import secrets
import time
import urllib.request
from concurrent.futures import ThreadPoolExecutor
from urllib.parse import urlencode

from arraydash.workbench.ids import in_html, part

from ..servers import fetch, wait_until

QUICK_JOB = {"method": "convex", "elements": 21}
LONG_JOB = {"method": "convex", "elements": 128, "find_min_elements": True}


def long_job():
    """A design of its own each time, since equal ones are solved once."""
    return LONG_JOB | {"ripple_db": 0.3 + secrets.randbelow(10**6) / 1e8}


def over(key, start, stop, count):
    return [{"key": key, "start": start, "stop": stop, "count": count}]


class Client:
    def __init__(self, url, problem="shaped-beam"):
        self.url, self.problem = url, problem
        page = fetch(f"{url}/{problem}").decode()
        config = re.search(r'<script id="_dash-config"[^>]*>(.*?)</script>', page, re.DOTALL)
        self.end_id = json.loads(config.group(1))["end_id"]

    def view(self, values, **more):
        return self.ask("view", {"values": values, "plots": [], **more})

    def command(self, name, /, **details):
        return self.ask("command", {"command": name, **details})

    def ask(self, channel, request):
        reply = self.post("ask", "answer", channel, request | {"serial": 1})
        return reply["response"][in_html("answer", channel)]["data"]

    def upload(self, data):
        """Gives the digest by which a request then names the file."""
        return json.loads(self.send("upload", data, "application/octet-stream"))["digest"]

    def read(self, **asked):
        """The job that reads a large file."""
        assert self.command("read", values={}, **asked)["needsJob"]
        return self.start({}, "read", command="read", asked={"values": {}, **asked})

    def download(self, key, values, command="export"):
        request = {"problem": self.problem, "command": command, "key": key, "values": values}
        return self.send("download", json.dumps(request).encode())

    def send(self, route, body, kind="application/json"):
        return fetch(urllib.request.Request(f"{self.url}/{route}", body, {"Content-Type": kind}))

    def start(self, values, channel="solve", **more):
        return Job(self, channel, {"values": values, "token": secrets.token_hex(8), **more})

    def post(self, asked, answered, channel, request, **query):
        data = {"problem": self.problem} | request
        body = {
            "output": f"{in_html(answered, channel)}.data",
            "outputs": {"id": part(answered, channel), "property": "data"},
            "inputs": [{"id": part(asked, channel), "property": "data", "value": data}],
            "changedPropIds": [f"{in_html(asked, channel)}.data"],
        }
        route = f"_dash-update-component?{urlencode({'endId': self.end_id, **query})}"
        return json.loads(self.send(route, json.dumps(body).encode()))


class Job:
    def __init__(self, client, channel, request):
        self.client, self.channel, self.request = client, channel, request
        self.token = request["token"]
        self.stages, self.outcome = [], None
        handles = client.post("job", "done", channel, request)
        self.handles = {name: handles[name] for name in ("cacheKey", "job")}

    def poll(self):
        """The outcome, once there is one."""
        if self.outcome is None:
            reply = self.client.post("job", "done", self.channel, self.request, **self.handles)
            self.stages += [step["stage"] for step in reply.get("progress", {}).values()]
            self.outcome = (
                reply.get("response", {}).get(in_html("done", self.channel), {}).get("data")
            )
        return self.outcome

    def finish(self):
        return wait_until(self.poll, 180)

    def reach(self, stage):
        """Wait until it reports a stage that matches this pattern."""
        wait_until(lambda: self.poll() or any(re.search(stage, each) for each in self.stages))
        assert self.outcome is None, self.outcome
        return self

    def cancel(self):
        self.client.command("stopJob", token=self.token)
        return self.finish()


def crowd(url, users, jobs_each):
    """Users who each run jobs of their own, all at once. Gives each job's time, or raises."""

    def work(user):
        client, times = Client(url), []
        for number in range(jobs_each):
            values = QUICK_JOB | {"ripple_db": round(0.2 + 0.01 * user + 0.0001 * number, 4)}
            assert client.view(values)["solved"] is False
            start = time.perf_counter()
            job = client.start(values)
            assert job.finish() == {"token": job.token}, job.outcome
            times.append(time.perf_counter() - start)
            shown = json.dumps(client.view(values)["props"], ensure_ascii=False)
            assert f"≤ ±{values['ripple_db']:g} dB" in shown
        return times

    with ThreadPoolExecutor(users) as pool:
        return [each for times in pool.map(work, range(users)) for each in times]
