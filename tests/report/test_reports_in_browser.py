"""Every test here also fails on a console message, a script error, or a request for anything but the page."""

import os
from dataclasses import replace

import pytest

from commutepool.api.save_plan import save_plan
from commutepool.intake.generate import generate_community, write_community
from commutepool.model.community import Site
from tests.support.browser import find_chromium, open_chromium
from tests.support.command import run_command
from tests.support.fleet_plan import fleet_plan
from tests.support.plans import small_plan
from tests.support.worked_plan import furnished_plan, worked_plan

PHONE = {"width": 375, "height": 700}
FITS = "document.documentElement.scrollWidth <= innerWidth"


@pytest.fixture(scope="module")
def tab():
    if find_chromium() is None:
        stop = pytest.fail if os.environ.get("CI") == "true" else pytest.skip
        stop("Chromium is not on the PATH. Install it to test the reports in a browser.")
    with open_chromium() as browser:
        yield browser.new_page()


@pytest.fixture
def show(tab, tmp_path):
    """Opens the report in tmp_path, after saving a plan there if one is given."""
    url, trouble = (tmp_path / "report.html").as_uri(), []
    listeners = {
        "console": lambda message: trouble.append(message.text),
        "pageerror": lambda error: trouble.append(error),
        "request": lambda request: request.url == url or trouble.append(request.url),
    }
    for event, listener in listeners.items():
        tab.on(event, listener)

    def open_report(plan=None, **options):
        if plan:
            save_plan(plan, tmp_path, **options)
        tab.set_viewport_size({"width": 1100, "height": 700})
        tab.goto(url)
        return tab

    yield open_report
    for event, listener in listeners.items():
        tab.remove_listener(event, listener)
    assert trouble == []


def picture(page, canvas):
    return page.evaluate(f"document.getElementById('{canvas}').toDataURL()")


def test_the_slider_moves_the_vehicles(show):
    page = show(furnished_plan())
    assert "proved smallest" in page.inner_text("header")
    page.fill("#time", "28200")
    # V1 is on the road with a and b, and V2 left for c at 28,170 s.
    assert page.inner_text("#status") == "At 7:50: 2 of 2 vehicles busy, and 2 riders aboard."
    morning = picture(page, "map")
    page.fill("#time", "43200")
    assert page.inner_text("#status") == "At 12:00: 0 of 2 vehicles busy, and 0 riders aboard."
    assert picture(page, "map") != morning
    page.click("#play")
    page.wait_for_function("document.getElementById('time').value > 43200")


def test_search_shows_a_riders_day_and_a_vehicles(show):
    page = show(furnished_plan("ann-1", "ann-2", skipped="lost"))
    page.fill("#search", "ANN")
    page.click("#matches >> text=ann-2")
    found = page.inner_text("#found")
    for words in ("7:47\tPicked up at home", "17:09\tDropped off at home", "Shared with ann-1"):
        assert words in found
    page.click("#found >> text=V1")
    assert "4 trips and 40 km" in page.inner_text("#found")
    page.fill("#search", "ann-1")
    assert "7:45\tPicked up at home (was 7:47)" in page.inner_text("#found")
    page.fill("#search", "lost")
    assert "far from any road" in page.inner_text("#found")
    page.fill("#search", "nobody")
    assert "No rider or vehicle" in page.inner_text("#matches")
    page.click("#timeline", position={"x": 100, "y": 36})
    assert page.inner_text("#found h3") == "V2"


def test_search_tells_of_walks_and_charges(show):
    page = show(fleet_plan())
    page.fill("#search", "c")
    # The pickup is at 7:54:48, and 300 m take four minutes.
    assert "7:50\tLeaves home and walks 300 m\n7:54\tPicked up at Corner" in page.inner_text("#found")
    page.fill("#search", "V1")
    assert "7:57\tCharges\tuntil 8:27\tWork" in page.inner_text("#found")
    page.set_viewport_size(PHONE)
    assert page.evaluate(FITS)


def test_names_stay_text(show):
    name = "</script><!--<script><img src=x>"
    page = show(furnished_plan(name, "<b>", site="<img src=y>", skipped="<img src=z>"))
    page.fill("#search", name)
    assert page.inner_text("#found h3") == name
    assert page.locator("img").count() == 0


def test_a_night_shift_at_a_site_without_coordinates_in_an_anonymous_report(show):
    plan = worked_plan(offset_s=-28_200)
    page = show(replace(plan, community=replace(plan.community, sites=(Site("Work"),))), anonymous=True)
    page.fill("#search", "rider 1")
    assert "23:55 (-1 day)" in page.inner_text("#found")


def test_a_plan_reads_on_a_phone_and_says_first_that_times_are_estimated(show):
    page = show(small_plan())
    assert "estimated" in page.inner_text("header")
    whole = picture(page, "map")
    page.click("#zoom-in")
    assert picture(page, "map") != whole
    page.set_viewport_size(PHONE)
    assert page.evaluate(FITS)


def test_the_studys_report(show, tmp_path):
    write_community(generate_community(12, 0), tmp_path)
    tables = (tmp_path / "commuters.csv", "--sites", tmp_path / "sites.csv")
    assert (
        run_command(
            "study", *tables, "--vary", "flex=5", "--iterations", 100, "--no-bounds", "--out", tmp_path
        )
        == 0
    )
    page = show()
    assert "replace 12 cars" in page.inner_text("h1")
    assert "estimated" in page.inner_text("header")
    # Two figures of savings, five of costs, one sweep and eight of workload.
    assert page.locator(".figure:has(.finding):has(figure):has(table)").count() == 16
    page.set_viewport_size(PHONE)
    page.evaluate("document.querySelectorAll('details').forEach((details) => (details.open = true))")
    assert page.evaluate(FITS)
