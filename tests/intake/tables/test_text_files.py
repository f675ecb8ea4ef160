import codecs
import csv
import json
import unicodedata

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from commutepool.intake.read_community import read_community
from commutepool.system.errors import InputError
from tests.support.tables import (
    COMMUTERS,
    HEADER,
    ROWS,
    SITE_RECORDS,
    SITE_ROWS,
    SITES,
    as_text,
    commuters_of,
    records,
    refusal,
)

CLEAN = as_text()
LINES = CLEAN.splitlines(keepends=True)
JSON = json.dumps(records(), default=str, ensure_ascii=False)
FORMS = {
    "clean": CLEAN,
    "mark": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.encode("utf-16"),
    "utf-16 big-endian": codecs.BOM_UTF16_BE + CLEAN.encode("utf-16-be"),
    "utf-16 without a mark": CLEAN.encode("utf-16-le"),
    "Excel's Unicode text": as_text(delimiter="\t", lineterminator="\r\n").encode("utf-16"),
    "cp1252": CLEAN.encode("cp1252"),
    "decomposed accents": unicodedata.normalize("NFD", CLEAN),
    "old Mac line ends": as_text(lineterminator="\r"),
    "pipes": as_text(delimiter="|"),
    "decimal commas": as_text(delimiter=";").replace(".", ","),
    "quoted decimal commas": as_text(quoting=csv.QUOTE_ALL).replace(".", ","),
    "sep line": "sep=~\r\n" + as_text(delimiter="~"),
    "title rows": "Parking permits, by site, 2026\nExported;today\n\n" + CLEAN,
    "empty rows": "\n".join(LINES) + ",,,,,\n \n",
    "repeated header": "".join([*LINES[:3], LINES[0], *LINES[3:]]),
    "stray spaces": CLEAN.replace(",", " \u00a0, \u200b").replace("Main ", "Main\u00a0 "),
    "letter case": LINES[0].upper() + "".join(LINES[1:]).replace("Main Street", "MAIN street"),
    "trailing separators": CLEAN.replace("\n", ",\n"),
    "other columns in another order": as_text([["a\nb, c", *row[::-1]] for row in (HEADER, *ROWS)]),
    "id kept as text": CLEAN.replace("007", '="007"'),
    "typographic minus": CLEAN.replace("-83", "\u221283"),
    "hemispheres": CLEAN.replace("42.25,", "42° 15' N,").replace("-83.7,", "83.7 W,"),
    "accounting negatives": CLEAN.replace("-83.81", "(83.81)").replace("-83.75", "83.75-"),
    "units row": "".join([LINES[0], ",(deg),(deg),-,hh:mm,hh:mm\n", *LINES[1:]]),
    "rule and total": CLEAN + "-----\nTotal: 4,169.061,,,,\n",
    "json lines with old Mac line ends": "\r".join(json.dumps(record, default=str) for record in records()),
    "json": JSON,
    "json in utf-16": JSON.encode("utf-16"),
    "json under a key": f'{{"made": "today", "commuters": {JSON}}}',
    "json lines": "\n".join(json.dumps(record, default=str) for record in records()),
    "json columns": json.dumps({name: [r[name] for r in records()] for name in HEADER}, default=str),
    "nested json": json.dumps(
        records(home_lat=None, home_lon=None, home=[{"lat": r[1], "lng": r[2]} for r in ROWS]), default=str
    ),
}


@pytest.fixture(scope="module")
def save(tmp_path_factory):
    def save(content, name="staff.csv"):
        (folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return folder / name

    folder = tmp_path_factory.mktemp("tables")
    return save


@pytest.mark.parametrize("form", FORMS)
def test_each_form_gives_the_clean_community(form, save):
    community = read_community(save(FORMS[form]), save(as_text(SITE_ROWS), "sites.csv"))
    assert (commuters_of(community), community.sites) == (COMMUTERS, SITES)


@pytest.mark.parametrize(
    ("page", "names"),
    [
        ("cp1252", ["Zürich Süd", "Hôpital d\u2019Évry"]),
        ("cp1250", ["Łódź Śródmieście", "Szpital Główny w Białymstoku"]),
        ("cp1251", ["Городская больница", "Центральная библиотека"]),
        ("cp932", ["中央病院の駐車場", "としょかん"]),
    ],
)
def test_a_code_page_is_found_and_named(page, names, save):
    rows = [[*row[:3], names[at % 2], *row[4:]] for at, row in enumerate(ROWS)]
    community = read_community(save(as_text([HEADER, *rows]).encode(page)))
    assert [site.name for site in community.sites] == names
    assert f"read as {page}" in community.notes[0]


def test_rows_are_numbered_as_a_spreadsheet_shows_them(save):
    assert [c.row for c in read_community(save("Title\n\n" + "\n".join(LINES))).commuters] == [5, 7, 9, 11]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "staff.csv is empty"),
        (LINES[0], "no rows"),
        (CLEAN.encode() + "c5,42.2,-83.7,Café,8:00,9:00".encode("cp1252"), "line 6: a character is not"),
        (CLEAN.replace("Café", "急咖便贺").encode("gbk"), "encoding could be"),
        (CLEAN.replace("42.301", "42,301"), "row 3: the header has 6 cells, and this row has 7"),
        (CLEAN.removesuffix(",\n"), "row 5: the header has 6 cells, and this row has 5"),
        (CLEAN.replace("12:00:00", '"12:00:00'), "row 3: a quotation mark"),
        (CLEAN + "See note 4,,,,,\n", "row 6: there is no home, site or time"),
        (JSON[:-30], "not valid JSON"),
        (JSON.replace('"depart"', '"arrive"'), "key 'arrive' twice"),
        ("[[1, 2]]", "row 1: '[1, 2]' has no column names"),
        ("[" * 100_000, "damaged"),
        ("<html><table>", "web page"),
        (b"PK\x03\x04 cut short", "damaged"),
        (b"PAR1 cut short", "damaged"),
    ],
    ids=lambda value: str(value)[-20:],
)
def test_a_broken_file_is_refused_with_its_cause(content, message, save):
    assert message in refusal(save(content))


def test_a_missing_file_is_named(tmp_path):
    assert "nowhere.csv" in refusal(tmp_path / "nowhere.csv")


seeded = settings(derandomize=True, database=None, deadline=None, max_examples=150)
words = st.text("abZ09é,;|\"' ", min_size=1, max_size=8).map(lambda text: f"x{' '.join(text.split())}x")


@seeded
@given(
    names=st.lists(words, min_size=4, max_size=4, unique=True),
    order=st.permutations(range(6)),
    delimiter=st.sampled_from(",;\t|"),
    quoting=st.sampled_from([csv.QUOTE_ALL, csv.QUOTE_MINIMAL]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
    titles=st.lists(st.lists(words, max_size=3), max_size=3),
)
def test_any_dialect_gives_back_what_was_written(save, names, order, delimiter, quoting, encoding, titles):
    rows = [HEADER, *([name, *row[1:]] for name, row in zip(names, ROWS, strict=True))]
    text = as_text(
        [*titles, *([row[at] for at in order] for row in rows)], delimiter=delimiter, quoting=quoting
    )
    read = read_community(save(text.encode(encoding))).commuters
    assert [(c.id, c.home_lon, c.depart_s) for c in read] == [
        (name, c.home_lon, c.depart_s) for name, c in zip(names, COMMUTERS, strict=True)
    ]


@seeded
@given(at=st.integers(0, len(CLEAN)), junk=st.sampled_from([*(bytes([b]) for b in b'",;\n\0\xff-.:'), b""]))
def test_damage_never_loses_a_rider_or_changes_another_row(save, at, junk):
    content = CLEAN.encode()
    try:
        community = read_community(save(content[:at] + junk + content[at + (not junk) :]))
    except InputError:
        return
    assert len(community.commuters) == len(COMMUTERS)
    numbers = [
        [(c.id, c.home_lat, c.home_lon, c.arrive_s, c.depart_s) for c in t]
        for t in (community.commuters, COMMUTERS)
    ]
    assert sum(read != clean for read, clean in zip(*numbers, strict=True)) <= 1


def test_a_rider_named_total_is_not_a_total(save):
    assert read_community(save(CLEAN.replace("c4", "Total"))).commuters[-1].id == "Total"


def test_chinese_with_accents_is_never_read_as_korean(save):
    table = CLEAN.replace("c2", "翅厘柏击翅厘柏击翅").replace("Café", "Café Müller")
    assert "its encoding could be gbk" in refusal(save(table.encode("gbk")))


@pytest.mark.parametrize("separator", ",;")
def test_a_header_below_too_many_title_rows_is_told_so(separator, tmp_path):
    def save(titles):
        (tmp_path / "t.csv").write_text(
            "Staff list\n" * titles + as_text(delimiter=separator), encoding="utf-8"
        )
        return tmp_path / "t.csv"

    assert commuters_of(read_community(save(99))) == COMMUTERS
    assert "the header seems to be row 101, below 100 title rows" in refusal(save(100))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"PK\x03\x04 cut short", "t is damaged or is not a table. Save it"),
        (b"PAR1 cut short", "t is damaged or is not a table. Save it"),
        (b"\xd0\xcf\x11\xe0 cut short", "t is damaged or is not a table. Save it"),
        (b'[{"id": "a" "site": 1}]', "column 13: this is not valid JSON, as a comma"),
        (b'[{"id": "a', "as the file ends too soon"),
    ],
)
def test_no_parser_speaks_to_the_user(content, message, tmp_path):
    (tmp_path / "t").write_bytes(content)
    assert message in refusal(tmp_path / "t")


def test_a_total_is_no_site_but_a_site_may_be_called_total():
    def names(lat, lon):
        sites = [*SITE_RECORDS, {"site": "Total", "lat": lat, "lon": lon}]
        return [site.name for site in read_community(records(), sites).sites]

    assert names(84.5591, -167.4801) == ["Café", "Main Street"]
    assert names(42.3, -83.7) == ["Café", "Main Street", "Total"]
