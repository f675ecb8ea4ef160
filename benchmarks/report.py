"""Times a saved plan's files, and its report in a browser. Needs the dev extra, and Chromium on the PATH.

python -m benchmarks.report PLAN_DIR
"""

import argparse
import tempfile
import time
from pathlib import Path

import commutepool as cp
from tests.support.browser import open_chromium

PAINTED = "new Promise((done) => requestAnimationFrame(() => setTimeout(done)))"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("folder", type=Path, help="what `commutepool plan --out` wrote")
    folder, load = parser.parse_args().folder, cp.load_plan
    began_s = time.process_time()
    plan = load(folder)
    print(f"{plan.summary.commuters:,} commuters: loaded in {time.process_time() - began_s:.1f} s of CPU")
    with tempfile.TemporaryDirectory() as scratch:
        began_s = time.process_time()
        plan.save(scratch)
        print(f"Checked and saved in {time.process_time() - began_s:.1f} s of CPU")
        report = Path(scratch, "report.html")
        print(f"report.html has {report.stat().st_size / 1e6:.1f} MB")
        with open_chromium() as browser:
            page = browser.new_page()
            session = browser.new_browser_cdp_session()

            def cpu_s() -> float:
                return sum(p["cpuTime"] for p in session.send("SystemInfo.getProcessInfo")["processInfo"])

            for name, act in (
                ("Opened", lambda: page.goto(report.as_uri())),
                ("Moved the slider", lambda: page.locator("#time").press("PageUp")),
                ("Found a rider", lambda: page.fill("#search", plan.vehicles[-1].stops[0].commuter)),
            ):
                began_s, used_s = time.monotonic(), cpu_s()
                act()
                page.evaluate(PAINTED)
                print(f"{name} in {time.monotonic() - began_s:.2f} s, with {cpu_s() - used_s:.2f} s of CPU")


if __name__ == "__main__":
    main()
