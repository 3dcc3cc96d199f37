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
from hospsim.inference.two_variant.likelihood import beta_binomial, negative_binomial, stock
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


def test_the_mean_value_chains_resume_to_the_same_draws(spring, monkeypatch):
    options, extend = {"vary": VARY, "chains": 2, "replicates": 1}, chains.Sampler.extend
    whole, stops = hospsim.calibrate(spring, "seen.csv", workers=1, **options), [(True, 100), (False, 1)]

    def stop_twice(sampler, task):
        if stops and bool(sampler.burn_in) == stops[0][0] and task[1].start >= stops[0][1]:
            stops.pop(0)
            raise KeyboardInterrupt
        return extend(sampler, task)

    monkeypatch.setattr(chains.Sampler, "extend", stop_twice)
    while stops:
        with pytest.raises(KeyboardInterrupt):
            hospsim.calibrate(spring, "seen.csv", out="fit", workers=1, **options)
    resumed = hospsim.calibrate(spring, "seen.csv", out="fit", workers=2, **options)
    pd.testing.assert_frame_equal(resumed.table("accepted"), whole.table("accepted"), check_exact=True)
    assert resumed.findings["effective_size"].min() >= 200
    assert "Not converged" not in str(resumed) + str(hospsim.run("fit/scenario.toml", replicates=1))


def test_particle_mcmc_recovers_known_values_and_agrees_with_the_means(here):
    """The data are from a stochastic first wave with many seeds, so that a few particles are enough."""
    place = "regions.south_west"
    truth = {f"{place}.beta.2020-03-16": 0.08, f"{place}.severe_prob.2020-10-01": 0.25}
    changes = {"start_date": "2020-02-20", "days": 36, f"{place}.alpha_seed_day": 51}
    changes |= {"infection.alpha_seed_share": 1e-3, "stochastic_from_date": "unset"}
    scenario = hospsim.load("two-variant", SPRING | changes | {f"{place}.hospital_dispersion": 0.03})
    daily = hospsim.run(scenario.changed(truth), replicates=1).daily.iloc[20:]
    counts = np.random.default_rng(1).negative_binomial(1 / 0.03, 1 / (1 + 0.03 * daily["covid_admissions"]))
    pd.DataFrame({"date": daily["date"], "admissions": counts}).to_csv("seen.csv", index=False)
    options = {"vary": dict(zip(truth, ("0.04..0.12", "0.1..1"), strict=True)), "replicates": 1}
    means = hospsim.calibrate(scenario, "seen.csv", **options).findings
    fit = hospsim.calibrate(scenario, "seen.csv", method="pmcmc", particles=8, iterations=240, **options)
    found, diagnostics = fit.findings, fit.manifest["fit"]["diagnostics"]["regions"]["south_west"]
    print(means.to_string(), found.to_string(), diagnostics, sep="\n")
    assert diagnostics["filter_deviation"] < 2
    assert diagnostics["mixed"]
    assert ((found["low"] < list(truth.values())) & (list(truth.values()) < found["high"])).all()
    for quantile in ("low", "median", "high"):
        assert (abs(found[quantile] - means[quantile]) < 0.2 * (means["high"] - means["low"])).all()


def test_a_noisy_filter_says_what_it_would_need(spring):
    options = {"vary": VARY, "method": "pmcmc", "particles": 2, "chains": 2, "iterations": 8, "replicates": 1}
    with pytest.warns(InputWarning, match=r"With 2 particles.* will not mix.* [\d,]+ particles and .* hours"):
        fit = hospsim.calibrate(spring, "seen.csv", **options)
    found = fit.manifest["fit"]["diagnostics"]["regions"]["south_west"]
    assert found["particles_needed"] == pytest.approx(2 * (found["filter_deviation"] / 1.5) ** 2, abs=1)


def test_a_fit_that_has_not_converged_says_so_first_and_so_does_whatever_uses_it(spring, here):
    fit = hospsim.calibrate(spring, "seen.csv", vary=VARY, iterations=12, replicates=1, out="fit")
    (here / "copy.toml").write_bytes((here / "fit/scenario.toml").read_bytes())
    with pytest.warns(InputWarning, match="Not converged"):
        run = hospsim.run("copy.toml", replicates=1, out="wave")
    with pytest.warns(InputWarning, match="Not converged"):
        hospital = hospsim.run(hospsim.load("england", {"admissions.file": "wave"}), replicates=1)
    for results in (fit, run, hospital):
        assert str(results).split("\n\n")[1].startswith("Not converged: the parameters of South West")
        assert str(results).count("Not converged") == 1
    page = fit.report().read_text(encoding="utf-8")
    assert page.index("Not converged") < page.index('<section id="answer">')
    again = hospsim.calibrate("copy.toml", "seen.csv", vary=VARY, replicates=1)
    assert "Not converged" not in str(again)


def test_other_vaccines_are_an_approximation_unless_they_are_fitted(spring):
    def approximate(results):
        return [text.split("'")[1] for text in results.cautions if "is an approximation" in text]

    policies = ["waning-more", "immediate-protection", "three-week-weaker-all", "three-week-interval"]
    assert approximate(hospsim.compare(spring, policies, replicates=1)) == policies[:2]
    options = {"vary": VARY, "iterations": 12, "replicates": 1, "out": "fit"}
    assert not approximate(hospsim.calibrate(spring, "seen.csv", policies="vaccines-weaker", **options))
    assert hospsim.load("fit/scenario.toml").settings.vaccines.scale == 0.85
    assert not approximate(hospsim.compare("fit/scenario.toml", "three-week-interval", replicates=1))


def test_a_stocks_error_is_carried_from_day_to_day_and_fades_over_a_gap():
    stream, modelled = (
        Stream("icu_beds", np.array([0, 1, 4]), np.full(3, 199.0), np.zeros(3)),
        np.full(3, 99.0),
    )
    assert stock(stream, modelled, 0.1, 0.5).expected == pytest.approx(99 * 2 ** np.array([0, 0.5, 0.125]))
    independent = negative_binomial(stream.counts, modelled, 0.1).log_density
    assert stock(stream, modelled, 0.1, 0).log_density == pytest.approx(independent)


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
