"""Speaks to the server as the page's callbacks do, without a browser."""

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

_REQUESTS = {"followLink": "link", "findJob": "find-job", "stopJob": "stop-job"}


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
        self._callbacks = json.loads(fetch(f"{url}/_dash-dependencies"))

    def view(self, values, **more):
        """What `solve_design` puts in the store "result"."""
        request = {"problem": self.problem, "values": values, **more}
        return self.call("solve-request", request)["response"]["result"]["data"]

    def cards(self, values):
        """The metric cards and the warnings, as text."""
        request = {"problem": self.problem, "values": values}
        reply = self.call("result", self.view(values), request, output="cards")
        return json.dumps(reply["response"], ensure_ascii=False)

    def command(self, name, /, **details):
        """The reply to one of the script's requests, or to a choice in the Examples menu."""
        request = {"problem": self.problem, **details}
        if name == "example":
            clicked = [{"id": part("example", details["key"]), "property": "n_clicks", "value": 1}]
            reply = self.call('{"example":["ALL"]}', clicked, request | {"values": {}})
        else:
            reply = self.call(in_html("request", _REQUESTS.get(name, name)), request)
        (props,) = reply["response"].values()
        return props["data"]

    def call(self, first_input, value, *states, output="", **query):
        """Run the server's callback that has this input, with these values of its states."""
        callback = next(
            each
            for each in self._callbacks
            if each["inputs"][0]["id"] == first_input
            and output in each["output"]
            and not each["clientside_function"]
        )
        names = callback["output"].strip(".").split("...")
        outputs = [_dependency(*name.rsplit(".", 1)) for name in names]
        is_family = "ALL" in first_input
        given = value if is_family else _dependency(**callback["inputs"][0]) | {"value": value}
        trigger = given[0] if is_family else given
        id = trigger["id"]
        id = id if isinstance(id, str) else json.dumps(id, separators=(",", ":"))
        body = {
            "output": callback["output"],
            "outputs": outputs if callback["output"].startswith("..") else outputs[0],
            "inputs": [given],
            "state": [
                _dependency(**each) | {"value": state}
                for each, state in zip(callback["state"], states, strict=True)
            ],
            "changedPropIds": [f"{id}.{trigger['property']}"],
        }
        route = f"_dash-update-component?{urlencode({'endId': self.end_id, **query})}"
        return json.loads(self.send(route, json.dumps(body).encode()))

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


def _dependency(id, property):
    return {"id": json.loads(id) if id.startswith("{") else id, "property": property}


class Job:
    def __init__(self, client, channel, request):
        self.client, self.channel, self.request = client, channel, request
        self.token = request["token"]
        self.stages, self.outcome = [], None
        handles = self._post()
        self.handles = {name: handles[name] for name in ("cacheKey", "job")}

    def _post(self, **handles):
        request = {"problem": self.client.problem} | self.request
        return self.client.call(in_html("job", self.channel), request, **handles)

    def poll(self):
        """The outcome, once there is one."""
        if self.outcome is None:
            reply = self._post(**self.handles)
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
            assert f"≤ ±{values['ripple_db']:g} dB" in client.cards(values)
        return times

    with ThreadPoolExecutor(users) as pool:
        return [each for times in pool.map(work, range(users)) for each in times]
