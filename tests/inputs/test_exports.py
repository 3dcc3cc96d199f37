"""Made-up counts in the layouts that health agencies, Excel, R and pandas use, through `hospsim inspect`."""

import gzip
import json
import zipfile

import pandas as pd
import pytest
from small import cli

from hospsim.inputs.formats import rows

DAYS = pd.date_range("2020-03-28", periods=18)
COUNTS = [3, 9, 2, 14, 6, 21, 9, 1200, 12, 30, 8, 19, 4, 11, 0, 7, 1, 5]
CLEAN = pd.DataFrame({"date": DAYS, "admissions": COUNTS})


def inspect(name, *options):
    return json.loads(cli("inspect", name, "--json", *options).stdout)


def assert_clean(found):
    assert (found["first_date"], found["last_date"]) == ("2020-03-28", "2020-04-14")
    assert (found["total"], found["daily"]) == (sum(COUNTS), COUNTS)


def lines(header, row, **others):
    rows = (
        row.format(d=day, n=count, i=i + 1, **{name: make(count) for name, make in others.items()})
        for i, (day, count) in enumerate(zip(DAYS, COUNTS, strict=True))
    )
    return "\n".join([header, *rows]) + "\n"


def across(pattern):
    return ",".join(f"{day:{pattern}}" for day in DAYS)


ROW = ",".join(map(str, COUNTS))
SAME = ",".join(["50"] * len(DAYS))
FRANCE = lines(
    '"dep";"jour";"incid_hosp";"incid_dc"', '"01";{d:%F};{n};1\n"2A";{d:%F};{n};0\n"75";{d:%F};7;1'
)
BELGIUM = lines(
    "DATE,PROVINCE,REGION,TOTAL_IN,NEW_IN,NEW_OUT",
    "{d:%F},Liège,Wallonia,90,{n},{i}\n{d:%F},Namur,Wallonia,40,0,2\n{d:%F},Limburg,Flanders,9,4,1",
)
LONG = lines(
    "country,indicator,date,year_week,value",
    "Malta,Daily hospital occupancy,{d:%F},{d:%G-W%V},500\nMalta,New admissions,{d:%F},{d:%G-W%V},{n}",
)
TWO_DATES = lines("Date_of_report;Date_of_statistics;Hospital_admission", "2021-01-05 10:00:00;{d:%F};{n}")
STACKED = f"Admissions\nName,{across('%F')}\nA,{ROW}\n\nOccupied beds\nName,{across('%F')}\nA,{SAME}\n"
TEXTS = {
    "row names without a heading": (lines('"date" "admissions"', '"{i}" {d:%F} {n}'), []),
    "row names under a blank": (lines('"";"date";"admissions"', '"{i}";{d:%F};{n}'), []),
    "no header": (lines("", "{d:%F},{n}"), []),
    "Excel's separator line": (lines("sep=;\nDatum;Aufnahmen", "{d:%d.%m.%Y};{n},0"), []),
    "grouped thousands": (lines("date,admissions", '{d:%d %B %Y},"{n:,}"'), []),
    "titles, units and notes": (
        lines("Admissions, daily\nPublished:,2021-01-01\n\ndate,admissions\n(day),(patients)", "{d:%F},{n}")
        + "\nTotal,1361\nSource: wards, 2021\n1,Provisional\nUpdated,2021-01-01\n",
        [],
    ),
    "serial dates": ("date,count\n" + "\n".join(f"{43918 + i},{n}" for i, n in enumerate(COUNTS)), []),
    "date in parts": (lines("year,month,day,admissions", "{d:%Y,%m,%d},{n}"), []),
    "blanks at the ends": (lines("date,admissions\n2020-03-27,NA", "{d:%F},{n}") + "2020-04-15,\n", []),
    "deaths beside": (lines("date,admissions,deaths,hospital_cases", "{d:%F},{n},1,70"), []),
    "a code with a zero": (FRANCE, ["--area", "01"]),
    "a code without it": (FRANCE, ["--area", "1"]),
    "a code with a letter": (FRANCE, ["--area", "2a"]),
    "codes under any name": (lines("zone,jour,n", "7,{d:%F},{n}\n8,{d:%F},7"), ["--area", "7"]),
    "an accent": (BELGIUM, ["--area", "LIEGE", "--column", "NEW_IN"]),
    "a region's provinces": (BELGIUM, ["--area", "wallonia", "--column", "new_in"]),
    "areas joined": (BELGIUM, ["--area", "Liège+Namur", "--column", "NEW_IN"]),
    "a code that reads as missing": (
        lines("provincia_iso,fecha,num_hosp", "NA,{d:%F},{n}\nM,{d:%F},1"),
        ["--area", "NA"],
    ),
    "sexes and their total": (
        lines(
            "sexe,jour,incid_hosp",
            "0,{d:%F},{n}\n1,{d:%F},{a}\n2,{d:%F},{b}",
            a=lambda n: n // 2,
            b=lambda n: n - n // 2,
        ),
        [],
    ),
    "ages to add": (
        lines(
            "age,date,admissions",
            "0-64,{d:%F},{a}\n65+,{d:%F},{b}",
            a=lambda n: n // 3,
            b=lambda n: n - n // 3,
        ),
        [],
    ),
    "measures in rows": (LONG, []),
    "two dates": (TWO_DATES, ["--date-column", "date_of_statistics"]),
    "a column a day": (
        f"Code,Name,{across('%m/%d/%y')},Total\n01,Ain,{ROW},1361\n02,Aisne,{SAME},900\n",
        ["--area", "ain"],
    ),
    "a column a day, from R": (f",area,{across('X%Y.%m.%d')}\n1,A,{ROW}\n", []),
    "stacked tables": (STACKED, []),
    "a column an area": (lines("Dato;Sjælland;Nordjylland", "{d:%F};{n};2"), ["--area", "sjaelland"]),
    "merged cells": ("area,date,n\nA" + lines("", ",{d:%F},{n}")[1:] + "B,2020-04-01,5\n", ["--area", "A"]),
}


@pytest.mark.parametrize("name", TEXTS)
def test_layouts_give_the_clean_series(here, name):
    text, options = TEXTS[name]
    (here / "file.csv").write_text(text, encoding="utf-8")
    assert_clean(inspect("file.csv", *options))


@pytest.mark.parametrize(
    ("encoding", "area"),
    [
        ("utf-16", "Liège"),
        ("utf-16-le", "Liège"),
        ("cp1252", "Liège"),
        ("cp1250", "Łódź"),
        ("cp1251", "Київ"),
    ],
)
def test_encodings(here, encoding, area):
    (here / "file.csv").write_text(BELGIUM.replace("Liège", area), encoding=encoding, newline="\r\n")
    assert_clean(inspect("file.csv", "--area", area, "--column", "NEW_IN"))


def under_a_key(path):
    records = json.loads(CLEAN.to_json(orient="records", date_format="iso"))
    path.write_text(json.dumps({"length": 18, "links": [{"next": None}], "body": {"data": records}}))


def with_a_sheet_of_notes(path):
    with pd.ExcelWriter(path, engine="openpyxl") as book:
        pd.DataFrame({"About": ["Published", "Contact"], "": ["5 May 2021", "x"]}).to_excel(
            book, sheet_name="Notes", index=False
        )
        CLEAN.to_excel(book, sheet_name="Data", startrow=3, startcol=1)


@pytest.mark.parametrize(
    "write",
    [
        CLEAN.to_parquet,
        CLEAN.set_index("date").to_parquet,
        with_a_sheet_of_notes,
        lambda path: CLEAN.set_index("date").T.to_excel(path, engine="openpyxl"),
        lambda path: CLEAN.to_json(path, orient="records", date_format="iso"),
        lambda path: CLEAN.to_json(path, orient="records", date_format="iso", lines=True),
        lambda path: CLEAN.to_json(path, orient="split", date_format="iso"),
        lambda path: CLEAN.assign(date=DAYS.as_unit("ms").astype("int64")).to_json(path),
        under_a_key,
        lambda path: path.write_bytes(gzip.compress(CLEAN.to_csv().encode())),
    ],
)
def test_formats_are_told_by_their_contents(here, write):
    write(here / "file.xlsx")
    assert_clean(inspect("file.xlsx"))


@pytest.mark.parametrize("header", ["admitted", "patient_id,age,admitted,discharged"])
def test_one_row_per_admission(here, header):
    days = DAYS.repeat(COUNTS)[::-1]
    table = pd.DataFrame(
        {"patient_id": range(len(days)), "age": 70, "admitted": days, "discharged": days.shift(3, "D")}
    )
    table[header.split(",")].to_csv("file.csv", index=False)
    assert_clean(inspect("file.csv"))


@pytest.mark.parametrize(
    "text",
    [
        "week_ending,admissions\n2020-04-05,10\n2020-04-19,5",
        "week_start,week_end,weekly_admissions\n2020-03-30,2020-04-05,10\n2020-04-13,2020-04-19,5",
        "date,admissions\n2020-03-30,10\n2020-04-06,0\n2020-04-13,5",
        "year_week,n\n2020-W14,10\n2020-W16,5",
        "datum,entries\n202014,10\n202015,0\n202016,5",
        "year,week,n\n2020,14,10\n2020,16,5",
    ],
)
def test_weekly_totals_are_spread_and_kept(here, text):
    (here / "file.csv").write_text(text)
    found = inspect("file.csv")
    assert (found["first_date"], found["last_date"], found["total"]) == ("2020-03-30", "2020-04-19", 15)
    assert found["daily"][:7] == pytest.approx([10 / 7] * 7)


def test_an_option_settles_day_against_month(here):
    (here / "file.csv").write_text("date,n\n01/04/2020,1\n02/04/2020,2\n")
    assert "--date-order" in cli("inspect", "file.csv", code=2).stderr
    assert inspect("file.csv", "--date-order", "dmy")["last_date"] == "2020-04-02"


@pytest.mark.parametrize(
    ("text", "options", "words"),
    [
        (FRANCE, [], ["'2A'", "--area"]),
        (lines("where,date,n", "A,{d:%F},{n}\nB,{d:%F},1"), [], ["'B'", "--area"]),
        (BELGIUM, ["--area", "Namur"], ["'NEW_IN'", "--column"]),
        (BELGIUM, ["--area", "Namur", "--column", "TOTAL_IN"], ["occupancy"]),
        (
            BELGIUM.replace("Namur,Wallonia", "Flanders,Wallonia"),
            ["--area", "Flanders", "--column", "NEW_IN"],
            ["PROVINCE=Flanders"],
        ),
        (LONG, ["--column", "Daily hospital occupancy"], ["occupancy"]),
        (f"Beds occupied by COVID patients\nName,{across('%F')}\nA,{ROW}\n", [], ["occupancy"]),
        (lines("date,fekvo", "{d:%F},{b}", b=lambda n: 300 + n % 3), [], ["occupancy", "--column"]),
        (TWO_DATES, [], ["Date_of_report", "--date-column"]),
        (FRANCE.replace(";14;", ";-14;"), ["--area", "2A"], ["row 12", "negative"]),
        ('{"a": 1}', [], ["no list of records"]),
        ("[" * 100_000, [], ["not valid JSON"]),
        ("<!DOCTYPE html>\n<html></html>", [], ["web page"]),
        ("PK\x03\x04 and no more", [], ["xlsx"]),
        ("PAR1\x15 and no more", [], ["Parquet"]),
    ],
    ids=range(15),
)
def test_real_choices_and_wrong_files_are_named(here, text, options, words):
    (here / "file.csv").write_text(text, encoding="utf-8")
    printed = cli("inspect", "file.csv", *options, code=2).stderr
    assert all(word in printed for word in words), printed


def test_sheets_are_chosen_not_guessed(here):
    with pd.ExcelWriter("file.xlsx") as book:
        CLEAN.head(9).to_excel(book, sheet_name="March")
        CLEAN.to_excel(book, sheet_name="All")
    assert "'March', 'All'. Choose one with --sheet" in cli("inspect", "file.xlsx", code=2).stderr
    assert_clean(inspect("file.xlsx", "--sheet", "all"))


def test_limits_hold_for_packed_files_too(here, monkeypatch):
    with zipfile.ZipFile("file.xlsx", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("sheet.xml", " " * 2_000_000)
    CLEAN.to_parquet("file.parquet")
    monkeypatch.setattr("hospsim.inputs.formats.text.MAX_BYTES", 1_000_000)
    monkeypatch.setattr(rows, "MAX_CELLS", 20)
    for name in ("file.xlsx", "file.parquet"):
        assert "the limit of" in cli("inspect", name, code=2).stderr


def test_inspect_shows_the_reading_and_keeps_names_from_the_terminal(here):
    (here / "file.csv").write_text(
        lines("area,sex,date,admissions", "A\x1b[31m,F,{d:%F},{n}\nA\x1b[31m,M,{d:%F},0")
    )
    result = cli("inspect", "file.csv")
    assert all(words in result.stdout for words in ("1,361 admissions", "2020-03-28", "█", r"A\x1b[31m"))
    assert "summed over the 2 sexes" in result.stderr
    assert "summed over the 2 sexes" in result.stdout
