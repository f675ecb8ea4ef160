"""`commutepool serve` in a process of its own, on loopback, for the tests, a benchmark and a screenshot."""

import json
import os
import re
import subprocess
import sys
import time
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import httpx

TOKEN = "token-for-tests"
QUICK = {"iterations": 200, "bounds": False, "workers": 1}
ENDLESS = {"time_limit": 3600, "bounds": False, "workers": 1}
"""A search that goes on until it is stopped."""
PATIENCE_S = 120


def roster(people=6, first="p"):
    """A small table that needs no table of sites."""
    rows = (
        f"{first}{n},{42.25 + n % 7 / 200},{-83.7 - n % 5 / 150},Plant,42.3,-83.75,"
        f"{7 + n % 2}:00,{15 + n % 3}:00"
        for n in range(people)
    )
    return "\n".join(["id,home_lat,home_lon,site,work_lat,work_lon,arrive,depart", *rows]).encode()


def until(condition):
    """The first true answer of `condition`."""
    deadline = time.monotonic() + PATIENCE_S
    while not (answer := condition()):
        assert time.monotonic() < deadline, "It did not happen."
        time.sleep(0.1)
    return answer


@dataclass
class AppServer:
    process: subprocess.Popen
    data: Path
    greeting: str
    client: httpx.Client
    """It sends the token."""

    @property
    def link(self):
        return re.search(r"http\S+#ticket=\w+", self.greeting)[0]

    def post(self, options=QUICK, *, path="/api/plans", headers=None, texts=None, **files):
        files = {"commuters": ("staff.csv", roster()), **files}
        data = {"options": json.dumps(options), **(texts or {})}
        return self.client.post(path, files=files, data=data, headers=headers)

    def submit(self, options=QUICK, **files):
        """The new plan's id."""
        response = self.post(options, **files)
        assert response.status_code == 202, response.text
        return response.json()["id"]

    def status(self, plan_id):
        return self.client.get(f"/api/plans/{plan_id}").raise_for_status().json()

    def wait(self, plan_id, condition=lambda plan: plan["state"] in ("done", "failed")):
        return until(lambda: (plan := self.status(plan_id)) and condition(plan) and plan)

    def wait_for_first_plan(self, plan_id):
        return self.wait(plan_id, lambda plan: plan["progress"] and plan["progress"]["history"])


@contextmanager
def app_server(data, *flags, token=TOKEN, environment=None):
    """Without a token, it takes the one that the server prints."""
    command = [sys.executable, "-m", "commutepool", "serve", "--port", "0", "--data", data, "--no-browser"]
    variables = {**os.environ, "COMMUTEPOOL_TOKEN": token, **(environment or {})}
    with subprocess.Popen(
        [*command, *map(str, flags)], stdout=subprocess.PIPE, text=True, env=variables
    ) as process:
        try:
            greeting = ""
            while "Ctrl-C" not in greeting:
                line = process.stdout.readline()
                assert line, "The server did not start."
                greeting += line
            headers = {"Authorization": f"Bearer {token or re.search(r'Token: (.+)', greeting)[1]}"}
            address = re.search(r"http\S+", greeting)[0]
            with httpx.Client(
                base_url=address, headers=headers, timeout=PATIENCE_S, trust_env=False
            ) as client:
                yield AppServer(process, Path(data), greeting, client)
        finally:
            process.terminate()
