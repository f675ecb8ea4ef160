"""Each test also fails on a script error, a broken content policy, a request to another host, or the token
in an address."""

import os
import zipfile
from datetime import time

import pytest
from playwright.sync_api import expect

from tests.support.app_server import PATIENCE_S, TOKEN, roster
from tests.support.browser import find_chromium, open_chromium
from tests.support.messy_workbook import FAULTY_ROWS, MARKUP, PEOPLE, write_messy_workbook

FITS = "() => document.documentElement.scrollWidth <= innerWidth"
expect.set_options(timeout=PATIENCE_S * 1000)


@pytest.fixture(scope="module")
def browser():
    if find_chromium() is None:
        stop = pytest.fail if os.environ.get("CI") == "true" else pytest.skip
        stop("Chromium is not on the PATH. Install it to test the app in a browser.")
    with open_chromium() as chromium:
        yield chromium


@pytest.fixture
def page(browser, server):
    page, trouble, own = browser.new_page(), [], str(server.client.base_url)
    page.set_default_timeout(PATIENCE_S * 1000)
    page.on("pageerror", lambda error: trouble.append(error))
    page.on("console", lambda said: "with a status of 4" in said.text or trouble.append(said.text))
    page.on(
        "request",
        lambda sent: (sent.url.startswith(own) and TOKEN not in sent.url) or trouble.append(sent.url),
    )
    yield page
    page.close()
    assert not trouble


def tab_to(control):
    """Reach a control with the Tab key alone, and give the keyboard."""
    page = control.page
    expect(page.locator("[aria-busy]")).to_have_count(0)
    element = control.element_handle()
    for _ in range(40):
        key = element.evaluate(
            """(element) => element === document.activeElement ? null
            : element.compareDocumentPosition(document.activeElement) & Node.DOCUMENT_POSITION_FOLLOWING
            ? "Shift+Tab" : "Tab" """
        )
        if key is None:
            return page.keyboard
        page.keyboard.press(key)
    raise AssertionError(f"The keyboard does not reach {control}.")


def press(page, name):
    tab_to(page.get_by_role("button", name=name).or_(page.get_by_role("link", name=name)).first).press(
        "Enter"
    )


def choose_file(page, button, path):
    with page.expect_file_chooser() as chooser:
        press(page, button)
    chooser.value.set_files(path)
    expect(page.locator(".file-name").first).to_have_text(path.name)


def find_the_plan(page):
    press(page, "Find the plan")
    press(page, "See the results")
    report = page.frame_locator("iframe")
    expect(report.get_by_role("heading", level=1)).to_contain_text(f"{PEOPLE} of {PEOPLE + 2} commuters")
    return report


def test_all_five_steps_on_a_messy_workbook_by_keyboard(page, server, tmp_path):
    page.goto(server.link)
    expect(page.get_by_role("heading", name="Drop your roster here")).to_be_visible()
    assert "ticket" not in page.url
    choose_file(page, "Choose a file", write_messy_workbook(tmp_path / "Sign-ups.xlsx"))
    expect(page.get_by_role("alert").first).to_contain_text("“Work starts” and “Work ends”")
    for field, keys in (("Work starts", ("End", "ArrowUp")), ("Work ends", ("End",))):
        for key in keys:
            tab_to(page.get_by_label(field)).press(key)
    expect(page.get_by_role("img", name=f"A map of {PEOPLE + 1} homes and 2 sites")).to_be_visible()
    expect(page.locator("tr.faulty th")).to_have_text(list(map(str, FAULTY_ROWS)))
    expect(page.locator("tr.faulty .fault").first).to_contain_text("'ask <b>HR</b>' is not a time")
    expect(page.get_by_role("cell", name=MARKUP, exact=True)).to_be_visible()
    expect(page.get_by_role("button", name="Next")).to_be_disabled()
    tab_to(page.get_by_label("Leave out those 2 rows")).press("Space")
    press(page, "Next")

    expect(page.get_by_label("Fixed shifts")).to_be_checked()
    tab_to(page.get_by_label("Leeway", exact=True)).type("20")
    expect(page.locator("aside")).to_contain_text("at most 20 minutes early")
    tab_to(page.get_by_label("Seats in each vehicle")).type("999")
    tab_to(page.get_by_label("Run sheets and slips are enough")).press("ArrowRight")
    tab_to(page.get_by_label("Weekdays", exact=True)).type("Mon,Wed")
    tab_to(page.get_by_label("Time zone")).type("America/Detroit")
    tab_to(page.get_by_label("Search for up to")).type("0.5")
    press(page, "Find the plan")
    expect(page.get_by_role("alert").first).to_contain_text("“Seats in each vehicle” is 999")
    tab_to(page.get_by_label("Seats in each vehicle")).type("2")
    report = find_the_plan(page)

    report.get_by_role("searchbox").fill(MARKUP)  # The report's script runs, and the id is text there too.
    expect(report.locator("#found")).to_contain_text(MARKUP)
    assert page.frames[1].evaluate("origin") == "null"
    with page.expect_download() as download:
        press(page, "Who is picked up when")
    assert MARKUP in download.value.path().read_text(encoding="utf-8")

    with page.expect_download() as download:
        press(page, "Calendars")
    with zipfile.ZipFile(download.value.path()) as archive:
        calendars = [archive.read(name).decode() for name in archive.namelist() if name.endswith(".ics")]
    assert sum("BYDAY=MO,WE" in each and "America/Detroit" in each for each in calendars) >= PEOPLE
    for paper in ("Run sheets", "Slips"):
        press(page, paper)
        expect(page.get_by_role("link", name="Back to the results")).to_be_visible()
        expect(page.frame_locator("iframe").locator("body")).to_contain_text(MARKUP)
        press(page, "Back to the results")

    press(page, "Change and compare")
    press(page, "Copy and change")
    tab_to(page.get_by_label("Seats in each vehicle")).type("8")
    find_the_plan(page)
    press(page, "Compare with the original")
    small, large = server.client.get("/api/plans").json()
    assert large["options"] == {**small["options"], "capacity": 8}
    assert small["options"].items() >= {"preset": "shifts", "flex": 20, "capacity": 2}.items()
    differences, results = (page.locator(".side-by-side tbody").nth(n) for n in range(2))
    expect(differences.locator("td")).to_have_text(["2 riders", "8 riders"])
    before, after = small["summary"]["vehicles"], large["summary"]["vehicles"]
    expect(results.locator("tr").nth(1).locator("td")).to_have_text(
        [f"{before}", f"{after} \N{MINUS SIGN}{before - after}"]
    )

    press(page, "Plan again")
    choose_file(page, "Replace: Roster", write_messy_workbook(tmp_path / "Later.xlsx", first_start=time(9)))
    tab_to(page.get_by_label("Leave out those 2 rows")).press("Space")
    press(page, "Next")
    find_the_plan(page)
    largest_move = page.get_by_role("region", name="Moved pickups").locator("tbody tr").first
    expect(largest_move.locator("td")).to_contain_text([MARKUP, "To work", "05:", "08:", "later"])


def test_on_a_phone_a_dropped_roster_and_the_example_are_planned_stopped_and_deleted(page, server):
    page.set_viewport_size({"width": 360, "height": 700})
    page.goto(str(server.client.base_url))
    for token in ("wrong", TOKEN):
        page.get_by_label("Token").fill(token)
        page.get_by_role("button", name="Open the app").click()
        expect(
            page.get_by_text("Drop your roster" if token == TOKEN else "not this server's token")
        ).to_be_visible()
    dropped = page.evaluate_handle(
        "(text) => { const data = new DataTransfer(); data.items.add(new File([text], 'a.csv'));"
        "return data; }",
        roster().decode(),
    )
    page.locator(".drop").dispatch_event("drop", {"dataTransfer": dropped})
    expect(page.get_by_role("heading", level=1)).to_have_text("6 commuters at 1 site")

    def click(name):
        control = page.get_by_role("button", name=name).or_(page.get_by_role("link", name=name)).first
        control.wait_for()
        assert page.evaluate(FITS), name
        control.click()

    for name in ("New plan", "Try the example", "Next"):
        click(name)
    expect(page.get_by_label("Type", exact=True).first).to_have_value("Van")
    expect(page.get_by_label("Travel times")).to_have_value("example")
    page.get_by_label("Be on time on").fill("")  # With a promise, the first plan takes a share of the hour.
    page.get_by_label("Search for up to").fill("3600")
    page.get_by_label("Name of this plan").fill(MARKUP)
    click("Find the plan")
    expect(page.get_by_role("img", name="The fleet and its bound over time")).to_contain_text("Fleet")
    click("Stop and keep the best plan")
    expect(page.get_by_role("status")).to_contain_text("Stopped early")
    page.reload()
    for name in ("See the results", "Change and compare", "Your plans"):
        click(name)
    page.once("dialog", lambda dialog: dialog.accept())
    click(f"Delete {MARKUP}")
    expect(page.get_by_text("There are no plans yet")).to_be_visible()
    click("Lock")
    expect(page.get_by_label("Token")).to_be_visible()
    assert page.evaluate("localStorage.length") == 0
