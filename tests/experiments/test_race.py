"""The search on made-up problems whose answer is known."""

from itertools import combinations

import numpy as np
import pytest

from hospsim.experiments.optimise.race import race
from hospsim.results.choice import Scores, chances, choose, on_frontier

PACKAGES = [each for size in range(9) for each in combinations(range(8), size)]
HAS = np.array([[place in package for place in range(8)] for package in PACKAGES])
CUTS = np.array([0.30, 0.20, 0.15, 0.12, 0.08, 0.0, 0.0, -0.10])
PRICES = np.array([90, 40, 35, 60, 10, 5, 0, 20.0])
# Policies 1 and 2 overlap, so the best package is not the best policies one by one.
TRUTH = 200 * np.prod(1 - CUTS * HAS, axis=1) * np.where(HAS[:, 1] & HAS[:, 2], 1.15, 1)


def searched(seed, budget, luck=10):
    rng = np.random.default_rng(seed)
    winters = rng.lognormal(0, 0.3, 100)[np.arange(200) % 100]
    # Policy 6 changes nothing, so it leaves even the luck as it was.
    twin = [PACKAGES.index(tuple(place for place in package if place != 6)) for package in PACKAGES]
    outcome = TRUTH[:, None] * winters + rng.normal(0, luck, (256, 200))[twin]
    cost = (HAS @ PRICES)[:, None] * rng.normal(1, 0.05, 200)
    runs = []

    def run(packages, replicates):
        runs.append(len(packages) * len(replicates))
        rows = [PACKAGES.index(package) for package in packages]
        return Scores((outcome - outcome[0])[rows][:, replicates], cost[rows][:, replicates])

    finalists = race(PACKAGES, 200, budget, run)
    return finalists, sum(runs), run(finalists, range(200))


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(
    ("budget", "known"), [(55, (1, 4)), (110, (0, 4)), (150, (0, 1, 4)), (215, (0, 1, 3, 4)), (7, ())]
)
def test_the_known_best_is_found_without_policies_that_do_nothing(seed, budget, known):
    finalists, runs, scores = searched(seed, budget)
    assert TRUTH[PACKAGES.index(known)] == TRUTH[budget >= HAS @ PRICES].min()
    assert finalists[choose(scores, list(map(len, finalists)), budget).best] == known
    assert runs < 8_500


def test_the_frontier_is_kept_beyond_the_budget():
    finalists, _, scores = searched(0, 55)
    frontier = np.array([PACKAGES.index(each) for each in finalists])[
        on_frontier(scores, list(map(len, finalists)))
    ]
    for budget in (10, 50, 100, 140, 200):
        within = budget >= HAS @ PRICES
        assert TRUTH[frontier[within[frontier]]].min() == pytest.approx(TRUTH[within].min(), rel=0.03)


def test_a_clear_loser_goes_after_the_first_round_even_with_places_to_spare():
    rng, effects = np.random.default_rng(1), {(): (0, 0), (0,): (-50, 10), (1,): (-5, 20), (0, 1): (-55, 30)}

    def run(packages, replicates):
        outcome, cost = np.array([effects[each] for each in packages], float).T[:, :, None]
        return Scores(
            outcome + rng.normal(0, 3, (len(packages), len(replicates))), cost.repeat(len(replicates), 1)
        )

    assert race(list(effects), 24, None, run) == [(), (0,), (0, 1)]


def test_a_near_tie_goes_to_the_cheaper_and_shares_the_chance():
    luck = np.random.default_rng(2).normal(0, 5, (3, 200))
    outcome = np.array([[0], [-30], [-30.1]]) + luck - luck.mean(axis=1, keepdims=True)
    scores = Scores(outcome - outcome[0], np.array([[0.0], [10], [20]]).repeat(200, 1))
    choice = choose(scores, [0, 1, 1], None)
    assert (choice.best, choice.leader, choice.rival, choice.tied.tolist()) == (1, 2, 2, [False, True, True])
    assert chances(scores, 1, None, 100, 1) == pytest.approx([0, 0.42, 0.58], abs=0.05)
    assert chances(scores, 1, 10, 100, 1).tolist() == [0, 1, 0]


def test_more_replicates_of_the_same_sets_do_not_make_the_choice_surer():
    by_set = np.random.default_rng(3).normal(0, 5, 25)
    by_set += -1 - by_set.mean()

    def chance(repeats):
        outcome = np.stack([np.zeros(25 * repeats), np.tile(by_set, repeats)])
        return chances(Scores(outcome, 0 * outcome), 1, None, 25, 1)[1]

    assert 0.7 < chance(1) == chance(8) < 0.9
