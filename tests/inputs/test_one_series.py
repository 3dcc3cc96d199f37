"""Which rows are added, which are chosen among, and which places are England's."""

import shlex

import openpyxl
import pytest
from tables import COUNTS, LESSER, THIRD, added, assert_names, read, refused, table

from hospsim.inputs.admissions import read_admissions
from hospsim.inputs.records import read_records

pytestmark = pytest.mark.usefixtures("here")
TWO, THREE = added(COUNTS, LESSER), added(COUNTS, LESSER, THIRD)


def of(heading, *cells, series=(COUNTS, LESSER, THIRD)):
    return table(f"date,{heading},admissions", dict(zip(cells, series, strict=False)))


def with_total(heading, *cells, extra=0):
    """The first cell is the total of the other two."""
    return of(heading, *cells, series=([n + extra for n in TWO], COUNTS, LESSER))


@pytest.mark.parametrize(
    ("text", "options", "daily"),
    [
        (of("sex", "F", "M", "unknown"), "", THREE),
        (of("group", "Female", "Male"), "", TWO),
        (of("Altersgruppe", "A00-A34", "A35-A79", "A80+"), "", THREE),
        (of("age", "<6 months", "6 months-4 years", "5 and over"), "", THREE),
        (of("band", "0-18", "18-65", "65+"), "", THREE),
        (of("age_group", "adult", "pediatric", "NA"), "", THREE),
        (with_total("age", "65+", "18-64", "0-17"), "", added(TWO, TWO)),
        (of("status", "Vaccinated", "Unvaccinated", "Unknown"), "", THREE),
        ("date,count\n2025-01-06 08:00,2\n2025-01-06 20:00,3\n", "--where date=all", [5]),
        ("mrn,date,count\n7,2025-01-06,1\n8,2025-01-06,1\n", "", [2]),
        (of("horizon", "-1", "1"), "--where horizon=1", LESSER),
        (with_total("age", "NA", "0-64", "65+"), "", TWO),
        (with_total("sex", "NA", "F", "M"), "", TWO),
        (of("age", "0-4 weeks", "1-11 months", "Unknown age"), "", THREE),
        (of("site", "A", "B", "All other hospitals"), "--area all", THREE),
        (of("onset", "Community", "Hospital"), "--where onset=all", TWO),
        (of("type", "new", "readmission"), "--where type=all", TWO),
        (of("age", "0-64", "65+", "75+"), "--where age=0-64 --where age=65+", TWO),
        (of("ward", "7", "8", "9"), "", THREE),
        (of("trust,site", "A,Main", "A,North", "B,Main"), "--area A", TWO),
        (of("state,county", "Ohio,Adams", "Ohio,Clark", "Iowa,Adams"), "--area Ohio", TWO),
        (of("region,status", "A,final", "B,provisional"), "--area all", TWO),
        (of("ort", "Aue", "Bonn"), "--area all", TWO),
        (of("route", "A&E", "GP", "transfer"), "--where route=all", THREE),
        (of("route", "A&E", "GP", "transfer"), "--where route=a&e --where ROUTE=gp", TWO),
        (of("route", "A&E", "GP", "transfer"), "--where route=A&E+GP", TWO),
        (of("region", "A", "B", "C"), "--where region=A --where region=B", TWO),
        (of("country", "England", "Wales", "Scotland"), "--area all", THREE),
        (with_total("site", "A", "B", "C", extra=1), "--area A+B+C", [2 * n + 1 for n in TWO]),
        (with_total("age", "00+", "00-59", "60+"), "", TWO),
        (with_total("age", "all", "65+", "75+"), "", TWO),
        (with_total("location", "US", "01", "02"), "--area all", TWO),
        (with_total("admission_type", "Total", "Emergency", "Elective"), "", TWO),
        (with_total("region,trust", "X,", "X,A", "X,B"), "--area X", TWO),
        (of("sex,age", "all,all", "F,all", "all,65+", series=(THREE, COUNTS, THIRD)), "", THREE),
        (of("age", "65", "65+", "<65"), "--where age=65+", LESSER),
        (of("as_of", "2025-02-01 00:00:00", "2025-02-08 00:00:00"), "--where as_of=2025-02-08", LESSER),
        (of("pathogen", "COVID-19", "flu", series=(COUNTS, ["NA"] * 8)), "", COUNTS),
        (of("pathogen", "COVID-19", "flu"), "--area flu", LESSER),
        (of("k=v", "a=1", "a=2"), "--where k=v=a=2", LESSER),
    ],
)
def test_parts_are_added_and_totals_are_used_alone(text, options, daily):
    assert read(text, *shlex.split(options))["daily"] == daily


REGIONS = {"N": added(THREE, THREE), "N1": THREE, "N2": THREE}
DISTRICTS = {"a": COUNTS, "b": added(LESSER, THIRD), "c": TWO, "d": THIRD}


@pytest.mark.parametrize(
    ("text", "options", "words"),
    [
        (of("pathogen,site", "flu,A", "flu,B"), "--area flu", ["2 areas", "--where pathogen=flu"]),
        ("date,count\n2025-01-06 08:00,2\n2025-01-06 20:00,3\n", "", ["hours", "--where date=all"]),
        (of("status", "revised", "unrevised"), "--area all", ["releases"]),
        (of("season", "23-24", "24-25"), "", ["'season'"]),
        (of("country", "United Kingdom", "England"), "--area all", ["'United Kingdom'", "total"]),
        (of("entity", "World", "France"), "--area all", ["'World'", "total"]),
        (
            of("ward", "Ash", "Medicine", "Oak", "Elm", series=(COUNTS, TWO, THIRD, LESSER)),
            "",
            ["'Medicine'"],
        ),
        (of("site", "A", "B", series=(COUNTS * 3, ([70] + [None] * 6) * 3)), "--area all", ["'B'", "a week"]),
        (of("age", "0-64", "65+", "75+"), "", ["--where age=0-64 --where age=65+."]),
        (of("version", "1", "2"), "--where version=all", ["version", "releases"]),
        (
            of("report_date", "2025-02-01", "2025-02-08"),
            "--date-column date",
            ["--where report_date=2025-02-08"],
        ),
        (of("batch", "7", "8"), "--column admissions", ["'batch'", "'7', '8'"]),
        (of("what", "SARS-CoV-2", "RSV"), "--area all", ["pathogens", "--where what=SARS-CoV-2"]),
        (of("pathogen", "flu", "RSV"), "--area flu+RSV", ["pathogens"]),
        (with_total("virus", "All", "COVID", "Flu"), "", ["--where virus=COVID"]),
        (with_total("reason", "All", "COVID", "Non-COVID"), "", ["--where reason=COVID"]),
        (of("pathogen", "flu", "RSV", series=([1, 2], [None, None, 3, 4])), "", ["pathogens"]),
        (of("unit", "count", "per 100k"), "--area all", ["--where unit=count"]),
        (of("kind", "new", "total", series=(LESSER, THREE)), "", ["measures", "--where kind=new"]),
        (of("source", "sitrep", "SUS"), "--area all", ["sources"]),
        (of("quantile", "0.25", "0.5"), "--column admissions", ["quantile"]),
        (of("ward", "Whole hospital", "ICU"), "", ["--where 'ward=Whole hospital'"]),
        (of("care", "ward", "ICU"), "", ["'care'", "--where care=all"]),
        (of("care", "any", "of which ICU"), "--area all", ["of which ICU"]),
        (of("vaccination", "1+ dose", "2+ doses"), "", ["'vaccination'"]),
        (of("age", "18+", "65+"), "--where age=all", ["overlap", "'18+' and '65+'"]),
        (of("age", "0-64", "65-84", "75+"), "", ["'65-84' and '75+'"]),
        (of("age", "0-4", "05-Sep", "10+"), "", ["05-Sep"]),
        (with_total("sexe", "0", "1", "2", extra=1), "", ["--where sexe=0"]),
        (of("region", "England", "London", series=(THREE, LESSER)), "--area all", ["'England'", "total"]),
        (of("region", "England", "London", series=(THREE, LESSER)), "--area England+London", ["total"]),
        (of("site", "North total", "A", "B", series=(LESSER, COUNTS, THIRD)), "--area all", ["North total"]),
        (of("site", "Total", "A", "B", series=(TWO[:4], COUNTS, LESSER)), "--area all", ["'Total'"]),
        (table("date,geo,admissions", REGIONS | DISTRICTS), "--area all", ["'N'", "total"]),
        (
            table("date,geo,admissions", {"X": TWO, "X1": COUNTS, "X2": LESSER, "Y": [40] * 8}),
            "--area all",
            ["'X'"],
        ),
        (of("area_type,area", "state,York", "city,York"), "--area York", ["area_type"]),
        (of("area_code,area_name", "E1,Newport", "W1,Newport"), "--area Newport", ["--where area_code=E1"]),
        (of("state,county", "Ohio,Adams", "Iowa,Adams"), "--area Adams", ["--where state=Ohio"]),
        (of("site", "A", "B") + "2025-01-07,B,0\n", "--area all", ["2025-01-07", "rows 11 and 18"]),
        (
            table(
                "date,as_of,target,value",
                {f"{d},{t}": COUNTS for d in ("2025-03-01", "2025-03-08") for t in "xy"},
            ),
            "",
            ["--where target=x", "--where as_of=2025-03-08"],
        ),
        (
            "date,site,admissions\n2025-01-06,A,1\n,B,2\n2025-01-07,A,3\n,B,4\n",
            "--area all",
            ["row 3", "merged"],
        ),
        (of("site", "A", "B"), "--where sight=A", ["sight", "Did you mean 'site'"]),
        (of("site", "A", "B"), "--where site=C", ["'C'", "A, B"]),
        (of("site", "A", "B"), "--where site", ["COLUMN=VALUE"]),
        (of("site,sex", "A,F", "B,M"), "--where site=A --where sex=M", ["no row with"]),
    ],
)
def test_other_rows_are_not_added(text, options, words):
    assert_names(refused(text, *shlex.split(options)), words)


def test_merged_cells_of_a_pathogen_keep_their_rows():
    text = "pathogen,date,admissions\nflu,2025-01-06,1\n,2025-01-07,2\nRSV,2025-01-06,4\n,2025-01-07,8\n"
    assert read(text, "--where", "pathogen=RSV")["daily"] == [4, 8]


def test_a_place_that_could_hold_all_the_others_is_reported():
    text = table("date,geo,admissions", {"X": [90] * 16, "a": COUNTS * 2, "b": LESSER * 2, "c": THIRD * 2})
    assert_names(read(text, "--area", "all")["warnings"][0], ["'X'", "outweighs"])


def test_a_part_that_stops_is_reported():
    found = read(of("site", "A", "B", series=(COUNTS, [20, 30, 25, 22])), "--area", "all")
    assert_names(found["warnings"][0], ["4 date(s)", "too low", "2025-01-10"])


def test_cells_merged_in_a_workbook_hold_for_their_rows(here):
    book = openpyxl.Workbook()
    for row in [
        ("date", "admissions", "unit"),
        *((f"2025-01-0{6 + n % 2}", n, "AB"[n // 2]) for n in range(4)),
    ]:
        book.active.append(row)
    book.active.merge_cells("C2:C3")
    book.active.merge_cells("C4:C5")
    book.save("file.xlsx")
    assert read(here / "file.xlsx", "--where", "unit=B")["daily"] == [2, 3]
    book.active.merge_cells("B2:B3")
    book.save("file.xlsx")
    assert [row["admissions"] for row in read_records(here / "file.xlsx")] == [0, 0, 2, 3]
    assert read(here / "file.xlsx", "--where", "unit=A")["days"] == 1


def test_a_sum_with_a_blank_part_is_reported():
    found = read(of("site", "A", "B", series=(COUNTS, ["NA", *LESSER[1:]])), "--area", "all")
    assert_names(found["warnings"][0], ["too low", "2025-01-06"])


@pytest.mark.parametrize(
    ("text", "options", "daily"),
    [
        (table("admission_date,icu"), "", COUNTS),
        (table("date,covid", [4] * 8), "", [4] * 8),
        (table("date,age_65_plus"), "", COUNTS),
        (table("date,hospital"), "", COUNTS),
        (table("date,region,covid", {"A": [5] * 8, "B": [7] * 8}), "--area B", [7] * 8),
        (
            table("date,state,hospital,admissions", {"A,41": COUNTS[:4], "A,44": [None] * 4 + COUNTS[4:]}),
            "--column admissions",
            COUNTS,
        ),
        (table("date,weekly_admissions", [45_000, 46_000, 41_000]), "", [45_000 / 7, 46_000 / 7, 41_000 / 7]),
        ("patient_id,admitted,bmi\n1,2025-01-06,22\n2,2025-01-06,31\n3,2025-01-07,27\n", "", [2, 1]),
        ("admitted,ward,vaccine_doses\n2025-01-06,A,2\n2025-01-06,A,3\n2025-01-07,B,0\n", "", [2, 1]),
        (
            "admitted,virus\n2025-01-06,COVID\n2025-01-06,SARS-CoV-2\n2025-01-07,flu\n",
            "--where virus=flu",
            [1],
        ),
        ("admitted,virus\n2025-01-06,COVID\n2025-01-06,SARS-CoV-2\n", "", [2]),
        ("mrn,admitted\n7,2025-01-06\n7,2025-01-06\n", "--column rows", [2]),
        ("admitted,description\n2025-01-06,Raised heart rate\n2025-01-06,Cough\n", "", [2]),
    ],
)
def test_counts_are_told_from_codes_and_from_patients(text, options, daily):
    assert read(text, *shlex.split(options))["daily"] == pytest.approx(daily)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("admitted,diagnosis\n2025-01-06,COVID\n2025-01-07,Influenza A\n", ["--where diagnosis=COVID"]),
        ("mrn,admitted\n7,2025-01-06\n8,2025-01-06\n7,2025-01-06\n", ["rows 2 and 4", "--column rows"]),
        ("mrn,admitted,extract\n7,2025-01-06,1\n7,2025-01-06,2\n", ["--where extract=2"]),
        ("date,vaccinated,unvaccinated\n2025-01-06,4,7\n2025-01-07,2,9\n", ["--column"]),
    ],
)
def test_a_list_of_patients_is_of_one_disease_with_each_once(text, words):
    assert_names(refused(text), words)


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize(
    ("text", "area", "english"),
    [
        (of("region", "North West"), None, False),
        (of("region", "North West", "South West"), "North West", False),
        (of("region", "North West", "South East", "North Central"), "South East", False),
        (of("city", "London"), None, False),
        (of("country,region", "Canada,London"), None, False),
        ("New England\n" + of("region", "South East"), None, False),
        (of("region", "London"), None, True),
        (of("region", "North West", "Midlands", "London"), "Midlands", True),
        (of("region", "North West", "Midlands", "South West"), "Midlands", False),
        ("NHS Scotland\n" + of("region", "South East"), None, False),
        (of("region", "North West", "East of England"), "North West", True),
        (of("nhs_region", "North West"), None, True),
        (of("country,region", "England,North West"), None, True),
        (of("code,region", "E40000010,North West"), None, True),
        (of("region", "Y62"), None, True),
        ("NHS England daily admissions\n" + of("region", "South East"), None, True),
    ],
)
def test_a_region_is_englands_only_if_the_file_shows_it(here, text, area, english):
    (here / "file.csv").write_text(text)
    (series,) = read_admissions(here / "file.csv", area=area)
    assert (series.region is not None) == english
