import numpy as np
import pandas as pd
import pytest
from scipy import stats
from small import RATES, cli, flags, small

import hospsim
from hospsim.inference.abc import sample_posterior
from hospsim.inference.hospital.calipro import highest_density_range
from hospsim.inference.hospital.criteria import read_criteria
from hospsim.inference.request import Request

STAFF, BAY, STAY = "mixing.staff_to_staff_per_contact", "mixing.bay_rate_per_4h", "stays.covid_days.scale"
STAFF_INFECTED = """
sets_wanted = 30
[[criteria]]
name = "staff infected by May"
column = "staff_ever_infected_share"
statistic = "last"
end_date = 2020-04-30
low = 0.4
high = 0.6
"""


def calibrate(here, criteria, *others, code=0):
    (here / "criteria.toml").write_text(criteria)
    free = ["--vary", f"{STAFF}=1e-10..1:log", "--vary", "patients.care_home_prob=0..1"]
    options = ["--criteria", "criteria.toml", "--region", "London", "--out", "fit", *flags()]
    return " ".join(cli("calibrate", *free, *options, *others, code=code).stdout.split())


def test_calipro_finds_a_narrow_band_and_names_what_it_leaves_open(here):
    printed = calibrate(here, STAFF_INFECTED, "--samples", 200, "-n", 60)
    results = hospsim.open_results("fit")
    assert len(results.table("accepted")) >= 30
    assert results.findings["constrained"].tolist() == [True, False]
    assert "one side: patients.care_home_prob." in printed
    again = hospsim.run("fit/scenario.toml", replicates=60, seed=2)
    pd.testing.assert_frame_equal(again.summary, results.summary)
    assert 0.4 < again.daily.set_index("date").loc["2020-04-30"]["staff_ever_infected_share"].mean() < 0.6


def test_calipro_says_which_criterion_nothing_meets(here):
    impossible = '[[criteria]]\nname = "too many beds"\ncolumn = "peak_covid_beds"\nlow = 500\nhigh = 600\n'
    printed = calibrate(here, STAFF_INFECTED + impossible, "--samples", 100, "--iterations", 2, code=1)
    assert "No set meets 'too many beds'" in printed
    assert not (here / "fit/scenario.toml").exists()


def test_the_densest_range_keeps_a_flat_density_and_cuts_to_a_peak():
    flat = (np.arange(500) + 0.5) / 500
    assert highest_density_range(flat) == pytest.approx((0, 1), abs=0.002)
    peak_and_strays = np.concatenate([0.2 + 0.1 * flat, flat[::50]])
    assert highest_density_range(peak_and_strays) == pytest.approx((0.2, 0.3), abs=0.01)


def test_abc_recovers_a_known_posterior_and_leaves_an_idle_parameter_flat():
    def distance(number, points):
        simulated = points[:, 0] + np.random.default_rng(number).normal(0, 0.03, len(points))
        return np.abs(simulated - 0.7) / 0.04

    posterior = sample_posterior(distance, 2, 4000, 4, 1000, 1)
    informed, idle = posterior.points[posterior.resample(2000, np.random.default_rng(1))].T
    assert (informed.mean(), informed.std()) == pytest.approx((0.7, np.hypot(0.03, 0.04)), abs=0.005)
    assert min(posterior.tolerances) == 1
    assert np.quantile(idle, [0.05, 0.5, 0.95]) == pytest.approx([0.05, 0.5, 0.95], abs=0.06)


def test_a_fit_to_simulated_series_covers_the_true_values(here):
    scenario = small(region="London", days=100)
    daily = hospsim.run(scenario, replicates=1, seed=99).daily
    observed = daily[["date", "covid_beds", "hospital_onset_8plus", "staff_absent"]]
    observed.drop(index=range(40, 45)).to_csv("observed.csv", index=False)
    vary = {STAFF: "1e-4..1e-2:log", BAY: "1e-4..1e-1:log", STAY: "3..40:log"}
    results = hospsim.calibrate(scenario, "observed.csv", vary=vary, samples=400, iterations=3, replicates=5)
    found = results.findings.set_index("key")
    for name, true in (RATES | {STAY: scenario.settings.stays.covid_days.scale}).items():
        assert name not in vary or found["low"][name] <= true <= found["high"][name]
    assert found["constrained"][STAY]
    assert set(results.table("fit")["stream"]) == set(observed.columns[1:])


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["utrecht"], "--vary"),
        (["--set", "days=30"], "outside the run"),
        (["--criteria", "absent.toml"], "absent.toml"),
        (["--observed", "any.csv"], "any.csv"),
        (["--observed", "any.csv", "--beds", 0], "--beds must"),
        (["--particles", 5], "does not apply"),
        (["--method", "magic"], "calipro"),
    ],
)
def test_calibrations_that_cannot_work_are_refused(here, arguments, words):
    assert words in cli("calibrate", *arguments, code=2).stderr
    assert not list(here.iterdir())


def test_history_matching_keeps_the_prior_of_a_key_that_nothing_informs(here):
    priors = f'[vary]\n"{STAFF}" = "1e-4..1e-2:log"\n"patients.care_home_prob" = "0..1"\n'
    ratio = '[[criteria]]\nname = "beds"\ncolumn = "peak_covid_beds"\nper = "beds"\nlow = 0.1\nhigh = 0.9\n'
    (here / "criteria.toml").write_text(STAFF_INFECTED.replace("30\n", "80\n", 1) + ratio + priors)
    results = hospsim.calibrate(small(region="London"), criteria="criteria.toml", samples=150, replicates=40)
    accepted, first = results.table("accepted"), results.manifest["fit"]["diagnostics"]["passed_by_round"][0]
    assert results.manifest["fit"]["method"] == "history-matching"
    assert results.findings["constrained"].tolist() == [True, False]
    assert stats.kstest(accepted["patients.care_home_prob"], "uniform").pvalue > 0.01
    assert (accepted["round"] == 2).sum() > first
    assert accepted["beds"].between(0.1, 0.9).all()


@pytest.mark.parametrize(
    ("preset", "changes", "count"),
    [("england", {}, 8), ("england", {"region": "London"}, 4), ("england-published", {}, 4)],
)
def test_only_the_national_default_is_held_to_the_observed_figures(preset, changes, count):
    assert len(read_criteria(Request(hospsim.load(preset, changes), 1)).criteria) == count
