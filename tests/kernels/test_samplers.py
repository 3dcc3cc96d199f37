"""The kernels' random draws against SciPy's distributions."""

import numpy as np
import pytest
from scipy import stats

from hospsim.kernels import numba_private, random
from hospsim.kernels.community.binomial import Draw, draw_listed, new_binomials, sift
from hospsim.kernels.community.lanes import WIDTH

DRAWS = 200_000
KEY = random.replicate_key(1, 0)


def compiled(function):
    return numba_private.dispatcher(function, from_python=True)


@compiled
def draw_all(draws, count, key):
    sift(draws, 0, count, key)
    draw_listed(draws, key)


def binomials(trials, probability, count):
    draws = new_binomials(count + 2 * WIDTH)
    draws.table[Draw.TRIALS, :count], draws.table[Draw.PROBABILITY, :count] = trials, probability
    draw_all(draws, count, KEY)
    return draws.table[Draw.SUCCESSES, :count]


@compiled
def others(value, key, drawn):
    for n in range(drawn.shape[1]):
        drawn[0, n] = random.poisson(value, key, 1, n)
        drawn[1, n] = random.waiting_ticks(1 / value, key, 2, n)
        drawn[2, n] = random.rounded(value, key, 3, n)
        drawn[3, n] = random.below(7, key, 4, n)
        drawn[4, n] = random.exponential(key, 5, n)


def assert_follows(drawn, distribution):
    edges = np.unique(distribution.ppf([1e-4, 1e-3, *np.linspace(0.01, 0.99, 40), 0.999, 0.9999]))
    expected = np.diff(distribution.cdf(edges), prepend=0, append=1) * len(drawn)
    seen = np.bincount(np.searchsorted(edges, drawn), minlength=len(expected))
    kept = expected > 5
    assert stats.chi2.sf(((seen - expected)[kept] ** 2 / expected[kept]).sum(), kept.sum()) > 1e-4
    assert seen[~kept].sum() <= 25


@pytest.mark.parametrize(
    ("trials", "probability"),
    [
        (1, 0.3),
        (5, 0.97),
        (40, 0.2),
        (20, 0.5),
        (100, 0.101),
        (300, 0.8),
        (1e7, 3e-8),
        (1e7, 2e-6),
        (5e6, 0.4),
    ],
)
def test_the_binomial_sampler(trials, probability):
    assert_follows(binomials(trials, probability, DRAWS), stats.binom(int(trials), probability))


def test_a_binomial_draw_does_not_depend_on_its_neighbours():
    rng = np.random.default_rng(1)
    trials, probability = np.floor(10 ** rng.uniform(-1, 6, (2, 4000))), rng.random((2, 4000)) ** 3
    trials[1, ::3], probability[1, ::3] = trials[0, ::3], probability[0, ::3]
    first, second = (binomials(*each, 4000) for each in zip(trials, probability, strict=True))
    assert (first[::3] == second[::3]).all()
    assert (first[1::3] != second[1::3]).mean() > 0.5


@pytest.mark.parametrize(
    ("trials", "probability", "certain"), [(0, 0.5, 0), (9, 0, 0), (9, 1, 9), (1e6, 1, 1e6)]
)
def test_the_binomial_sampler_at_its_ends(trials, probability, certain):
    assert (binomials(trials, probability, 1000) == certain).all()


@pytest.mark.parametrize("value", [0.3, 12.25, 900.5])
def test_the_other_samplers(value):
    drawn = np.empty((5, DRAWS))
    others(value, KEY, drawn)
    assert_follows(drawn[0], stats.poisson(value))
    assert_follows(drawn[1], stats.geom(-np.expm1(-1 / value), loc=-1))
    assert_follows(drawn[2], stats.bernoulli(value % 1, loc=int(value)))
    assert_follows(drawn[3], stats.randint(0, 7))
    assert_follows(drawn[4], stats.expon())
    assert np.abs(np.corrcoef([*drawn[:, 1:], drawn[4, :-1]]) - np.eye(6)).max() < 0.01
