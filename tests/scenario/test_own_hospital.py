"""A user's own wards: what they leave unset follows them, and order, names and units change nothing."""

import pandas as pd
import pytest
from small import cli, small

import hospsim
from hospsim.models.hospital.contacts.network import _network
from hospsim.models.hospital.layout import build_layout

pytestmark = pytest.mark.filterwarnings("ignore::hospsim.InputWarning")
PRESETS = ["england", "england-published", "masking", "utrecht", "utrecht-described"]
SHORT = {"start_date": "2020-03-25", "days": 30, "history_days": 0, "warmup_days": 0}
BAYS = {"name": "A", "count": 2, "bays": 3, "nurses_per_shift": 6}
ROOMS = {"name": "B", "single_rooms": 15, "nurses_per_shift": 5}
COVID = {"name": "C", "kind": "covid-ward", "bays": 2, "single_rooms": 2, "nurses_per_shift": 4}
INDIRECT = "mixing.indirect_rate_per_4h"


def run(preset, changes, **options):
    return hospsim.run(hospsim.load(preset, SHORT | changes), **{"replicates": 3} | options)


def warnings_of(*arguments):
    return " ".join(run(*arguments).manifest["warnings"])


@pytest.mark.parametrize("preset", PRESETS)
def test_the_order_and_names_of_wards_change_nothing(preset):
    listed = run(preset, {"wards": [BAYS, ROOMS, COVID]}, events=True)
    split = [
        COVID | {"name": "x"},
        BAYS | {"count": 1},
        ROOMS | {"name": "a"},
        BAYS | {"count": 1, "name": "z"},
    ]
    shuffled = run(preset, {"wards": split}, events=True)
    pd.testing.assert_frame_equal(listed.daily, shuffled.daily)
    number = {0: 1, 1: 3, 2: 2, 3: 0}
    assert listed.events["ward"].map(number).astype(float).equals(shuffled.events["ward"].astype(float))
    in_beds = shuffled.events.dropna(subset="bed")
    assert (pd.Index([14, 32, 47]).searchsorted(in_beds["bed"], "right") == in_beds["ward"]).all()
    by_ward = [each.table("wards").groupby("ward")["staff_infections"].sum() for each in (listed, shuffled)]
    assert by_ward[0].rename(number).sort_index().tolist() == by_ward[1].tolist()


@pytest.mark.parametrize("preset", PRESETS)
def test_the_order_name_and_units_of_admissions_change_nothing(here, preset):
    weeks = pd.DataFrame({"week_beginning": pd.date_range("2020-03-23", periods=6, freq="7D")})
    weeks["admissions"] = [7, 14, 28, 14, 7, 7]
    days = pd.DataFrame({"date": pd.date_range("2020-03-23", periods=42)})
    counts = weeks["admissions"].repeat(7).to_numpy() / 7
    files = {
        "daily.csv": (days.assign(admissions=counts), 256),
        "backward.csv": (days.assign(admissions=counts)[::-1], 256),
        "weekly.csv": (weeks, 256),
        "doubled.csv": (days.assign(admissions=2 * counts), 512),
        "rates.csv": (days.assign(admissions_per_bed=counts / 256), None),
    }
    tables = []
    for name, (table, beds) in files.items():
        table.to_csv(name, index=False)
        changes = {"wards": [BAYS, ROOMS, COVID], "admissions.file": name, "admissions.file_beds": beds}
        tables.append(run(preset, changes).daily.drop(columns="region"))
        pd.testing.assert_frame_equal(tables[-1], tables[0])
    assert tables[0]["covid_admissions"].sum() > 20


def test_the_order_of_policies_changes_nothing():
    policies = ["masks-universal+screen-7d", "screen-7d+masks-universal"]
    one, other = hospsim.run(small("masking"), policies, replicates=3).daily.groupby("scenario")
    assert (one[1].iloc[:, 1:].to_numpy() == other[1].iloc[:, 1:].to_numpy()).all()


def test_a_half_empty_hospital_uses_all_its_wards():
    half = {"admissions.occupancy": 0.4, "admissions.initial_occupancy": 0.4, "admissions.scale": 0}
    events = run("england", half | {"wards.count": 6, "admissions.covid_like_prob": 0}, events=True).events
    admitted = events.query("event == 'admission'")["ward"].value_counts()
    assert len(admitted) == 6
    assert admitted.min() > 0.7 * admitted.max()


@pytest.mark.parametrize("how", ["load", "changed", "init"])
def test_what_is_left_unset_follows_the_size(here, how):
    cli("init", "masking", "ours.toml")
    (here / "ours.toml").write_text((here / "ours.toml").read_text().replace("count = 42", "count = 10"))
    scenario = {
        "load": hospsim.load("masking", {"wards.count": 10}),
        "changed": hospsim.load("masking", {"wards.count": 3}).changed({"wards.count": 10}),
        "init": hospsim.load("ours.toml"),
    }[how]
    assert scenario.settings.staff_count == 1905
    assert scenario.settings.admissions.other_per_day == pytest.approx(120 * 10 / 42)
    summary = hospsim.run(scenario, replicates=3).summary.sum(numeric_only=True)
    assert summary["other_turned_away"] < 0.02 * summary["other_admissions"]


def test_what_is_given_stays_and_what_cannot_fit_is_said():
    given = {"wards.count": 10, "staff.count": 8000, "admissions.other_per_day": 120}
    assert hospsim.load("masking", given).changed({"wards.count": 9}).settings.staff_count == 8000
    printed = " ".join(str(run("masking", given)).split())
    for words in ("8,000 staff for 240 beds", "so about 73% of them are turned away", "found no bed"):
        assert words in printed


def test_a_policy_that_adds_rooms_adds_neither_staff_nor_patients():
    roomier = hospsim.load("masking").with_policy("wards.single_rooms=4").settings
    assert (roomier.staff_count, roomier.admissions.other_per_day) == (8000, 120)


def test_a_patients_risk_does_not_depend_on_how_many_wards_there_are():
    few, many = (
        run("england", {"wards.count": count, "region": "London", "days": 50}, replicates=n).summary
        for count, n in ((8, 150), (42, 150))
    )
    assert few["patient_indirect"].mean() / 8 == pytest.approx(many["patient_indirect"].mean() / 42, rel=0.1)
    assert (
        hospsim.load("england", {"wards.count": 8, INDIRECT: 1e-5}).settings.mixing.indirect_rate_per_4h
        == 1e-5
    )


@pytest.mark.parametrize(
    ("nurses", "others", "carers"), [(30, {}, 48), (4, {"staff.count": 400}, 48), (10, {}, 20)]
)
def test_a_patient_keeps_their_carers_or_it_is_said(nurses, others, carers):
    changes = {"wards": [{"count": 3, "bays": 4, "nurses_per_shift": nurses}], **others}
    settings = hospsim.load("masking", changes).settings
    lists = _network(settings, build_layout(settings)).list_start
    assert set((lists[1:] - lists[:-1]).reshape(-1, 5)[:72, 3]) == {carers}
    assert ("A patient has 20 carers on average, not the 48" in warnings_of("masking", changes)) == (
        carers < 48
    )


def test_the_indirect_rate_follows_a_policys_beds_but_not_in_the_published_hospital():
    def rate(scenario):
        return scenario.settings.mixing.indirect_rate_per_4h

    usual, published = hospsim.load("england"), hospsim.load("england-published")
    assert rate(usual.with_policy("wards.count=84")) == pytest.approx(rate(usual) / 2)
    assert rate(published.changed({"wards.count": 84})) == rate(published)
