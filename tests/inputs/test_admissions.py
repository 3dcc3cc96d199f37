from datetime import date

import pytest

from hospsim.errors import InputError, InputWarning
from hospsim.inputs.admissions import read_admissions
from hospsim.inputs.line_list import Case

pytestmark = pytest.mark.filterwarnings("error")

DASHBOARD = """areaCode,areaName,areaType,date,newAdmissions,hospitalCases
E40000003,London,nhsRegion,2020-03-20,20,500
E40000003,London,nhsRegion,2020-03-19,10,400
E40000006,South West,nhsRegion,2020-03-20,4,50
E40000006,South West,nhsRegion,2020-03-19,3,40
"""


@pytest.fixture
def read(tmp_path):
    def write_and_read(text, **options):
        path = tmp_path / "admissions.csv"
        path.write_text(text, encoding="utf-8")
        return read_admissions(path, **options)

    return write_and_read


def test_the_english_models_format_is_per_bed_and_undated(read):
    (series,) = read("X\ty\tregion\n0\t0\tLondon\n1\t0.002\tLondon\n")
    assert (series.area, series.first_date, series.per_bed, series.published) == ("London", None, True, False)
    assert series.values.tolist() == [0, 0.002]


def test_the_dashboard_gives_a_published_series_for_each_area(read):
    london, south_west = read(DASHBOARD)
    assert (london.area, london.first_date, london.published) == ("London", date(2020, 3, 19), True)
    assert (london.values.tolist(), south_west.values.tolist()) == ([10, 20], [3, 4])


@pytest.mark.parametrize("area", ["south-west", "e40000006", "Y58"])
def test_an_area_is_chosen_by_name_or_code(read, area):
    (series,) = read(DASHBOARD, area=area)
    assert (series.area, series.values.tolist()) == ("South West", [3, 4])


def test_trusts_are_not_merged_into_their_region(read):
    with pytest.raises(InputError, match="2 areas in column 'trust_code': 'R1', 'R2'"):
        read("date,region,trust_code,admissions\n2020-04-01,London,R1,1\n2020-04-01,London,R2,2\n")


def test_a_bad_cell_in_another_area_does_no_harm(read):
    (series,) = read(DASHBOARD.replace(",4,", ",-4,"), area="London")
    assert series.values.tolist() == [10, 20]


def test_a_line_list_gives_sorted_cases_and_daily_counts(read):
    (series,) = read(
        "IN,OUT,icu,count,LoS_days\n2020-04-03,2020-04-05,0,2,2.5\n2020-04-01,2020-04-21,yes,1,20\n"
    )
    assert (series.first_date, series.values.tolist()) == (date(2020, 4, 1), [1, 0, 2])
    assert series.cases == (Case(date(2020, 4, 1), True, 20), *[Case(date(2020, 4, 3), False, 2.5)] * 2)


@pytest.mark.parametrize(
    "text",
    [
        "date,admissions\n2020-04-13,1200\n2020-04-14,2.5\n",
        "Date;Admissions\n13.04.2020;1.200\n14.04.2020;2,5\n",
        '"date"\t"count"\n"4/13/20"\t"1,200"\n"4/14/20"\t"2.5"\n',
        "Admissions, April\nExported,2021-01-01\n\ndate,n,,\n\n13 Apr 2020,1 200,,\n,,,\n14-Apr-20,2.5,,\n",
        'day,admissions\n"Monday, April 13th, 2020",1.2e3\n2020-04-14T00:00:00Z,2.5\n',
        ",date,admissions,occupied_beds\n0,20200414,2.5,7\n1,20200413,1200,9\n",
    ],
)
def test_spellings_of_one_table_agree(read, text):
    (series,) = read(text)
    assert (series.area, series.first_date, series.per_bed) == (None, date(2020, 4, 13), False)
    assert series.values.tolist() == [1200, 2.5]


def test_options_settle_a_choice_of_columns(read):
    text = "admitted,reported,a,b\n2020-04-01,2020-04-03,1,2\n"
    (series,) = read(text, column="B", date_column="reported")
    assert (series.first_date, series.values.tolist()) == (date(2020, 4, 3), [2])


@pytest.mark.parametrize(
    ("rows", "values", "message"),
    [
        ("2020-04-01,1\n2020-04-04,4", [1, 0, 0, 4], r"2 day\(s\) have no row.*2020-04-02"),
        ("2020-04-01,2\n2020-04-02,\n2020-04-03,4", [2, 3, 4], "are blank"),
        ("2020-04-01,2\n2020-04-02,", [2], "start or end"),
        ("2020-04-01,2\nTotal,2\nSource: wards", [2], "2 row.*of notes or totals.*row 3"),
        ('2020-04-01,"1,234"', [1234], "read '1,234' as 1234"),
    ],
)
def test_repairs_are_reported(read, rows, values, message):
    with pytest.warns(InputWarning, match=message):
        (series,) = read("date,admissions\n" + rows)
    assert series.values.tolist() == values


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("2020-04-01,1\n\n2020-04-02,-1", "row 4.*negative"),
        ("2020-04-01,inf", "row 2.*not a number"),
        ("2020-04-01,1e999", "row 2.*too large"),
        ("2020-04-01,1\n2020-04-02,<5", "row 3.*'<5' is not a number"),
        ("2020-04-01,1,5", "row 2: 3 cells"),
        ('2020-04-01,"1\n2020-04-02,1\n2020-04-03,1\n', "row 2"),
        ("2020-04-01,", "only blank cells"),
        ("2020-04-01,1\n2020-04-31,1", "row 3.*not a date"),
        ("01/04/2020,1\n02/04/2020,1", r"2020-04-01 \(day first\) or 2020-01-04"),
        ("13/04/2020,1\n04/14/2020,1", "row 3.*another order"),
        ("2020-04-01,1\n2020-04-02,1\n2120-04-03,1", "row 4.*fifty years"),
        ("2020-04-01,1\n2020-05-01,1\n2020-06-01,1", "monthly"),
        ("\n".join(f"2020-04-{day:02},1" for day in [1, 2, 3, 4, 5, 6, 13, 20, 27]), "weekly"),
        ("", "rows of data below"),
    ],
)
def test_bad_rows_are_refused(read, rows, message):
    with pytest.raises(InputError, match=message):
        read("date,admissions\n" + rows)


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("date,admissions,new_cases\n2020-04-01,1,2", {}, "'admissions', 'new_cases'.*--column"),
        ("from,to,n\n2020-04-01,2020-04-02,1", {}, "'from', 'to'.*--date-column"),
        ("date,deaths\n2020-04-01,1", {}, "'deaths'.*--column"),
        ("date,occupied_beds\n2020-04-01,1", {}, "occupancy"),
        ("date,cumAdmissions\n2020-04-01,1", {}, "cumulative"),
        ("week,admissions\n14,1\n15,2", {}, "YYYY-Www"),
        ("date;admissions\n2020-04-01;1.234", {}, "decimal mark or a thousands"),
        ("X,y\n0,12", {}, "too high for admissions per bed"),
        ("IN,icu,LoS_days\n2020-04-01,2,3", {}, "row 2.*neither 1"),
        ("date,n\n2020-04-01,1", {"area": "London"}, "no area column"),
        (DASHBOARD, {"column": "hospitalCases"}, "occupancy"),
        (DASHBOARD, {"column": "newAdmisions"}, "Did you mean 'newAdmissions'"),
        (DASHBOARD, {"area": "Londn"}, "Did you mean 'London'"),
    ],
)
def test_doubtful_tables_are_refused(read, text, options, message):
    with pytest.raises(InputError, match=message):
        read(text, **options)
