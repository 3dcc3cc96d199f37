"""A DataFrame serves wherever a table's file does, and means the same."""

import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
from small import assert_same_tables, small

import hospsim
from hospsim.inputs import frames

pytestmark = pytest.mark.filterwarnings("ignore::hospsim.InputWarning")
DAYS = pd.date_range("2023-12-01", periods=35)
COUNTS = np.arange(35) % 6 + 2
DAILY = pd.DataFrame({"date": DAYS, "admissions": COUNTS})
INDEXED = DAILY.set_index("date")
TINY = {"wards.count": 3, "staff.count": 200, "start_date": "2023-12-01", "days": 35}
TINY |= {"warmup_days": 0, "history_days": 0}
QUICK = {"replicates": 2, "progress": False}


def with_wave(admissions, preset="flu", /, **changes):
    return hospsim.load(preset, TINY | changes, admissions=admissions, beds=200)


def admitted(scenario, pathogen=0):
    return 200 * np.array(scenario.catchments[0].each[pathogen].admissions_per_bed[-35:])


@pytest.fixture
def forget(monkeypatch):
    """As in another process, which has never seen the frames."""
    return lambda: monkeypatch.setattr(frames, "_held", {})


FORMS = {
    "columns": DAILY,
    "index": INDEXED,
    "unnamed index": INDEXED.rename_axis(None),
    "index and column": DAILY.set_index("date", drop=False),
    "index of text": INDEXED.set_axis(DAYS.strftime("%d %b %Y")),
    "index of dates": INDEXED.set_axis(DAYS.date),
    "periods": INDEXED.to_period("D"),
    "time zone": INDEXED.tz_localize("Asia/Tokyo"),
    "two levels": DAILY.assign(hospital="Ours").set_index(["hospital", "date"]),
    "series": INDEXED["admissions"],
    "unnamed series": pd.Series(COUNTS, DAYS),
    "shuffled": DAILY.sample(frac=1, random_state=1),
    "nullable": DAILY.convert_dtypes(),
    "categories": DAILY.astype("category"),
    "sparse": DAILY.astype({"admissions": pd.SparseDtype(int)}),
    "mixed cells": DAILY.assign(admissions=[str(COUNTS[0]), *COUNTS[1:]]),
    "aggregated": DAILY.groupby("date").agg({"admissions": ["sum"]}),
    "line list": pd.DataFrame({"admission_date": DAYS.repeat(COUNTS)}),
    "line list in the index": pd.DataFrame(index=DAYS.repeat(COUNTS).rename("admission_date")),
    "arrow": pa.table(DAILY),
}


@pytest.mark.parametrize("form", FORMS)
def test_admissions_are_read_in_any_shape(form):
    assert admitted(with_wave(FORMS[form])) == pytest.approx(COUNTS)


def test_a_weekly_period_is_its_own_seven_days():
    weeks = pd.Series([7, 14, 28, 21, 35], pd.period_range("2023-12-01", periods=5, freq="W-THU"))
    assert admitted(with_wave(weeks)).reshape(5, 7).sum(axis=1) == pytest.approx(weeks.to_numpy())


def test_each_pathogen_takes_its_own_frame_or_column():
    apart = with_wave({"flu": DAILY, "rsv": 2 * INDEXED}, "winter")
    together = with_wave(pd.DataFrame({"flu": COUNTS, "rsv": 2 * COUNTS}, DAYS), "winter")
    for scenario in (apart, together):
        assert admitted(scenario, scenario.settings.pathogens.index("flu")) == pytest.approx(COUNTS)
        assert admitted(scenario, scenario.settings.pathogens.index("rsv")) == pytest.approx(2 * COUNTS)


def test_keys_choose_among_a_frames_rows():
    both = pd.concat([DAILY.assign(site="North"), DAILY.assign(site="South", admissions=1)])
    assert admitted(with_wave(both, **{"admissions.where": {"site": "North"}})) == pytest.approx(COUNTS)


def test_changing_a_frame_later_changes_no_scenario():
    frame = DAILY.copy()
    scenario = with_wave(frame)
    frame["admissions"] = 1
    assert admitted(scenario.changed({"wards.count": 4})) == pytest.approx(COUNTS)
    assert admitted(with_wave(frame)) == pytest.approx(1)


@pytest.mark.parametrize(
    ("admissions", "changes", "message"),
    [
        (DAILY.assign(admissions=[3, -2, *COUNTS[2:]]), {}, "row 2, column 'admissions'.*negative"),
        (DAILY[:0], {}, "DataFrame of admissions is empty"),
        ([1, 2, 3], {}, "a file's name or a DataFrame; not a list"),
        ({"fluu": DAILY}, {}, "Unknown pathogen 'fluu'. Did you mean 'flu'"),
        (DAILY, {"admissions.file_beds": 300}, "two different values"),
        (None, {"admissions": DAILY}, "The keys that take one are admissions.file and wards"),
    ],
)
def test_a_bad_table_is_refused_with_the_cause(admissions, changes, message):
    with pytest.raises(hospsim.InputError, match=message):
        with_wave(admissions, **changes)


def test_a_ward_list_may_be_a_frame():
    wards = pd.DataFrame({"bays": [2, 3], "single_rooms": [4, np.nan]}, ["Stroke", "Elderly"])
    found = hospsim.load("flu", {"wards": wards}).settings.wards
    assert [(ward.name, ward.beds) for ward in found] == [("Stroke", 16), ("Elderly", 18)]
    with pytest.warns(hospsim.InputWarning, match="left out 1 row.*'Total'") as warned:
        summed = hospsim.load("flu", {"wards": pd.concat([wards, wards.sum().to_frame("Total").T])})
    assert summed.settings.wards == found
    assert warned[0].filename == __file__


def test_a_design_is_read_as_its_file_is(here):
    design = pd.DataFrame({"staff.count": [300, None], "start_date": pd.to_datetime(["2020-03-02", None])})
    design["beds.single_room_share"] = [0.25, 1 / 3]
    design.to_csv("design.csv")
    for given in (
        design,
        design.set_index("beds.single_room_share"),
        design.rename_axis("run"),
        "design.csv",
    ):
        stored = hospsim.sweep(small(), design=given, replicates=1, progress=False).manifest["design"]
        points = pd.DataFrame(stored["rows"], columns=stored["keys"], dtype=object)[design.columns]
        assert points.to_numpy().tolist() == [[300, "2020-03-02", 0.25], [None, None, 1 / 3]]


def test_a_blank_row_of_a_design_is_a_point_too():
    design = pd.DataFrame({"staff.count": [300, None, 500]}, dtype="Int64")
    stored = hospsim.sweep(small(days=10), design=design, replicates=1, progress=False).manifest["design"]
    assert stored["rows"] == [[300], [None], [500]]


def test_a_policy_may_bring_its_own_wards():
    policy = {"Rebuilt": {"wards": pd.DataFrame({"single_rooms": [28] * 3})}}
    results = hospsim.compare(with_wave(DAILY), policy, **QUICK)
    assert [ward["single_rooms"] for ward in results.manifest["scenarios"][1]["settings"]["wards"]] == [
        28
    ] * 3
    assert any("'Rebuilt' sets wards in place of yours" in text for text in results.cautions)


def test_a_sweep_repeats_from_its_folder_alone(here, forget):
    hospsim.sweep(with_wave(INDEXED), {"wards.count": [3, 4]}, out="first", **QUICK)
    shutil.move("first", "moved")
    forget()
    hospsim.run("moved/manifest.json", out="again", progress=False)
    assert_same_tables(here / "moved", here / "again")

    (copy,) = here.glob("again/dataframes/*/admissions.parquet")
    assert pd.read_parquet(copy)["admissions"].tolist() == COUNTS.tolist()
    DAILY.assign(admissions=1).to_parquet(copy)
    forget()
    with pytest.raises(hospsim.InputError, match="missing or has been changed"):
        hospsim.run("again/manifest.json", progress=False)


def test_a_folder_goes_on_only_with_the_same_frame(here, forget):
    first = hospsim.run(with_wave(DAILY), out="ours", **QUICK).summary
    forget()
    assert hospsim.run(with_wave(DAILY.copy()), out="ours", **QUICK).summary.equals(first)
    with pytest.raises(hospsim.InputError, match="different experiment"):
        hospsim.run(with_wave(DAILY.assign(admissions=1)), out="ours", **QUICK)


def test_frames_travel_to_a_clusters_workers(forget):
    cluster = pytest.importorskip("hospsim.experiments.cluster")
    sent = cluster._pickled(with_wave(DAILY))
    forget()
    assert admitted(cluster._unpickled(sent).changed({"wards.count": 4})) == pytest.approx(COUNTS)


def test_a_forecast_from_frames_is_that_from_their_files(here):
    beds = pd.Series(20 + COUNTS, DAYS, name="flu_beds")
    hospital, options = hospsim.load("flu", {"wards.count": 3}), {"beds": np.int64(72), "weeks": 1, **QUICK}
    made = hospsim.forecast(hospital, beds, admissions={"flu": INDEXED}, out="made", **options)
    (observed,), (admissions,) = (
        here.glob(f"made/*/*/{name}.parquet") for name in ("observed", "admissions")
    )
    again = hospsim.forecast(hospital, observed, admissions=admissions, **options)
    pd.testing.assert_frame_equal(made.table("forecast"), again.table("forecast"))
    assert made.manifest["reference_date"] == "2024-01-04"
    assert 15 < made.findings.set_index("target").loc["flu_beds", "median"] < 35


def test_a_fit_to_frames_can_be_used_from_its_folder_alone(here, forget):
    beds = pd.DataFrame({"flu_beds": 20 + COUNTS}, DAYS)
    fit = hospsim.calibrate(with_wave(DAILY), [beds], samples=np.int64(50), iterations=1, out="fit", **QUICK)
    assert set(fit.table("fit")["stream"]) == {"flu_beds"}
    shutil.move("fit", "moved")
    forget()
    assert admitted(hospsim.load(Path("moved/scenario.toml"))) == pytest.approx(COUNTS)
