"""A crowd of simulated users on a real server, for a bounded time. `benchmarks/load.py` runs it at full size."""

import os
import random
import signal
import threading
import time
import tomllib
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from http.client import HTTPException
from pathlib import Path
from urllib.error import HTTPError

from model.outbreak.datasets import example
from model.outbreak.kinds import PANEL
from model.outbreak.starts.built_in import dates_of
from tests.lockdownlab.sites import descendants, niceness
from tests.servers import wait_until
from tests.stress.calls import callback_bodies, delete, get, post

# A slider on each of the pages that answer at once, with its range.
SLIDERS = (
    ("mobility", lambda value: {"weights": {"school": value}}, 20, 900),
    ("icu", lambda value: {"weights": {"mortality": value}}, 0.2, 5),
    ("reopening", lambda value: {"under_reporting": value}, 3, 15),
)
FIRST_START = {"dataset": "GB", "date": "2020-09-26"}
STARTS = [{"dataset": code, "date": str(date)} for code in PANEL for date in dates_of(code)]
POLL_SECONDS = 0.3
LONG_RUN = {"model": "regions", "paths": 500}


def contains(whole, part):
    return all(contains(whole[key], it) for key, it in part.items()) if isinstance(part, dict) else whole == part


@dataclass
class Crowd:
    """Each user moves a slider, through the page's own callback, every `pause` seconds.

    Every other user changes the price of a year of life on the first page, half of them for a place and date of their
    own. The lists hold seconds.
    """

    server: object
    seed: int = 0
    waits: list = field(default_factory=list)
    prices: list = field(default_factory=list)
    arrivals: list = field(default_factory=list)  # a user's first result for a place and date
    tracked: list = field(default_factory=list)
    wrong: list = field(default_factory=list)  # errors, and replies to some other request
    dropped: list = field(default_factory=list)  # connections that broke

    def __post_init__(self):
        self.bodies = callback_bodies(get(f"{self.server.url}/_dash-dependencies"))

    def call(self, store, request):
        return post(f"{self.server.url}/_dash-update-component", self.bodies[store](request))["response"]

    def move(self, chance, serial):
        model, fields, low, high = chance.choice(SLIDERS)
        self.ask({"model": model, **fields(round(chance.uniform(low, high), 4))}, serial)

    def ask(self, scenario, serial, waits=None):
        """Until the full result, as the page does. The wait is added to `waits`, or else to the crowd's own."""
        start, request = time.perf_counter(), {"scenario": scenario, "serial": serial, "window": f"user{serial}"}
        try:
            state = self.call("run-request", request)["run-state"]["data"]
            while (state.get("ticket") or state.get("preview")) and time.perf_counter() < start + 120:
                time.sleep(POLL_SECONDS if state["ticket"] else 0)
                state = self.call("run-request", request | {"ticket": state["ticket"], "again": True})["run-state"][
                    "data"
                ]
        except HTTPError as error:
            error.close()
            self.wrong.append((scenario, error.code))
        except (OSError, HTTPException) as error:
            self.dropped.append(error)
        else:
            (self.waits if waits is None else waits).append(time.perf_counter() - start)
            if not (state.get("done") and state["serial"] == serial and contains(state["scenario"], scenario)):
                self.wrong.append((scenario, state))

    def change_price(self, chance, place, serial, waits):
        price = round(chance.uniform(0.5, 12), 4)
        self.ask({"model": "outbreak", "life_year_value": price, **place}, serial, waits)

    def script(self, fields):
        """A quick run of the first page's model over the API, which must be answered in that same request."""
        answer = post(f"{self.server.url}/api/v1/runs", scenario := {"model": "outbreak", **fields})
        if answer["status"] != "done" or not contains(answer["result"]["scenario"], scenario):
            self.wrong.append((scenario, answer["status"]))

    def track(self, name, keep=False):
        """Send an agency's download over the API, check that the dataset is this one's, and delete or `keep` it."""
        files, api = example.files(), f"{self.server.url}/api/v1"
        fields = tomllib.loads(files[example.DATASET_FILE].decode()) | {"name": name, "seed": len(self.tracked)}
        start = time.perf_counter()
        sent = post(
            f"{api}/datasets", {"dataset": fields, "files": {example.DOWNLOAD: files[example.DOWNLOAD].decode()}}
        )
        self.tracked.append(time.perf_counter() - start)
        if sent.get("result", {}).get("name") != name:
            self.wrong.append((name, sent))
        elif keep:
            return sent["result"]["dataset"]
        else:
            delete(f"{api}/datasets/{sent['result']['dataset']}", {"Dataset-Secret": sent["secret"]})
        return None

    def preview(self, content, window, stop):
        """Upload a file of deaths, wait for the Data page's preview unless told to `stop`, and remove it."""
        key = post(f"{self.server.url}/_data/uploads", content)["upload"]
        request = {"fields": {"deaths": {"file": "f"}}, "uploads": {"deaths": {"f": key}}, "window": window}
        ticket = self.call("form-request", request)["form-state"]["data"]["ticket"]
        while ticket:
            request |= {"ticket": ticket, "cancel": stop.wait(POLL_SECONDS)}
            ticket = self.call("form-request", request)["form-state"]["data"]["ticket"]
        delete(f"{self.server.url}/_data/uploads/{key}")

    def run(self, users, moves, pause, meanwhile=lambda: None):
        start, never = time.monotonic(), threading.Event()

        def user(number):
            chance = random.Random(f"{self.seed} {number}")
            offset, place = chance.uniform(0, pause), chance.choice(STARTS) if number % 4 == 3 else FIRST_START
            for move in range(moves):
                never.wait(start + offset + move * pause - time.monotonic())
                if number % 2:
                    self.change_price(chance, place, number * moves + move, self.prices if move else self.arrivals)
                else:
                    self.move(chance, number * moves + move)

        with ThreadPoolExecutor(users) as pool:
            running = [pool.submit(user, number) for number in range(users)]
            meanwhile()
            for one in running:
                one.result()

    def start_frontier(self, days):
        """Gives the job's id. No two lengths of lockdown share a job."""
        request = {"scenario": {"model": "regions", "lockdown_days": days, "paths": 2}, "tab": "frontier"}
        return self.call("tab-request", request)["tab-state"]["data"]["ticket"]["job"]

    def start_long_run(self, **fields):
        accepted = post(f"{self.server.url}/api/v1/runs", LONG_RUN | fields)
        assert accepted["status"] in ("queued", "running")
        return accepted["id"]

    def status(self, job):
        return get(f"{self.server.url}/api/v1/runs/{job}")["status"]

    def ending(self, job, seconds):
        return wait_until(lambda: (now := self.status(job)) not in ("queued", "running") and now, seconds, "the job")

    def processes(self):
        """The server's web workers and job workers: the leaves of its tree, of which the second run at low priority."""
        top = self.server.process.pid
        leaves = [pid for pid, children in descendants(top).items() if not children]
        return [pid for pid in leaves if niceness(pid) == niceness(top)], [
            pid for pid in leaves if niceness(pid) > niceness(top)
        ]

    def megabytes(self):
        """Of all the server's processes. Proportional set size counts the pages that forks share only once."""
        files = (Path(f"/proc/{pid}/smaps_rollup") for pid in descendants(self.server.process.pid))
        lines = (line for file in files for line in file.read_text().splitlines())
        return sum(int(line.split()[1]) for line in lines if line.startswith("Pss:")) / 1024

    def kill_workers(self):
        """`kill -9` of every job worker and one web worker."""
        web, jobs = self.processes()
        assert web
        assert jobs
        for pid in (web[0], *jobs):
            os.kill(pid, signal.SIGKILL)
