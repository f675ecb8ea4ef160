"""Each geocoder against a stand-in that follows its documented shapes."""

import csv
import io
import json
from email import message_from_bytes

import pytest

from commutepool.intake.geocoders import geocoder as geocoders
from commutepool.intake.geocoders.geocoder import Geocoder
from commutepool.intake.read_community import read_community
from commutepool.system.errors import InputError, ServiceError
from tests.support.loopback import MISHAPS
from tests.support.tables import COMMUTERS, ROWS, SITES, as_text, commuters_of, records, refusal

STREETS = ["1 Elm St", "2 Oak & Ash Rd #4", "3 Rue Bélanger", "4 Pine St"]
KNOWN = dict(zip(STREETS, (row[1:3] for row in ROWS), strict=True))
KNOWN |= {f"{n} Work St": (site.lat, site.lon) for n, site in enumerate(SITES)}
VAGUE = "9 Lost Ln"


def census(request):
    assert request.path == "/geocoder/locations/addressbatch"
    form = message_from_bytes(f"Content-Type: {request.headers['Content-Type']}\n\n".encode() + request.body)
    parts = {
        p.get_param("name", header="content-disposition"): p.get_payload(decode=True)
        for p in form.get_payload()
    }
    assert parts["benchmark"]
    rows = []
    for number, street, *rest in csv.reader(io.StringIO(parts["addressFile"].decode())):
        assert rest == ["Town", "MA", "02134"]
        if street in KNOWN:
            lat, lon = KNOWN[street]
            rows.append([number, street, "Match", "Exact", street.upper(), f"{lon},{lat}", "1", "R"])
        else:
            rows.append([number, street, "Tie" if street == VAGUE else "No_Match"])
    return 200, as_text(rows[::-1], quoting=csv.QUOTE_ALL)


def geocodio(request):
    assert (request.path, request.headers["Authorization"]) == ("/v2/geocode", "Bearer secret")

    def answer(query):
        street = query.removesuffix(", Town, MA 02134")
        lat, lng = KNOWN.get(street, (42.28, -83.74))
        kind = "rooftop" if street in KNOWN else "place"
        result = {
            "formatted_address": "Town",
            "location": {"lat": lat, "lng": lng},
            "accuracy": 1,
            "accuracy_type": kind,
        }
        return {"query": query, "response": {"results": [result] * (street in (*KNOWN, VAGUE))}}

    return 200, {"results": [answer(query) for query in json.loads(request.body)][::-1]}


def nominatim(request):
    assert (request.path, request.query["format"]) == ("/search", "jsonv2")
    assert "commutepool" in request.headers["User-Agent"]
    street = request.query["q"].split(",")[0]
    lat, lon = KNOWN.get(street, (42.28, -83.74))
    kind = {"place_rank": 30, "type": "house"} if street in KNOWN else {"place_rank": 16, "type": "city"}
    return 200, [{"lat": str(lat), "lon": str(lon), "display_name": "Town", **kind}] * (
        street in (*KNOWN, VAGUE)
    )


STAND_INS = {"census": census, "geocodio": geocodio, "nominatim": nominatim}
each_service = pytest.mark.parametrize("name", STAND_INS)


@pytest.fixture(autouse=True)
def environment(monkeypatch, tmp_path):
    monkeypatch.setenv("GEOCODIO_API_KEY", "secret")
    monkeypatch.setenv("COMMUTEPOOL_CACHE", str(tmp_path / "cache"))


def addressed(streets=STREETS, **columns):
    addresses = [f"{street}, Town, MA 02134" for street in streets]
    return records(**{"home_lat": None, "home_lon": None, "Home Address": addresses} | columns)


def saved(table, folder):
    (folder / "staff.csv").write_text(as_text([table[0], *(row.values() for row in table)]), encoding="utf-8")
    return folder / "staff.csv"


@each_service
def test_addresses_give_the_clean_community_despite_mishaps_and_are_cached(name, serve, tmp_path):
    service = serve(STAND_INS[name], MISHAPS)
    sites = [
        {"site": s.name, "Street": f"{n} Work St", "City": "Town", "State": "MA", "ZIP": 2134}
        for n, s in enumerate(SITES)
    ]
    for _ in range(2):
        service.requests.clear()
        community = read_community(saved(addressed(), tmp_path), sites, geocoder=Geocoder(name, service.url))
        assert (commuters_of(community), community.sites) == (COMMUTERS, SITES)
    assert not service.requests
    assert [path.name for path in tmp_path.glob("*geocoded*")] == ["staff.geocoded.csv"]
    assert commuters_of(read_community(tmp_path / "staff.geocoded.csv")) == COMMUTERS
    assert not any(b"secret" in path.read_bytes() for path in tmp_path.rglob("*.*"))


@each_service
def test_misses_are_faults_that_can_be_corrected_in_the_table(name, serve, tmp_path):
    geocoder = Geocoder(name, serve(STAND_INS[name]).url)
    path = saved(addressed([STREETS[0], VAGUE, "0 Nowhere", STREETS[3]], note=["=1+1"] * 4), tmp_path)
    _, vague, missed, _ = refusal(path, geocoder=geocoder).splitlines()
    assert "row 3, column 'Home Address' (address)" in vague
    assert ("several places" if name == "census" else "only the center of 'Town'") in vague
    assert "was not found" in missed
    assert len(read_community(path, geocoder=geocoder, skip_bad_rows=True).skipped) == 4

    results = tmp_path / "staff.geocoded.csv"
    assert str(results) in missed
    rows = list(csv.DictReader(io.StringIO(results.read_text("utf-8-sig"))))
    assert (rows[0]["id"], rows[0]["note"], rows[1]["home_lat"]) == ("'007", "'=1+1", "")
    for row, clean in zip(rows[1:3], ROWS[1:3], strict=True):
        row["home_lat"], row["home_lon"] = clean[1:3]
    results.write_text(as_text([rows[0], *(row.values() for row in rows)]), encoding="utf-8")

    # Another run on the first table leaves the corrections alone.
    assert "staff.geocoded-2.csv" in refusal(path, geocoder=geocoder)
    assert commuters_of(read_community(results)) == COMMUTERS


def test_only_rows_without_coordinates_are_sent_and_only_their_address(serve):
    service = serve(geocodio)
    table = addressed(home_lat=[None, *(r[1] for r in ROWS[1:])], home_lon=[None, *(r[2] for r in ROWS[1:])])
    assert commuters_of(read_community(table, geocoder=Geocoder("geocodio", service.url))) == COMMUTERS
    assert [json.loads(request.body) for request in service.requests] == [["1 Elm St, Town, MA 02134"]]


def test_a_failed_run_keeps_its_finished_batches(serve, monkeypatch):
    monkeypatch.setitem(geocoders._PROVIDERS, "geocodio", geocoders._PROVIDERS["geocodio"]._replace(batch=3))
    service = serve(geocodio, [None, (403, {"error": "Invalid API key secret"})])
    with pytest.raises(ServiceError, match=r"key \*\*\*.*GEOCODIO_API_KEY"):
        read_community(addressed(), geocoder=Geocoder("geocodio", service.url))
    assert commuters_of(read_community(addressed(), geocoder=Geocoder("geocodio", service.url))) == COMMUTERS
    assert [len(json.loads(request.body)) for request in service.requests] == [3, 1, 1]


def test_nothing_is_sent_without_a_named_service_its_key_and_its_url(serve, monkeypatch):
    assert "`geocoder`" in refusal(addressed())
    service = serve(geocodio)
    monkeypatch.delenv("GEOCODIO_API_KEY")
    assert "GEOCODIO_API_KEY" in refusal(addressed(), geocoder=Geocoder("geocodio", service.url))
    assert not service.requests
    with pytest.raises(InputError, match="`geocoder_url`"):
        Geocoder("nominatim")
