import json

import numpy as np
import pandas as pd
import pytest
from small import SMALL, cli, flags, small

import hospsim
from hospsim.regions.england import regions
from hospsim.results.uncertainty import Sets, how_sure

pytestmark = pytest.mark.filterwarnings("ignore::hospsim.InputWarning")


def made_up(true, each, luck, seed=1):
    """Runs of sets whose expected effects are `true`, out of a baseline of 200."""
    rng, expected = np.random.default_rng(seed), np.tile(true, each)
    effect = pd.Series(expected + luck * (expected != 0) * rng.normal(size=len(expected)))
    return how_sure(effect, 0 * effect + 200, pd.Series("all", effect.index), Sets(len(true), True))


@pytest.mark.parametrize("each", [4, 40])
def test_the_unknown_is_told_from_luck_however_many_replicates_there_are(each):
    true = np.random.default_rng(0).normal(20, 15, 400)
    found = made_up(true, each, luck=30)
    low, high = np.quantile(true, [0.025, 0.975])
    assert (found["expected_low"], found["expected_high"]) == pytest.approx((low, high), abs=5)
    assert (found["expected_percent_low"], found["expected_percent_high"]) == pytest.approx(
        (low / 2, high / 2), abs=2.5
    )
    assert found["chance_helps"] == pytest.approx((true > 0).mean(), abs=0.04)
    assert found["luck_high"] - found["luck_low"] == pytest.approx(2 * 1.96 * 30, rel=0.07)


def test_luck_alone_is_not_taken_for_the_unknown():
    found = made_up(np.full(200, 50.0), 5, luck=30)
    assert 35 < found["expected_low"] < 50 < found["expected_high"] < 65


def test_sets_with_no_effect_stay_at_none():
    found = made_up(np.array([0.0, 40] * 50), 4, luck=10)
    assert found["expected_low"] == found["expected_percent_low"] == 0
    assert found["chance_helps"] == pytest.approx(0.5, abs=0.01)


def test_rare_events_are_not_taken_for_sets_with_no_effect():
    effect = pd.Series(np.random.default_rng(1).poisson(0.25, 200).astype(float))
    found = how_sure(effect, 0 * effect + 2, pd.Series("all", effect.index), Sets(40, True))
    assert found["chance_helps"] > 0.9


def test_a_comparison_gives_all_three_kinds_and_leads_with_patients(here):
    rows = [[0.0, 0.0], [0.9, 0.9]]
    masks = {"keys": ["masks.efficacy_from_wearer", "masks.efficacy_to_wearer"], "rows": rows}
    results = hospsim.compare(small(ensemble=masks), "masks-universal", replicates=60)
    staff = results.findings.set_index("outcome").loc["staff_infections"]
    assert staff["expected_low"] == 0 < staff["mean_low"] < staff["mean_high"] < staff["expected_high"]
    assert staff["chance_helps"] == 0.5
    printed = json.loads(cli("run", results.path / "manifest.json", "--json").stdout)
    assert set(printed["uncertainty"]) == {"not_known", "luck", "monte_carlo"}
    assert printed["findings"][2]["expected_high"] == pytest.approx(staff["expected_high"])
    for text in (str(results), results.report().read_text(encoding="utf-8").partition("The numbers")[2]):
        words = (
            "Patients infected",
            "Staff infected",
            "Both together",
            "What is not known",
            "Luck:",
            "Monte Carlo error:",
        )
        assert sorted(words, key=text.index) == list(words)


def test_one_set_claims_no_interval_and_too_few_repeats_are_said():
    single = hospsim.compare(small("utrecht"), "ppe-all-wards", replicates=8)
    assert single.findings[["expected_low", "chance_helps"]].isna().all(axis=None)
    assert "not measured" in str(single)
    assert "-n 160" in " ".join(str(hospsim.compare(small("masking"), "no-masks", replicates=8)).split())


def test_across_says_when_models_disagree_and_what_a_preset_refuses(here):
    options = ["--with", "ppe-all-wards", "--with", "trace-2d", "--across", "utrecht,england", "-n", 7]
    done = cli("compare", "masking", *flags(SMALL["masking"]), *options, "--json", "--out", "a")
    printed = json.loads(done.stdout)
    rows = pd.DataFrame(printed["across"]).query("outcome == 'patient_infections'")
    assert rows["preset"].tolist() == ["masking", "masking", "utrecht", "utrecht", "england"]
    alone = hospsim.compare("utrecht", "ppe-all-wards", replicates=7).findings
    assert rows["averted"].iloc[2] == pytest.approx(alone["averted"][1])
    assert printed["agreement"][0].startswith("The models disagree on ppe-all-wards for patients")
    assert any(text.startswith("In england") and "named contacts" in text for text in printed["cautions"])
    assert "The models disagree" in (here / "a/report.html").read_text(encoding="utf-8")
    pd.testing.assert_frame_equal(hospsim.run("a/manifest.json").across, hospsim.open_results("a").across)


@pytest.mark.parametrize(("preset", "words"), [("utrect", "utrecht"), ("bristol", "another kind of model")])
def test_across_refuses_what_it_cannot_compare(here, preset, words):
    assert words in cli("compare", "--with", "no-vaccine", "--across", preset, code=2).stderr
    assert not list(here.iterdir())


def test_national_totals_weight_regions_by_beds():
    results = hospsim.compare(small(), "masks-universal", replicates=21)
    means = results.summary.groupby(["scenario", "region"])["patient_infections"].mean()
    expected = means.unstack() @ pd.Series({region.name: region.beds / 120 for region in regions()})
    totals = results.national.query("outcome == 'patient_infections'")["total"]
    assert totals.tolist() == pytest.approx([expected.iloc[0], expected.iloc[0] - expected.iloc[1]])
    assert hospsim.run(small("masking"), replicates=2).national.empty


def test_positivity_over_time_pools_each_days_tests():
    results = hospsim.run(small("utrecht"), "screen-3d", replicates=3)
    days = results.daily.groupby("date")[["positive_tests", "staff_tests"]].sum()
    assert results.positivity["positivity"].tolist() == pytest.approx(
        (days["positive_tests"] / days["staff_tests"]).tolist(), nan_ok=True
    )
    assert "positivity" in results.figures()
