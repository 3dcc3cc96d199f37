"""Triggers, against a day-by-day reading of the manual and against the same policy given dates."""

from datetime import timedelta

import pandas as pd
import pytest
from small import cli, flags, of, small

import hospsim
from hospsim import InputError

pytestmark = pytest.mark.filterwarnings("ignore::hospsim.InputWarning")
FROM_DAY_0 = {"history_days": 0, "warmup_days": 0}
OWN = ["triggered_days"]


def daily(scenario, *policies, replicates=3):
    return hospsim.run(scenario, policies, replicates=replicates, workers=1, progress=False).daily


def expected_days(figures, level, delay, off_after, summed=1):
    on, left = [], 0
    for today in range(len(figures)):
        newest = today - 1 - delay
        if newest >= 0 and sum(figures[max(newest + 1 - summed, 0) : newest + 1]) > level:
            left = off_after
        on.append(int(left > 0))
        left -= 1
    return on


@pytest.mark.parametrize(
    ("preset", "signal", "level", "delay", "off_after"),
    [
        ("england", "positive_beds_share", 0.1, 7, 3),
        ("england", "new_cases", 14, 0, 1),
        ("masking", "staff_absent", 4, 2, 2),
        ("utrecht", "staff_absent_share", 0.003, 1, 4),
        ("utrecht", "occupied_beds", 220, 0, 2),
    ],
)
def test_a_policy_is_on_when_the_figures_known_that_morning_say(preset, signal, level, delay, off_after):
    scenario = small(preset, **FROM_DAY_0)
    timing = f"trigger.delay_days={delay}+trigger.off_after_days={off_after}+trigger.count_days=5"
    table = daily(scenario, f"masks-universal@{signal}>{level}+{timing}")
    whole = scenario.settings.staff_count if "staff" in signal else scenario.settings.bed_count
    for _, run in table.groupby("replicate"):
        figures = (run[signal.removesuffix("_share")] / (whole if "share" in signal else 1)).tolist()
        summed = 5 if signal == "new_cases" else 1
        assert run["triggered_days"].tolist() == expected_days(figures, level, delay, off_after, summed)
    assert 0 < table["triggered_days"].mean() < 1


@pytest.mark.parametrize("preset", ["england", "masking", "utrecht"])
def test_triggered_policies_act_as_they_would_between_the_same_dates(preset):
    scenario = small(preset, **FROM_DAY_0)
    first, timing = scenario.settings.start_date, "trigger.off_after_days=2"
    alone = daily(scenario, f"masks-universal@staff_absent>1+{timing}", replicates=1)
    edges = alone["triggered_days"].diff().fillna(0)
    starts, ends = alone["day"][edges > 0], [*alone["day"][edges < 0], len(alone)]
    dates = [
        f"{first + timedelta(a)}..{first + timedelta(b - 1)}" for a, b in zip(starts, ends, strict=False)
    ]
    dated = daily(scenario, "+".join(f"masks-universal@{each}" for each in dates), replicates=1)
    pd.testing.assert_frame_equal(*(each.drop(columns=["scenario", *OWN]) for each in (alone, dated)))
    beside_another = daily(
        scenario, f"screen-3d@new_cases>1e5+masks-universal@staff_absent>1+{timing}", replicates=1
    )
    pd.testing.assert_frame_equal(*(each.drop(columns="scenario") for each in (alone, beside_another)))


@pytest.mark.parametrize("preset", ["england", "masking", "utrecht"])
def test_a_trigger_that_never_fires_changes_nothing_and_says_so(preset):
    policy = "screen-3d@new_cases>1e5"
    results = hospsim.compare(small(preset), [policy], replicates=3, progress=False)
    pd.testing.assert_frame_equal(of(results.daily, "baseline"), of(results.daily, policy))
    assert f"The trigger of {policy} never fired" in " ".join(results.cautions)


def test_the_history_is_seen_but_not_acted_on_and_dates_bound_a_trigger():
    scenario = small("masking", **{"history_days": 20, "warmup_days": 0, "community.prevalence": 0.03})
    first = scenario.settings.start_date
    policies = [
        "masks-triggered",
        "masks-universal",
        f"masks-triggered@{first + timedelta(5)}..{first + timedelta(9)}",
    ]
    table = daily(scenario, *policies, replicates=1)
    triggered, always, bounded = (of(table, name) for name in policies)
    assert triggered["triggered_days"].all()
    pd.testing.assert_frame_equal(triggered.drop(columns=OWN), always.drop(columns=OWN))
    assert bounded["day"][bounded["triggered_days"] > 0].tolist() == [5, 6, 7, 8, 9]


def test_a_pathogen_that_is_left_out_does_not_count_toward_a_trigger():
    scenario = hospsim.load(
        "winter", {"pathogens": ["flu", "norovirus"], "start_date": "2024-01-01", "days": 30}
    )
    policies = [
        f"air-cleaning@{signal}>6+trigger.off_after_days=1{more}"
        for signal, more in (
            ("new_cases", ""),
            ("new_cases", '+trigger.leaves_out=["flu"]'),
            ("norovirus_new_cases", ""),
        )
    ]
    table = daily(scenario, *policies)
    both, without_flu, norovirus = (of(table, name)["triggered_days"].tolist() for name in policies)
    assert without_flu == norovirus
    assert 0 < sum(without_flu) < sum(both)


def test_levels_can_be_swept_and_the_run_repeated_from_its_manifest(here):
    vary = ["policy.trigger.delay_days=0..5", "policy.trigger.above.new_cases=2..40"]
    options = ["--with", "masks-universal", "--samples", 4, "-n", 2, "--no-report", *flags()]
    cli("sweep", "--vary", vary[0], "--vary", vary[1], *options, "--out", "a")
    summary = hospsim.open_results("a").summary
    assert summary.query("policy != 'baseline'").groupby("point")["triggered_days"].mean().nunique() > 2
    pd.testing.assert_frame_equal(hospsim.run("a/manifest.json", progress=False).summary, summary)


def test_what_a_trigger_overrides_or_ignores_is_warned_of():
    scenario = small(**{"masks.adherence_with_staff": 0.9})
    policy = "masks-triggered+trigger.count_days=3@2020-04-01.."
    said = " ".join(hospsim.run(scenario, policy, replicates=1, progress=False).cautions)
    assert "in place of your 0.9" in said
    assert "trigger.count_days has no effect" in said
    with pytest.raises(InputError, match="belongs to a policy"):
        small(**{"trigger.delay_days": 2})


def test_a_fit_says_that_its_scenario_file_lacks_the_trigger(here):
    scenario = small(region="London").with_policy("masks-triggered")
    daily(scenario, replicates=1).set_index("date")["covid_beds"].to_csv("beds.csv")
    sizes = {"samples": 64, "iterations": 1, "replicates": 1, "vary": {"admissions.scale": "0.5..2"}}
    results = hospsim.calibrate(scenario, "beds.csv", progress=False, **sizes)
    assert "'masks-triggered', which scenario.toml cannot hold" in " ".join(results.cautions)


def test_a_signal_that_cannot_rise_is_warned_of():
    untested = {"testing.admission_symptomatic_prob": 0, "testing.symptoms_confirm": False}
    results = hospsim.run(small("utrecht", **untested), "masks-triggered", replicates=1, progress=False)
    assert "positive_beds_share cannot trigger 'masks-triggered'" in " ".join(results.cautions)


@pytest.mark.parametrize(
    ("preset", "policy", "words"),
    [
        ("england", "masks-universal@new_case>3", "Did you mean 'new_cases'"),
        ("england", "masks-universal@covid_beds>3", "cannot know 'covid_beds'. It records positive_beds"),
        ("england", "masks-universal@staff_absent_share>5", "Write 5% as 0.05"),
        ("england", "masks-universal@occupied_beds>0.9", "write occupied_beds_share"),
        ("england", "masks-universal@new_cases>9@new_cases>2", "two levels"),
        ("england", "masks-universal@new_cases>many", "new_cases"),
        ("england", "masks-universal@new_cases", "in quotes"),
        ("england", "masks-universal+trigger.delay_days=2", "above"),
        ("england", "trigger.above.new_cases=2", "changes nothing"),
        ("england", "wards.bays=2@new_cases>3", "cannot have a trigger"),
        ("england", "no-vaccine@new_cases>3", "planned ahead"),
        ("england", "+".join(["masks-triggered"] * 5), "at most 4"),
        ("bristol", "transmissibility=0.5@new_cases>3", "only a hospital"),
    ],
)
def test_impossible_triggers_are_refused(preset, policy, words):
    with pytest.raises(InputError, match=words):
        hospsim.load(preset).with_policy(policy)
