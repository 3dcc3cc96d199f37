"""What the form's fields mean, without a browser."""

from datetime import date, timedelta
from pathlib import Path

import pandas as pd
import pytest

import hospsim
from hospsim.app.form import policies
from hospsim.app.form.fields import Form
from hospsim.app.form.hospital import even_wards, read_hospital
from hospsim.app.form.question import SCENARIO, read_question
from hospsim.app.form.wave import read_wave
from hospsim.scenario.ensemble import value_at
from hospsim.scenario.keys.building import Ward

CASES = Path(__file__).parents[1] / "inputs/cases"
FILLED = {"beds": "56", "single_rooms": "10", "virus": "flu", "weeks": "4", "with_ffp3": True}
DAYS = [date(2025, 1, 13) + timedelta(day) for day in range(4)]


def filled(wards=None, file=None, **values):
    form = Form((FILLED | {"source": "file" if file else "usual"} | values).get)
    hospital = read_hospital(form, wards)
    wave = read_wave(form, file, hospital and hospital.beds)
    return form, wave, read_question(form, hospital, wave)


def answering(file, answers, **values):
    """Choose from each list as it appears, by the words that it shows."""
    for label, words in answers.items():
        (ask,) = (each for each in filled(file=file, **values)[1].asks if each.label == label)
        (values[ask.id],) = (place for place, shown in ask.listed.items() if shown == words)
    return filled(file=file, **values)


def table(folder, header, *rows, days=DAYS):
    path = folder / "wave-ours.csv"
    path.write_text("\n".join([header, *(f"{day},{row}" for day in days for row in rows)]))
    return path


def test_three_numbers_give_exactly_that_hospital():
    for beds in (*range(10, 90), 561, 850, 2999):
        for rooms in {0, 1, beds // 3, beds // 2, beds - 1, beds}:
            wards = [Ward(**each) for each in even_wards(beds, rooms)]
            assert sum(ward.count * ward.beds for ward in wards) == beds
            assert sum(ward.count * ward.single_rooms for ward in wards) == rooms
            assert max(size for ward in wards for size in ward.bay_sizes()) <= 7
    assert [Ward(**each) for each in even_wards(1008, 288)] == list(hospsim.load("flu").settings.wards)


@pytest.mark.parametrize(
    ("values", "field", "message"),
    [
        ({"beds": ""}, "beds", "a whole number from 10 to 3,000"),
        ({"beds": "56.5"}, "beds", "a whole number"),
        ({"beds": "nan"}, "beds", "a whole number"),
        ({"single_rooms": "57"}, "single_rooms", "at most 56"),
        ({"staff": "30,001"}, "staff", "to 30,000"),
        ({"layout": "list"}, "ward_file", "Choose the file"),
        ({"replicates": "1001"}, "replicates", "to 1,000"),
        ({"price_bed_day": "1,5"}, "price_bed_day", "decimals with a point"),
        ({"currency": "x" * 13}, "currency", "12 characters"),
        ({"kind": "optimise", "budget": "50k"}, "budget", "Give a number"),
        ({"kind": "forecast"}, "source", "your recent figures"),
        ({"with_ffp3": False}, "policies", "at least one"),
        ({"virus": "rsv", "with_prophylaxis": True}, "with_prophylaxis", "flu only"),
        ({"kind": "optimise"} | {each.id: True for each in policies.offers()}, "policies", "at most 8"),
    ],
)
def test_a_fault_is_given_to_its_field(values, field, message):
    form, _, question = filled(**values)
    assert (question, list(form.errors)) == (None, [field])
    assert message in form.errors[field]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("name,count,bays\nA,200,4\n", "4,800 beds, and this page takes at most 3,000"),
        ("name,bays,nurses_per_shift\nA,4,90000\n", "staff, and this page takes at most 30,000"),
        ("name,bays\nA,-1\n", "'ours.csv', ward 1"),
    ],
)
def test_a_ward_list_is_checked_and_bounded(tmp_path, text, message):
    (path := tmp_path / "uploads/0/wards-ours.csv").parent.mkdir(parents=True)
    path.write_text(text)
    error = filled(wards=path, layout="list")[0].errors["ward_file"]
    assert message in error
    assert str(tmp_path) not in error


@pytest.mark.parametrize("text", ['preset = "flu"\nwards = "{0}"\nadmissions.file = "{0}"\n', "file\n{0}\n"])
def test_a_path_in_an_upload_is_not_read(tmp_path, text):
    (private := tmp_path / "private.csv").write_text("name,bays\nA,4\n")
    (upload := tmp_path / "upload.txt").write_text(text.format(private))
    form, _, question = filled(wards=upload, file=upload, layout="list")
    assert (question, set(form.errors)) == (None, {"ward_file", "asks"})


def test_every_setting_and_price_reaches_its_key(here):
    offers = policies.offers()
    values = {box.id: "3" for each in offers for box in each.settings.values()}
    values |= {each.id: True for each in offers} | {box.id: "7" for box in policies.PRICES.values()}
    question = filled(**values)[2]
    question.write(here)
    scenario = hospsim.load(SCENARIO)
    assert {value_at(scenario.settings, f"prices.{key}") for key in policies.PRICES} == {7}
    for offer, name in zip(offers, question.options["policies"], strict=True):
        (policy,) = scenario.with_policy(name).policies
        assert (policy.title, policy.ranges) == (offer.policy.title, {})
        held = policy.changes | {"trigger": policy.trigger and policy.trigger.model_dump()}
        for setting in offer.settings:
            assert value_at(held, setting.key) == 3 / setting.scale
            assert f"{setting.label}: 3" in policy.description


def test_a_shipped_winter_is_drawn_for_these_beds():
    usual, hard = (filled(source=source)[1].admissions[0] for source in ("usual", "hard"))
    assert (usual.days[0], len(usual.days)) == (date(2023, 10, 1), 183)
    assert max(hard.values) > max(usual.values)
    assert sum(filled(beds="112")[1].admissions[0].values) == pytest.approx(2 * sum(usual.values))
    assert filled(source="hard")[2].documents[SCENARIO]["season"] == "hard"


@pytest.mark.parametrize(
    ("header", "rows", "answers", "total"),
    [
        ("date,flu_a,flu_b", ["1,2"], {"Column of admissions": "flu_b"}, 8),
        ("date,trust,admissions", [f"T{n},{n % 5 + 1}" for n in range(30)], {"Hospital or area": "T29"}, 20),
        ("date,trust,admissions", ["A,1", "B,2"], {"Hospital or area": "All of them, added up"}, 12),
        ("date,lab's kind,admissions", ["x y,1", "z,2"], {"Rows to keep, by lab's kind": "z"}, 8),
        (
            "date,trust,source,admissions",
            ["A,lab,1", "A,coding,2", "B,lab,3", "B,coding,5"],
            {"Hospital or area": "B", "Rows to keep, by source": "lab"},
            12,
        ),
    ],
)
def test_the_readers_questions_become_lists(here, tmp_path_factory, header, rows, answers, total):
    file = table(tmp_path_factory.mktemp("upload"), header, *rows)
    form, wave, question = filled(file=file)
    assert (list(form.errors), wave.admissions, question) == (["asks"], [], None)
    assert "--" not in form.errors["asks"]
    _, wave, question = answering(file, answers)
    assert sum(wave.admissions[0].values) == total
    question.write(here)
    with pytest.warns(hospsim.InputWarning):
        assert 56 * sum(hospsim.load(SCENARIO).catchments[0].admissions_per_bed) == pytest.approx(total)


def test_a_sheet_and_the_meaning_of_dates_are_asked_for(tmp_path):
    with pd.ExcelWriter(book := tmp_path / "book.xlsx") as writer:
        for name, count in (("St Mary's", 1), ("Other", 2)):
            pd.DataFrame({"date": DAYS, "admissions": count}).to_excel(writer, sheet_name=name, index=False)
    assert answering(book, {"Sheet": "St Mary's"})[1].admissions[0].values == [1] * 4

    file = table(tmp_path, "date,admissions", "1", days=["01/02/2025", "02/02/2025", "03/02/2025"])
    wave = answering(file, {"Order of day and month": "Day first, as in 31/12/2025"})[1]
    assert wave.admissions[0].days[0] == date(2025, 2, 1)

    assumed = filled(file=CASES / "sundays.csv")[1].admissions[0].days[0]
    wave = answering(CASES / "sundays.csv", {"Day that dates a week": "The last day of the week"})[1]
    assert wave.admissions[0].days[0] == assumed - timedelta(6)


def test_one_winter_is_taken_from_a_longer_file(tmp_path):
    days = [date(2022, 12, 1) + timedelta(day) for day in range(600)]
    file = table(tmp_path, "date,admissions", "1", days=days)
    assert filled(file=file)[2].documents[SCENARIO]["start_date"] == date(2023, 10, 1)
    form, _, question = filled(file=file, winter="2022")
    assert question.documents[SCENARIO]["start_date"] == date(2022, 10, 1)
    assert any("first 61 day(s) have none" in note for note in form.notes)
    assert "do not overlap" in filled(file=file, winter="2030")[0].errors["winter"]


def test_a_file_for_all_viruses_must_name_them(tmp_path_factory):
    named = table(tmp_path_factory.mktemp("upload"), "date,flu,rsv", "1,2")
    curves = filled(file=named, virus="winter")[1].admissions
    assert [(each.name, sum(each.values)) for each in curves] == [("influenza", 4), ("RSV", 8)]
    unnamed = table(tmp_path_factory.mktemp("upload"), "date,admissions", "1")
    assert "which virus" in filled(file=unnamed, virus="winter")[0].errors["wave_file"]


def test_occupied_beds_serve_a_forecast_only(tmp_path):
    file = table(tmp_path, "date,flu_beds", "5")
    assert list(filled(file=file, contents="beds")[0].errors) == ["contents"]
    options = filled(file=file, contents="beds", kind="forecast", file_beds="900")[2].options
    assert (options["observed"], options["beds"], "admissions" in options) == (file.name, 900, False)
