from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd
import pytest
from scipy import signal, stats

import hospsim
from hospsim import InputError, InputWarning
from hospsim.inference import two_variant
from hospsim.inference.diagnostics import effective_size, split_r_hat
from hospsim.inference.request import Request
from hospsim.inference.two_variant import chains
from hospsim.inference.two_variant.likelihood import beta_binomial, negative_binomial
from hospsim.inference.two_variant.posterior import Posterior
from hospsim.inference.two_variant.priors import regional_priors, score_of, value_of
from hospsim.inference.two_variant.streams import Stream, read_streams

SPRING = {"ensemble": "two-variant-start", "region": "south_west", "days": 130}
TRUTH = {"regions.south_west.beta.2020-03-25": 0.03, "regions.south_west.severe_prob.2020-10-01": 0.5}
VARY = dict(zip(TRUTH, ("0.01..0.06", "0.1..1"), strict=True))


@pytest.fixture
def spring(here):
    scenario = hospsim.load("two-variant", SPRING | {"regions.south_west.hospital_dispersion": 0.01})
    means = hospsim.run(scenario.changed(TRUTH | {"mode": "mean"}), replicates=1).daily.iloc[70:]
    counts = np.random.default_rng(1).negative_binomial(100, 100 / (100 + means["covid_admissions"]))
    pd.DataFrame({"date": means["date"], "admissions": counts}).drop(range(100, 105)).to_csv(
        "seen.csv", index=False
    )
    return scenario


def test_the_densities_are_scipys():
    counts, tests, share = np.array([0.0, 3, 40]), np.array([5.0, 30, 900]), np.array([0.2, 0.01, 0.05])
    found = negative_binomial(counts, tests * share, 0.25).log_density
    assert found == pytest.approx(stats.nbinom(4, 4 / (4 + tests * share)).logpmf(counts))
    assert beta_binomial(counts, tests, share).log_density == pytest.approx(
        stats.binom(tests, share).logpmf(counts)
    )
    found = beta_binomial(counts, tests, share, 0.1).log_density
    assert found == pytest.approx(stats.betabinom(tests, 9 * share, 9 * (1 - share)).logpmf(counts))


def test_the_priors_cover_the_fitted_keys_and_invert():
    scenario = hospsim.load("two-variant")
    priors = regional_priors(scenario.settings, "london")
    assert set(priors) == {key for key in scenario.ensemble.keys if key.startswith("regions.london.")}
    assert [score_of(prior, value_of(prior, -1.5)) for prior in priors.values()] == pytest.approx(
        [-1.5] * len(priors)
    )


def test_the_filter_agrees_with_an_exact_likelihood():
    """Without transmission, the Poisson seeds give admissions that are independent and Poisson each day."""
    changes = {
        "infection.alpha_seed_share": 2e-5,
        "profiles.severe": [1] * 19,
        "regions.south_west.hospital_dispersion": 0.1,
    }
    settings = hospsim.load(
        "two-variant", SPRING | changes | {"regions.south_west.alpha_seed_day": 1}
    ).settings
    counts = np.array([0.0, 1, 0, 3, 1, 0, 2, 2, 0, 1])
    stream = Stream("covid_admissions", np.arange(7, 17), counts, 0 * counts)
    posterior, nothing = Posterior(settings, "south_west", {}, [stream], np.zeros(17)), np.empty(0)
    means, hidden = posterior.mean_terms(nothing), np.arange(60)[:, None]
    given_hidden = stats.nbinom(10, 10 / (10 + hidden + 1e-6)).pmf(counts)
    exact = np.log((stats.poisson(means.expected).pmf(hidden) * given_hidden).sum(axis=0)).sum()
    rng = np.random.default_rng(1)
    ratios = np.exp([posterior.filtered_log_likelihood(nothing, 300, rng) - exact for _ in range(20)])
    assert ratios.mean() == pytest.approx(1, abs=0.1)
    assert abs(means.log_density.sum() - exact) > 0.3


def test_the_mean_value_chains_agree_with_quadrature(spring, here):
    fit = hospsim.calibrate(spring, "seen.csv", vary=VARY, iterations=450, replicates=1)
    request = Request(spring, 1, observed=(here / "seen.csv",))
    found = fit.findings.set_index("key")
    axes = [
        np.linspace(2 * row.low - row.median, 2 * row.high - row.median, 25) for row in found.itertuples()
    ]
    base = two_variant._posterior(request, spring.settings, "south_west")
    priors = dict.fromkeys(TRUTH, two_variant.priors.Uniform())
    points = stats.norm.ppf([(a, b) for a in axes[0] for b in axes[1]])
    heights = np.array([replace(base, priors=priors).mean_terms(point).log_density.sum() for point in points])
    weights = np.exp(heights - heights.max()).reshape(25, 25)
    for row, values, mass in zip(found.itertuples(), axes, (weights.sum(1), weights.sum(0)), strict=True):
        exact = np.interp([0.05, 0.5, 0.95], (mass.cumsum() - mass / 2) / mass.sum(), values)
        assert [row.low, row.median, row.high] == pytest.approx(exact, abs=0.1 * (exact[2] - exact[0]))
        assert abs(TRUTH[row.Index] - row.median) < row.high - row.low
    assert fit.manifest["fit"]["diagnostics"]["mixed"]


def test_particle_mcmc_resumes_to_the_same_chains(spring, monkeypatch):
    options = {"vary": VARY, "method": "pmcmc", "particles": 6, "chains": 2, "iterations": 9, "replicates": 1}
    whole, extend = hospsim.calibrate(spring, "seen.csv", **options), chains.Sampler.extend

    def stop_midway(sampler, task):
        if task[1].start == 5:
            raise KeyboardInterrupt
        return extend(sampler, task)

    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt, match="goes on from there"):
        patch.setattr(chains.Sampler, "extend", stop_midway)
        hospsim.calibrate(spring, "seen.csv", out="fit", **options)
    resumed = hospsim.calibrate(spring, "seen.csv", out="fit", **options)
    pd.testing.assert_frame_equal(resumed.table("accepted"), whole.table("accepted"), check_exact=True)
    assert "have not mixed" in " ".join(str(resumed).split())


def test_the_diagnostics_of_known_chains():
    draws = signal.lfilter([1], [1, -0.8], np.random.default_rng(1).normal(size=(4, 20_000, 1)), axis=1)
    assert effective_size(draws) == pytest.approx(80_000 * 0.2 / 1.8, rel=0.1)
    assert split_r_hat(draws) < 1.01 < 1.5 < split_r_hat(draws + 2 * np.arange(4)[:, None, None])


def streams_of(here, text):
    (here / "seen.csv").write_text(text)
    request = Request(hospsim.load("two-variant", SPRING), 1, observed=(here / "seen.csv",))
    return {stream.name: stream for stream in read_streams(request, "south_west", alone=True)}


def test_gaps_are_left_out_but_a_registers_omitted_zeros_are_not(here):
    cells = [(9, 1), ("", ""), (7, 2), (8, 40), (6, ""), (5, 30), *[(4, 9)] * 4]
    rows = "".join(f"{date(2020, 4, day)},{a},{b}\n" for day, (a, b) in enumerate(cells, 1))
    with pytest.warns(InputWarning, match="read as 0"):
        streams = streams_of(here, f"date,admissions,deaths_hosp\n{rows}")
    assert streams["covid_admissions"].counts.tolist() == [9, 7, 8, 6, 5, 4, 4, 4, 4]
    assert streams["hospital_deaths"].counts.tolist() == [1, 0, 2, 40, 30]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("date,react_pos,react_tot\n2020-05-01,1,9\n2020-05-02,12,9\n", "row 3: 12 positives"),
        ("date,stream,value\n2020-05-01,admissions,1\n2020-05-01,sneezes,1\n", "row 3.*unknown stream"),
        ("date,admisions\n2020-05-01,1\n", "row 1: unknown stream 'admisions'"),
        ("date,assay,n_positive,total_samples\n2020-05-01,other,1,9\n", "row 2: serology needs"),
    ],
)
def test_bad_streams_name_their_row(here, text, words):
    with pytest.raises(InputError, match=words):
        streams_of(here, text)
