"""Reading one virus from a file that may hold several."""

import shlex
from pathlib import Path

import pytest
from small import cli
from tables import COUNTS, LESSER, THIRD, assert_names, read, refused, table

from hospsim.errors import InputError
from hospsim.inputs.admissions import PathogenAbsent, read_admissions

pytestmark = [pytest.mark.usefixtures("here"), pytest.mark.filterwarnings("ignore::hospsim.InputWarning")]

SERIES = (COUNTS, LESSER, THIRD)


def wide(*headings):
    rows = [",".join(map(str, row[: len(headings)])) for row in zip(*SERIES, strict=True)]
    return table(",".join(["date", *headings]), rows)


def long(heading, *cells, values="admissions"):
    return table(f"date,{heading},{values}", dict(zip(cells, SERIES, strict=False)))


def patients(header, *rows):
    return "\n".join([header, *(f"2025-01-0{row}" for row in rows)]) + "\n"


def admissions(text, pathogen, **settled):
    Path("file.csv").write_text(text, encoding="utf-8")
    (series,) = read_admissions(Path("file.csv"), pathogen=pathogen, **settled)
    return series


DASHBOARD = table("date,areaName,newAdmissions", {"London": COUNTS})
LISTED = patients(
    "admission_date,age,virus",
    "6,70,Influenza A",
    "6,81,RSV",
    "6,55,Flu B",
    "7,90,COVID-19",
    "8,64,flu + RSV",
)
RESULTS = patients(
    "date,patient_id,flu,RSV result", "6,1,1,negative", "6,2,0,positive", "7,3,1,", "7,4,1,positive"
)


@pytest.mark.parametrize(
    ("pathogen", "name"),
    [
        *(("flu", name) for name in ("flu", "Influenza admissions", "FluA", "totalconfflunewadm", "Grippe")),
        *(("rsv", name) for name in ("RSV", "Respiratory syncytial virus", "new_rsv", "rsvadmissions")),
        *(("covid", name) for name in ("covid_19", "SARS-CoV-2", "Coronavirus", "totalconfc19newadm")),
        *(("norovirus", name) for name in ("Norovirus", "noro admissions")),
        *(("hmpv", name) for name in ("hMPV", "HMPV_admissions", "Human metapneumovirus")),
        ("influenza", "flu"),
        ("adenovirus", "Adenovirus admissions"),
        ("h5n1", "H5N1"),
        ("flu-b", "Flu B"),
    ],
)
@pytest.mark.parametrize("layout", [wide, lambda *names: long("virus", *names), lambda *n: long("what", *n)])
def test_the_wanted_virus_is_taken_from_among_others(layout, pathogen, name):
    series = admissions(layout("Parainfluenza", name, "rotavirus"), pathogen)
    assert (series.values.tolist(), series.names_pathogen) == (LESSER, True)
    assert name in series.reading["pathogen"]


@pytest.mark.parametrize(
    ("text", "options", "daily"),
    [
        (wide("flu_beds", "flu_admissions", "rsv_admissions"), "", LESSER),
        (wide("flu_inpatients", "flu_admissions", "rsv_admissions"), "", LESSER),
        (wide("total admissions", "flu"), "", LESSER),
        (wide("non-flu admissions", "flu admissions", "flu-like illness"), "", LESSER),
        (wide("flu and rsv", "flu"), "", LESSER),
        (wide("flu A", "flu B", "rsv"), "--column 'flu B'", LESSER),
        (long("metric", "covid_admissions", "flu_admissions", "flu_beds", values="value"), "", LESSER),
        (long("metric", "covid_admissions", "flu_admissions", values="value"), "--column admissions", LESSER),
        (long("target", "inc covid hosp", "inc flu hosp", values="observation"), "", LESSER),
        (long("virus", "All", "Flu", "RSV"), "--column admissions", LESSER),
        (long("virus,age", "flu,0-64", "flu,65+", "rsv,65+"), "--where age=65+", LESSER),
        (long("virus,site", "flu,East", "flu,West", "rsv,West"), "--area West", LESSER),
        (long("virus", "Flu A", "Flu B", "RSV"), "--where 'virus=Flu B'", LESSER),
        (LISTED, "", [2, 0, 1]),
        (RESULTS, "", [1, 2]),
        (RESULTS, "--where flu=1", [1, 2]),
        (patients("date,virus", "6,flu", "6,rsv", "7,flu"), "", [1, 1]),
        (patients("admitted,diagnosis", "6,Flu", "6,Fall", "6,Sepsis", "7,Stroke", "7,Flu"), "", [1, 1]),
        ("virus,2025-01-06,2025-01-07,2025-01-08\nRSV,1,2,1\nFlu,5,3,4\n", "", [5, 3, 4]),
        ("Influenza admissions\n\n" + wide("admissions"), "", COUNTS),
    ],
)
def test_influenza_is_found(text, options, daily):
    found = read(text, "--pathogen", "flu", *shlex.split(options))
    assert (found["daily"], found["names_pathogen"]) == (daily, True)
    assert "does not seem" not in str(found["warnings"])


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (wide("influenza A", "influenza B", "rsv"), ["'influenza A', 'influenza B'.", "--column"]),
        (wide("H3N2", "influenza B", "rsv"), ["'H3N2', 'influenza B'."]),
        (wide("admissions", "flu_cases"), ["'admissions', 'flu_cases'"]),
        (wide("flu_beds", "rsv_admissions"), ["'flu_beds' is occupancy"]),
        (wide("flu rate", "rsv"), ["'flu rate' is a rate"]),
        (long("virus", "Influenza A", "Influenza B", "RSV"), ["'Influenza A', 'Influenza B'.", "--where"]),
        (table("date,flu,rsv", [f"<5,{count}" for count in COUNTS]), ["row 2, column 'flu'"]),
        (patients("date,patient_id,flu_a,flu_b", "6,1,1,0", "6,2,0,1"), ["'flu_a', 'flu_b'", "flu_a=1"]),
    ],
)
def test_the_usual_refusals_hold_among_the_series_of_one_virus(text, words):
    with pytest.raises(InputError) as refusal:
        admissions(text, "flu")
    assert not isinstance(refusal.value, PathogenAbsent)
    assert_names(str(refusal.value), words)


@pytest.mark.parametrize(
    ("text", "settled", "words"),
    [
        (wide("flu", "rsv"), {}, ["'flu', 'rsv'", "--column"]),
        (wide("covid_admissions"), {}, ["'covid_admissions'"]),
        (long("pathogen", "Influenza", "RSV"), {}, ["'Influenza', 'RSV'", "--where pathogen=Influenza"]),
        (long("pathogen", "Influenza"), {"column": "admissions"}, ["'Influenza'"]),
        (long("pathogen", "Dengue", "Mpox"), {}, ["'Dengue', 'Mpox'"]),
        (long("virus,age", "flu,0-64", "flu,65+"), {"where": "age=65+"}, ["'flu'"]),
        (LISTED, {}, ["'Influenza A', 'RSV'"]),
        (RESULTS, {}, ["'flu', 'RSV result'"]),
    ],
)
def test_a_file_of_other_viruses_says_what_it_has(text, settled, words):
    with pytest.raises(PathogenAbsent, match="no series of norovirus") as refusal:
        admissions(text, "norovirus", **settled)
    assert_names(str(refusal.value), words)


@pytest.mark.parametrize(
    ("text", "options"),
    [
        (wide("covid", "rsv"), "--column covid"),
        (wide("covid", "rsv"), "--area covid"),
        (long("virus", "COVID-19", "RSV"), "--where virus=COVID-19"),
        (long("virus", "COVID-19", "RSV"), "--area COVID-19"),
        (long("metric", "flu admissions", "rsv admissions", values="value"), "--column 'flu admissions'"),
        ("COVID-19 admissions\n\n" + wide("admissions"), ""),
        (DASHBOARD, ""),
    ],
)
def test_another_virus_is_read_with_a_warning_if_chosen_or_only_in_the_title(text, options):
    found = read(text, "--pathogen", "rsv", *shlex.split(options))
    assert (found["daily"], found["names_pathogen"], found["scaled_in_a_run_by"]) == (COUNTS, False, 1)
    assert "does not seem to count RSV" in str(found["warnings"])


@pytest.mark.parametrize(
    "text",
    [
        wide("admissions"),
        wide("admissions", "flu_beds"),
        long("city", "Corona"),
        long("ward", "COVID ward"),
        table("date,admissions,note", [f"{n},{'RSV outbreak' * (n == 4)}" for n in COUNTS]),
    ],
)
def test_a_series_of_no_named_virus_is_taken_for_the_wanted_one(text):
    found = read(text, "--pathogen", "flu")
    assert (found["daily"], found["names_pathogen"], found["warnings"]) == (COUNTS, False, [])


def test_only_covid_is_scaled_as_published():
    covid, flu = (admissions(DASHBOARD, name) for name in ("covid", "flu"))
    assert (covid.published, covid.names_pathogen, flu.published) == (True, True, False)
    assert flu.region == covid.region is not None
    of_flu = table("date,areaName,virus,newAdmissions", {"London,flu": COUNTS})
    assert not admissions(of_flu, "covid", where="virus=flu").published


def test_patients_of_no_named_virus_are_left_out_with_a_warning():
    found = read(LISTED + "2025-01-08,77,\n", "--pathogen", "rsv")
    assert found["daily"] == [1, 0, 1]
    assert "Left out 1 row(s) whose 'virus' is blank" in found["warnings"][0]


def test_patients_without_a_virus_are_not_given_the_one_above():
    text = patients(
        "admission_date,age,virus", "6,70,flu", "6,41,", "6,52,", "7,63,", "7,84,flu", "7,35,", "7,9,rsv"
    )
    assert admissions(text, "flu").values.tolist() == [1, 1]


def test_a_files_name_can_raise_a_doubt_but_proves_nothing():
    Path("covid_daily.csv").write_text(wide("admissions"))
    flu, covid = (read(Path("covid_daily.csv"), "--pathogen", name) for name in ("flu", "covid"))
    assert "By the file's name, the series does not seem to count influenza" in flu["warnings"][0]
    assert (covid["warnings"], covid["names_pathogen"]) == ([], False)


def test_a_line_list_keeps_the_stays_of_the_virus():
    text = patients("IN,virus,icu,LoS_days", "6,flu,0,3", "6,rsv,1,9", "7,flu,1,5")
    assert [case.stay_days for case in admissions(text, "flu").cases] == [3, 5]


def test_without_a_pathogen_nothing_is_chosen():
    assert "--column" in refused(wide("covid", "flu"))
    series = admissions(wide("covid"), None)
    assert (series.names_pathogen, "pathogen" in series.reading) == (False, False)


def test_inspect_shows_the_choice_and_refuses_what_cannot_apply():
    Path("file.csv").write_text(wide("flu", "rsv"))
    assert "RSV, by column 'rsv'" in cli("inspect", "file.csv", "--pathogen", "rsv").stdout
    assert "does not apply" in refused(Path("file.csv"), "--pathogen", "rsv", "--observed")
    assert "name of a virus" in refused(Path("file.csv"), "--pathogen", "")


@pytest.mark.parametrize(("pathogen", "column"), [("flu", "influenza"), ("rsv", "rsv"), ("covid", "covid")])
def test_the_american_weekly_admissions_are_read_by_virus(shared, pathogen, column):
    path = shared / "data/winter/us_weekly_admissions.csv"
    (found,) = read_admissions(path, pathogen=pathogen, area="US")
    (named,) = read_admissions(path, column=column, area="US")
    assert (found.values.tolist(), found.names_pathogen) == (named.values.tolist(), True)
