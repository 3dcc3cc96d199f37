import numpy as np
import pandas as pd
import pytest
from small import of

import hospsim
from hospsim.kernels.community.compartments import GROUPS, PEOPLE_ROWS, ROWS, STRATA, Output
from hospsim.kernels.random import replicate_key
from hospsim.models.two_variant.epidemic import advance, new_epidemic, turn_stochastic
from hospsim.models.two_variant.model import reproduction_per_beta
from hospsim.models.two_variant.population import group_sizes
from hospsim.scenario.sources.documents import shipped_names
from hospsim.scenario.sources.policies import read_policy
from hospsim.validation.two_variant import AT_START, OBSERVED, PERIODS

START = {"ensemble": "two-variant-start", "region": "london"}
POLICIES = [name for name in shipped_names("policies") if "two-variant" in read_policy(name).models]


def period_totals(region, replicates=1, **changes):
    scenario = hospsim.load("two-variant", {"region": region, "mode": "mean"} | changes)
    daily = hospsim.run(scenario, replicates=replicates).daily.groupby("date")["covid_admissions"].mean()
    return [daily[str(period.start_date) : str(period.end_date)].sum() for period in PERIODS]


@pytest.mark.parametrize("key", [None, replicate_key(1, 0)], ids=["mean", "stochastic"])
@pytest.mark.parametrize("transmissibility", [1, 40])
def test_people_are_conserved_and_no_count_goes_negative(key, transmissibility):
    settings = hospsim.load("two-variant", START).settings
    epidemic = new_epidemic(settings, "london", np.full(settings.days, transmissibility, float), key)
    for day in range(settings.days):
        assert advance(epidemic, day, day + 1).min() >= -1e-6
        people = epidemic.count[:PEOPLE_ROWS, :STRATA]
        assert people.min() >= -1e-6
        assert key is None or (people == people.round()).all()
        by_group = people.reshape(-1, GROUPS).sum(axis=0)
        np.testing.assert_allclose(by_group, group_sizes(settings, settings.regions["london"]), rtol=1e-9)
    assert len(epidemic.count) == ROWS


def test_means_become_whole_people_and_none_is_lost():
    settings = hospsim.load("two-variant", START).settings
    epidemic = new_epidemic(settings, "london", np.ones(settings.days), None)
    advance(epidemic, 0, 500)
    means = epidemic.count[:PEOPLE_ROWS, :STRATA].copy()
    turn_stochastic(epidemic, replicate_key(1, 0))
    people = epidemic.count[:PEOPLE_ROWS, :STRATA]
    assert np.abs(people - means).max() <= 1
    advance(epidemic, 500, 520)
    assert people.min() == 0
    assert (people == people.round()).all()
    assert (people.reshape(-1, GROUPS).sum(axis=0) == group_sizes(settings, settings.regions["london"])).all()


def test_the_stochastic_mean_agrees_with_the_mean_value_mode():
    """With many seeds and no troughs; otherwise the time at which a wave takes off is itself random."""
    seeds = {"infection.alpha_seed_share": 3e-4, "infection.delta_seed_share": 1e-3}
    scenario = hospsim.load("two-variant", START | seeds)
    knots = scenario.settings.regions["london"].beta
    steady = {f"regions.london.beta.{day}": 0.042 if day < "2021" else 0.07 for day in knots}
    settings = scenario.changed(steady).settings
    means, draws = (
        advance(new_epidemic(settings, "london", np.ones(settings.days), key, particles), 0, settings.days)
        for key, particles in ((None, 1), (replicate_key(1, 0), 30))
    )
    for days in (slice(0, 340), slice(340, None)):
        expected, found = (each[:, days, : Output.INFECTIOUS].sum(axis=1) for each in (means, draws))
        allowed = 4 * found.std(axis=0) / len(found) ** 0.5 + 0.002 * expected[0]
        assert (abs(found.mean(axis=0) - expected[0]) <= allowed + 1e-9).all()


def test_a_stochastic_run_gives_no_more_doses_than_were_recorded():
    settings, unvaccinated = hospsim.load("two-variant", START).settings, []
    for key in (None, replicate_key(1, 0)):
        epidemic = new_epidemic(settings, "london", np.zeros(settings.days), key)
        advance(epidemic, 0, 500)
        unvaccinated.append(epidemic.count[:PEOPLE_ROWS, :GROUPS].sum())
    assert unvaccinated[1] == pytest.approx(unvaccinated[0], abs=1000)


@pytest.mark.parametrize("region", AT_START)
def test_admissions_at_the_starting_values_and_after_the_fit(region):
    assert period_totals(region, ensemble="two-variant-start") == pytest.approx(AT_START[region], rel=0.1)
    assert period_totals(region, 16, mode="stochastic") == pytest.approx(OBSERVED[region], rel=0.15)


@pytest.mark.parametrize("reproduction", [0.95, 1.05])
def test_the_epidemic_grows_just_when_r_is_above_one(reproduction):
    quiet = {f"regions.london.{who}_rate_per_day": 0 for who in ("worker", "resident")}
    scenario = hospsim.load("two-variant", START | quiet | {"mode": "mean", "days": 120})
    beta = reproduction / reproduction_per_beta(new_epidemic(scenario.settings, "london", np.ones(1), None))
    flat = {f"regions.london.beta.{day}": float(beta) for day in scenario.settings.regions["london"].beta}
    daily = hospsim.run(scenario.changed(flat), replicates=1).daily
    assert daily[["r", "r_effective"]].iloc[-1].tolist() == pytest.approx([reproduction] * 2, rel=0.01)
    assert (daily["infections"].iloc[-1] > daily["infections"].iloc[-10]) == (reproduction > 1)


def test_every_policy_runs_and_acts_only_once_vaccines_do():
    results = hospsim.compare(hospsim.load("two-variant", START | {"mode": "mean"}), POLICIES, replicates=1)
    before = results.daily[results.daily["date"] < "2020-12-08"]
    for policy in POLICIES:
        pd.testing.assert_frame_equal(of(before, policy), of(before, "baseline"))
    admissions = results.summary.set_index("scenario")["admissions_since_vaccination"]
    assert admissions.is_unique
    assert admissions["vaccines-stronger"] < admissions["baseline"] < admissions["vaccines-weaker"]
    assert admissions["waning-less"] < admissions["baseline"] < admissions["waning-more"]
    assert admissions["baseline"] < admissions["three-week-interval"] < admissions["no-vaccine"]


def test_replicates_do_not_depend_on_workers_or_their_number():
    scenario = hospsim.load("two-variant", START | {"days": 100, "stochastic_from_date": "unset"})
    few, many = (
        hospsim.run(scenario, replicates=n, workers=workers).daily for n, workers in ((3, 1), (8, 2))
    )
    pd.testing.assert_frame_equal(few, many[many["replicate"] < 3], check_exact=True)
    assert many.groupby("replicate")["infections"].sum().is_unique
