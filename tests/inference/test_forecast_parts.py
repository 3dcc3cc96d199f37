"""The forecast's statistics, against exact answers and against simulations that share no code with it."""

import numpy as np
import pytest
from scipy import stats

from hospsim.inference.forecast import priors, trend
from hospsim.inference.forecast.beds import carried_on, census_covariance, presence
from hospsim.inference.forecast.latent import Candidate, draw_rates
from hospsim.inference.forecast.ratios import as_recorded
from hospsim.inference.forecast.scores import LEVELS, MEDIAN, flat_forecast, interval_score
from hospsim.inference.series import Series

STAYS = stats.expon(scale=6).ppf((np.arange(500) + 0.5) / 500)
DAYS = np.arange(1, 99)  # ten weeks, and four to come


def daily(values, first=1):
    return Series(first + np.arange(len(values)), np.ones(len(values), int), np.array(values, float))


@pytest.mark.parametrize("observed", [-5.0, 0.3, 2.0])
def test_the_score_is_the_weighted_sum_of_interval_scores(observed):
    quantiles, alphas = stats.norm.ppf(LEVELS), 2 * LEVELS[:MEDIAN]
    low, high = quantiles[:MEDIAN], quantiles[:MEDIAN:-1]
    scores = high - low + 2 / alphas * (np.maximum(low - observed, 0) + np.maximum(observed - high, 0))
    expected = (abs(observed) / 2 + alphas / 2 @ scores) / (len(alphas) + 0.5)
    assert interval_score(quantiles, observed) == pytest.approx(expected)


def test_the_flat_forecast_walks_both_ways_from_the_last_week_and_stops_at_zero():
    flat = flat_forecast(np.array([5.0, 15, np.nan, 5, 15]), 2)
    assert flat[:, [0, MEDIAN, -1]].tolist() == [[5, 15, 25], [0, 15, 35]]


def test_a_rates_posterior_is_that_of_exact_integration():
    seen, grid = np.array([28.0, 35, 31]), np.linspace(1, 6, 2000)
    model = Candidate(np.array([3.0]), np.array([[0.04]]), np.ones((3, 1)), lambda rate: np.eye(3) * rate)
    logs = np.log(draw_rates([model], seen, 20_000, np.random.default_rng(1))[0])
    exact = stats.norm.pdf(grid, 3, 0.2) * stats.poisson.pmf(seen[:, None], np.exp(grid)).prod(axis=0)
    mean = np.average(grid, weights=exact)
    spread = np.average((grid - mean) ** 2, weights=exact) ** 0.5
    assert (logs.mean(), logs.std()) == pytest.approx((mean, spread), abs=0.01)


def test_the_covariance_of_beds_is_that_of_patients_who_come_and_go():
    rng, rates = np.random.default_rng(1), np.linspace(1, 5, 12)
    beds = np.zeros((6000, 12))
    for day, rate in enumerate(rates):
        hospitals = np.repeat(np.arange(6000), rng.poisson(rate, 6000))
        stays = rng.exponential(6, len(hospitals))
        for later in range(day, 12):
            beds[:, later] += np.bincount(hospitals, stays > later - day + 0.5, 6000)
    assert census_covariance(presence(STAYS, 12), rates) == pytest.approx(np.cov(beds.T), rel=0.08, abs=0.25)


def test_without_admissions_the_beds_empty_as_the_stay_says():
    admissions = np.tile(np.arange(20) <= 9, (2000, 1)).astype(float)
    beds = carried_on(np.full(2000, 100), 9, admissions, presence(STAYS, 20), np.random.default_rng(1))
    assert beds[:, 9:].mean(axis=0) == pytest.approx(100 * np.exp(-np.arange(11) / 6), rel=0.03)


@pytest.mark.parametrize("growth", [-0.04, 0.04])
def test_a_trend_goes_on_and_fades_whether_admissions_or_beds_show_it(growth):
    rates, rng = 10 * np.exp(growth * (DAYS[:70] - 70)), np.random.default_rng(1)
    beds = daily((presence(STAYS, 70) @ rates)[35:], 36)
    for paths in (
        trend.from_admissions(daily(rates), 3000, DAYS, 1000, rng),
        trend.from_beds(beds, 3000, STAYS, DAYS, 1000, rng)[1],
    ):
        weeks = np.log(paths[:, 70:].reshape(-1, 4, 7).mean(axis=2) + 0.5)
        steps = np.diff(np.median(weeks, axis=0)) / (7 * growth)
        assert 0 < steps[0] < 1
        assert steps[-1] < steps[0]
        assert (np.diff(weeks.std(axis=0)) > 0).all()


@pytest.mark.parametrize(
    ("power", "kind"), [(1, priors.OF_CASES), (1, priors.OF_OTHERS), (0.5, priors.OF_OTHERS)]
)
def test_a_recorded_series_keeps_its_own_level_and_its_response_to_the_wave(power, kind):
    engine, rng = 20 * np.exp(1.5 * np.sin(DAYS / 8)), np.random.default_rng(1)
    coming = np.tile(engine[70:].reshape(4, 7).mean(axis=1), (1000, 1))
    means, scaling = as_recorded(daily(3 * engine[:70] ** power), engine, coming, kind, DAYS, rng)
    assert np.median(means, axis=0) == pytest.approx(3 * coming[0] ** power, rel=0.15)
    assert scaling.power == pytest.approx(power, abs=0.1)
