"""A run starts in the state that its history implies."""

import pandas as pd
import pytest
from small import of, small

import hospsim
from hospsim import InputWarning
from hospsim.scenario.scenario import history_days

pytestmark = pytest.mark.filterwarnings("ignore::hospsim.InputWarning")
STOCKS = ["date", "covid_beds", "staff_absent", "staff_ever_infected_share", "patient_infections"]


def daily(scenario, policies=(), replicates=3):
    return hospsim.run(scenario, policies, replicates=replicates, progress=False).daily


@pytest.mark.parametrize(
    ("preset", "region", "later"), [("england", "London", "2020-04-10"), ("england", "all", "2021-03-01")]
)
def test_a_later_start_is_the_end_of_the_whole_run(preset, region, later):
    skipped = (pd.Timestamp(later) - pd.Timestamp("2020-03-01")).days
    whole = daily(small(preset, region=region, days=skipped + 20))
    part = daily(small(preset, region=region, start_date=later, days=20))
    pd.testing.assert_frame_equal(part[STOCKS], whole[whole["day"] >= skipped][STOCKS].reset_index(drop=True))


def test_london_in_january_has_its_covid_beds_on_day_0():
    scenario = hospsim.load("england-published", {"region": "London", "start_date": "2021-01-10", "days": 1})
    assert daily(scenario, replicates=20)["covid_beds"].mean() == pytest.approx(591, rel=0.05)


def test_utrecht_in_april_has_its_covid_beds_on_day_0():
    whole = daily(small("utrecht", days=100), replicates=20).query("day == 97")
    part = daily(small("utrecht", start_date="2020-04-05", days=1), replicates=20)
    assert part["covid_beds"].mean() == pytest.approx(whole["covid_beds"].mean(), rel=0.15)


def test_a_files_earlier_rows_fill_the_beds_and_their_absence_is_said(here):
    days = pd.date_range("2025-09-01", "2025-12-31")
    pd.DataFrame({"date": days, "admissions": 2}).to_csv("ours.csv", index=False)
    ours = {"admissions.file": "ours.csv", "admissions.file_beds": 120, "days": 20, "variant.share": 0}
    beds = daily(small(**ours, start_date="2025-12-01"), replicates=30).groupby("day")["covid_beds"].mean()
    assert beds[0] == pytest.approx(beds[19], rel=0.2)
    with pytest.warns(InputWarning, match="already under way"):
        small(**ours, start_date="2025-09-01")


def test_day_0_of_an_undated_file_is_day_0_of_the_results(here):
    (here / "ours.csv").write_text("day,admissions\n" + "".join(f"{n},{6 * (n == 3)}\n" for n in range(40)))
    found = daily(small("masking", **{"admissions.file": "ours.csv", "admissions.file_beds": 120}))
    assert set(found["day"][found["covid_admissions"] > 0]) == {3}


@pytest.mark.parametrize("history", [None, 0])
def test_earlier_doses_are_in_effect(history):
    scenario = small(start_date="2021-03-01", days=40, history_days=history)
    events = hospsim.run(scenario, replicates=1, events=True).events
    doses = events["day"][(events["detail"] == "first_dose") & (events["role"] == "staff")]
    assert (doses <= 0).sum() > 0.85 * 400
    assert doses[doses > 0].value_counts().max() < 5


def test_an_endemic_run_starts_steady():
    scenario = hospsim.load("masking", {"wards.count": 10})
    months = daily(scenario, replicates=60).assign(month=lambda table: table["day"] // 30)
    first, _, last = months.groupby("month")["staff_infections"].sum()
    assert first == pytest.approx(last, rel=0.15)
    assert history_days(scenario) + scenario.settings.warmup_days == 365


@pytest.mark.parametrize(
    "policy", ["masks-universal", "masks-universal@..2020-04-25", "staff.cohorting=true"]
)
def test_a_policy_does_not_reach_back_into_the_history(policy):
    results = hospsim.compare(small(start_date="2020-04-15", days=20), policy, replicates=2, events=True)
    before = results.events[results.events["day"] < 0]
    assert len(before) > 1000
    pd.testing.assert_frame_equal(of(before, policy), of(before, "baseline"))
    assert not results.findings["changes_nothing"].any()


def test_another_vaccine_or_virus_does():
    results = hospsim.compare(small(start_date="2021-03-01", days=5), "no-vaccine", replicates=1, events=True)
    assert set(results.events.query("event == 'vaccination'")["scenario"]) == {"baseline"}


def test_a_manifest_repeats_the_history_too(here):
    first = hospsim.compare(small(start_date="2020-04-15", days=9), "masks-universal", replicates=2, out="a")
    pd.testing.assert_frame_equal(hospsim.run("a/manifest.json").daily, first.daily)


@pytest.mark.parametrize("dates", ["", "@..2021-01-20"])
def test_only_that_part_of_a_policy_reaches_back(here, dates):
    (here / "both.toml").write_text("vaccination.uptake = 0.5\nmasks.adherence_with_staff = 1\n")
    policies = [f"both.toml{dates}", f"vaccination.uptake=0.5{dates}+masks.adherence_with_staff=1{dates}"]
    found = daily(small(start_date="2021-01-10", days=20), policies)
    pd.testing.assert_frame_equal(*(of(found, name) for name in policies))


def test_a_sweep_that_lengthens_the_history_repeats_without_its_file(here):
    pd.DataFrame({"date": pd.date_range("2020-03-01", periods=70), "admissions": 1}).to_csv(
        "ours.csv", index=False
    )
    scenario = small(**{"admissions.file": "ours.csv", "admissions.file_beds": 120})
    first = hospsim.sweep(scenario, {"community.prevalence": [0, 0.01]}, replicates=2, out="a")
    (here / "ours.csv").unlink()
    pd.testing.assert_frame_equal(hospsim.run("a/manifest.json").summary, first.summary)
    assert history_days(scenario.changed({"community.prevalence": 0.01})) == 28
