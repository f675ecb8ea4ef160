"""Makes the README's pictures, docs/report.png and docs/app.png. Needs the dev extra and Chromium.

    python -m docs.screenshot [DIR]

Run it from the repository's root. DIR is a folder of results for the report; without one, it runs the demo.
"""

import subprocess
import sys
import tempfile
from pathlib import Path

from tests.support.app_server import PATIENCE_S, app_server
from tests.support.browser import find_chromium, open_chromium

WIDTH = 1152


def screenshot(folder: Path, picture: Path) -> None:
    """Save the page down to the end of its map."""
    with open_chromium() as browser:
        page = browser.new_page(viewport={"width": WIDTH, "height": 900})
        page.goto((folder / "report.html").resolve().as_uri())
        height = page.evaluate("document.querySelector('.explorer').getBoundingClientRect().bottom + 16")
        page.screenshot(path=picture, full_page=True, clip={"x": 0, "y": 0, "width": WIDTH, "height": height})


def app_screenshot(picture: Path) -> None:
    """Save the app's first step, with its example."""
    with (
        tempfile.TemporaryDirectory() as data,
        app_server(data) as server,
        open_chromium() as browser,
    ):
        page = browser.new_page(viewport={"width": WIDTH, "height": 900})
        page.set_default_timeout(PATIENCE_S * 1000)
        page.goto(server.link)
        page.get_by_role("button", name="Try the example").click()
        page.get_by_role("button", name="Next").wait_for()
        page.screenshot(path=picture)


def main() -> None:
    if find_chromium() is None:
        sys.exit("Chromium is not on the PATH. Install it, and run this again.")
    with tempfile.TemporaryDirectory() as demo:
        if len(sys.argv) < 2:
            subprocess.run([sys.executable, "-m", "commutepool", "demo", "--out", demo], check=True)
        screenshot(Path(sys.argv[1] if len(sys.argv) > 1 else demo), Path(__file__).with_name("report.png"))
    app_screenshot(Path(__file__).with_name("app.png"))


if __name__ == "__main__":
    main()
