from dataclasses import replace

from commutepool.api.save_plan import save_plan
from commutepool.model.backdrop import Backdrop, Feature
from commutepool.report.map_data import map_data
from commutepool.study.itinerary import Itinerary
from tests.support.command import run_command
from tests.support.fleet_plan import fleet_plan
from tests.support.worked_plan import worked_plan


def test_a_rider_at_a_meeting_point_keeps_a_home_and_a_walk():
    plan = fleet_plan()
    data = map_data(Itinerary.of(plan), anonymous=False)
    assert data["names"][data["firstStop"] :] == ["Corner"]
    walks = {(data["names"][home], walk_m) for home, walk_m in zip(data["rider"], data["walk"], strict=True)}
    assert walks == {("a", 0), ("b", 0), ("c", plan.community.walks["c"]["Corner"])}


def test_an_anonymous_map_hides_which_meeting_point_it_is():
    plan = fleet_plan()
    data, (corner,) = map_data(Itinerary.of(plan), anonymous=True), plan.community.stops
    assert data["names"] == ["Work", "Rider 1", "Rider 2", "Rider 3", "Meeting point 1"]
    assert data["points"][-1] != [corner.lat, corner.lon]
    assert data["walk"] == []


def test_the_folder_alone_gives_the_streets_again_and_the_format_stays(tmp_path):
    backdrop = Backdrop((Feature("street", "Ringstraße", ("_p~iF~ps|U_ulLnnqC",)),), "© Some surveyors")
    save_plan(replace(worked_plan(), backdrop=backdrop), tmp_path)
    (tmp_path / "report.html").unlink()
    assert run_command("report", tmp_path) == 0
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert "Ringstraße" in page
    assert ">© Some surveyors<" in page
    assert '"format": 1' in (tmp_path / "plan.json").read_text(encoding="utf-8")
