import json
from datetime import date

import numpy as np
import pandas as pd
import pytest
from small import SMALL, cli, flags, of, small

import hospsim
from hospsim import InputError, InputWarning
from hospsim.results.comparison import paired
from hospsim.results.summaries import positivity
from hospsim.scenario.scenario import member
from hospsim.scenario.sources.documents import shipped_names
from hospsim.scenario.sources.policies import read_policy

pytestmark = pytest.mark.filterwarnings("ignore:.*changes nothing")
HOSPITAL_POLICIES = [name for name in shipped_names("policies") if "hospital" in read_policy(name).models]


@pytest.mark.parametrize("preset", SMALL)
def test_every_policy_runs_or_is_refused_with_the_reason(preset):
    reasons = {
        "staff-vaccination": "no flu",
        "prophylaxis": "no flu",
        "limit-visitors": "visitors infect nobody",
    }
    reasons |= (
        {"air-cleaning": "not meet", "close-bays": "no shared bays"}
        if preset == "utrecht"
        else {"side-rooms": "no single rooms"}
    )
    reasons |= {"trace": "named contacts"} if preset == "england" else {}
    refused = {
        name: why for name in HOSPITAL_POLICIES for start, why in reasons.items() if name.startswith(start)
    }
    for name, why in refused.items():
        with pytest.raises(InputError, match=why):
            hospsim.compare(small(preset), name)
    usable = [name for name in HOSPITAL_POLICIES if name not in refused]
    results = hospsim.compare(small(preset), usable, replicates=2)
    assert results.summary["scenario"].unique().tolist() == ["baseline", *usable]


@pytest.mark.parametrize("preset", SMALL)
def test_a_policy_at_zero_strength_gives_the_baselines_tables(preset):
    scenario = small(
        preset, **{"masks.efficacy_from_wearer": 0, "masks.efficacy_to_wearer": 0, "ppe.efficacy": 0}
    )
    middle = scenario.settings.start_date + pd.Timedelta(days=scenario.settings.days - 20)
    policies = [
        "masks-patients",
        "ppe-all-wards",
        "screen-3d+screening.compliance=0",
        f"masks-patients@{middle}..",
    ]
    with pytest.warns(InputWarning, match="both set screening.compliance"):
        results = hospsim.compare(scenario, policies, replicates=3, events=True)
    paid_for = ["surgical_masks", "gowned_visits", "policy_cost", "total_cost"]
    for policy in policies:
        for table in (results.summary.drop(columns=paid_for), results.daily, results.events):
            pd.testing.assert_frame_equal(of(table, policy), of(table, "baseline"), check_exact=True)
    assert str(results).count("changes nothing") + str(results).count(
        "makes no difference in any run"
    ) == len(policies)


@pytest.mark.parametrize(
    ("preset", "policy"),
    [
        ("england", "masks-universal"),
        ("england", "ppe-all-wards"),
        ("england", "screen-3d+screening.start_date=2020-03-01"),
        ("england", "vaccination.start_date=2020-01-01"),
        ("masking", "screen-3d"),
        ("masking", "trace-7d"),
        ("utrecht", "masks-universal"),
        ("utrecht", "trace-2d"),
    ],
)
def test_policies_avert_infections_in_every_hospital(preset, policy):
    found = hospsim.compare(small(preset), policy, replicates=20).findings.iloc[0]
    assert found["clear"]
    assert found["percent_low"] > 3


def test_a_dated_policy_acts_only_between_its_dates():
    results = hospsim.compare(
        small("utrecht"), "screen-3d@2020-03-10..2020-03-30+trace-7d@2020-04-10..", replicates=3
    )
    baseline, policy = (of(results.daily, name) for name in results.daily["scenario"].unique())
    before = policy["date"] < "2020-03-10"
    pd.testing.assert_frame_equal(policy[before], baseline[before], check_exact=True)
    tested = policy["date"][policy["staff_tests"] > 0]
    assert tested.between("2020-03-10", "2020-03-30").sum() == 3 * 7
    assert not tested.between("2020-03-31", "2020-04-09").any()
    assert (tested >= "2020-04-10").any()


def test_a_pause_in_vaccination_gives_no_first_doses_meanwhile():
    scenario = small(**{"vaccination.start_date": "2020-03-01", "vaccination.protection_delay_days": 0})
    events = hospsim.run(scenario, "no-vaccine@2020-03-25..2020-04-05", replicates=1, events=True).events
    doses = events["date"][(events["detail"] == "first_dose") & (events["role"] == "staff")]
    assert (doses < "2020-03-25").any()
    assert (doses > "2020-04-05").any()
    assert not doses.between("2020-03-25", "2020-04-05").any()


def test_a_users_own_policy_and_wards(here):
    (here / "wards.csv").write_text(
        "Ward;Kind;Bays;Single rooms;Nurses per shift\nA;Ward;3;2;5\nB;COVID ward;0;8;4\n"
    )
    (here / "ours.toml").write_text(
        'preset = "masking"\ndays = 30\nwards = "wards.csv"\nadmissions.other_per_day = 3\n'
    )
    (here / "longer.toml").write_text("start_date = 2023-12-10\n[isolation]\nsymptoms_days = 10\n")
    settings = hospsim.load("ours.toml").settings
    assert (settings.bed_count, settings.staff_count, settings.wards[1].kind) == (28, 18, "covid-ward")
    printed = json.loads(cli("compare", "ours.toml", "--with", "longer.toml", "-n", 30, "--json").stdout)
    days_lost = next(row for row in printed["findings"] if row["outcome"] == "staff_days_lost")
    assert days_lost["policy"] > 1.5 * days_lost["baseline"]


def test_a_ward_list_may_have_remarks_but_no_unknown_numbers(here):
    (here / "noted.csv").write_text("bays,nurses_per_shift,notes\n3,5,closed in May\n2,4,\n")
    with pytest.warns(hospsim.InputWarning, match="not used: 'notes'"):
        assert hospsim.load("masking", {"wards": "noted.csv"}).settings.ward_count == 2
    (here / "porters.csv").write_text("bays,porters\n3,5\n")
    with pytest.raises(InputError, match="porters"):
        hospsim.load("masking", {"wards": "porters.csv"})


@pytest.mark.parametrize(
    ("policy", "words"),
    [
        ("staff.count=10@2020-04-01..", "cannot change during a run"),
        ("days=10", "cannot change 'days'"),
        ("no-masks@2025-01-01..", "outside the run"),
        ("no-masks@2020-05-01..2020-04-01", "before it starts"),
        ("no-masks@April", "Cannot read the dates"),
        ("masks.adherance_with_staff=1", "masks.adherence_with_staff"),
        ("no-masks+", "lacks the name"),
    ],
)
def test_policies_that_cannot_work_are_refused(policy, words):
    with pytest.raises(InputError, match=words):
        hospsim.compare(small(), policy)


def test_a_difference_lost_in_noise_is_called_that(here):
    printed = cli("compare", "--with", "staff.count=402", "-n", 5, *flags()).stdout
    assert "cannot be told from zero" in " ".join(printed.split())


def test_paired_statistics_agree_with_scipy():
    from scipy import stats

    rng = np.random.default_rng(3)
    baseline = pd.Series(rng.poisson(100, 50))
    policy = baseline - rng.poisson(5, 50)
    found = paired(baseline, policy)
    assert (found["mean_low"], found["mean_high"]) == pytest.approx(
        stats.ttest_rel(baseline, policy).confidence_interval()
    )
    assert found["percent"] == pytest.approx(100 * (1 - policy.sum() / baseline.sum()))
    row = positivity(pd.Series([3]), pd.Series([40])).iloc[0]
    assert (row["low"], row["high"]) == pytest.approx(stats.beta(4, 38).interval(0.95))


def test_replicates_take_the_ensembles_sets_in_turn_unless_a_key_is_fixed():
    drawn, fixed = hospsim.load("masking"), hospsim.load("masking", {"network.bay_rate_per_4h": 0.1})
    assert [member(drawn, n).network.bay_rate_per_4h for n in (0, 1, 40)] == [0.00254, 0.00127, 0.00254]
    assert member(fixed, 1).network.bay_rate_per_4h == 0.1
    assert (
        member(fixed, 1).community.staff_scale
        == member(drawn.with_policy("no-masks"), 1).community.staff_scale
        == 0.705
    )
    assert hospsim.load("masking", {"ensemble": "unset"}).ensemble is None


def test_utrecht_takes_a_line_list(here):
    (here / "cases.csv").write_text("IN,icu,LoS_days\n2020-03-02,1,30\n2020-03-02,0,4\n2020-03-05,0,2\n")
    scenario = small("utrecht", **{"admissions.file": "cases.csv", "disease.transmissibility": 0})
    daily = hospsim.run(scenario.changed({"admissions.infected_per_prevalence": 0}), replicates=1).daily
    assert daily["covid_admissions"].sum() == 3
    assert daily["covid_beds"].sum() == pytest.approx(36, abs=1)
    assert daily["date"][daily["covid_beds"] > 0].min().date() == date(2020, 3, 2)
