import numpy as np
import pandas as pd
import pytest
from scipy.integrate import solve_ivp
from small import cli

import hospsim
from hospsim import InputError
from hospsim.experiments.designs import latin_hypercube
from hospsim.inference.bristol import PRIORS
from hospsim.kernels.community.bristol import Stage
from hospsim.models.bristol import solve
from hospsim.scenario.scenario import member


def by_scipy(settings):
    """Daily beds without vaccination, straight from the equations of Booton et al. 2021."""
    d, people, contacts = settings.disease, np.array(settings.population), np.array(settings.contacts)
    admitted, child = np.array([value for _, value in d.admission_prob]), np.arange(8) < 2
    beta = d.reproduction_number / d.infectious_days / np.abs(np.linalg.eigvals(contacts)).max()

    def slopes(time, state, mixing):
        s, e, a, i, h, c = state.reshape(6, 8)
        share = np.clip(
            (time - settings.day_of(settings.variant.first_date)) / settings.variant.rise_days, 0, 1
        )
        hazard = (
            beta
            * (1 + settings.variant.extra_transmission * share)
            * np.where(child, d.child_susceptibility, 1)
        )
        infected = s * hazard * (((a + i) * np.where(child, d.child_infectivity, 1)) @ mixing) / people
        onset, leaving = e / d.latent_days, h / d.acute_days
        return np.ravel(
            [
                *(-infected, infected - onset, (1 - d.symptomatic_prob) * onset - a / d.infectious_days),
                d.symptomatic_prob * onset - i / d.infectious_days,
                *(admitted * i / d.infectious_days - leaving, d.icu_prob * leaving - c / d.icu_days),
            ]
        )

    state, beds, levels = np.zeros((6, 8)), [], settings.restrictions.levels
    state[0], state[3] = people - d.initial_cases, d.initial_cases
    for day in range(settings.days):
        begun = [each for each in settings.restrictions.periods if settings.day_of(each.from_date) <= day]
        scale = np.full((8, 8), levels[begun[-1].level] if begun else 1.0)
        scale[:2, :2] = levels[begun[-1].schools or begun[-1].level] if begun else 1
        state = solve_ivp(slopes, (day, day + 1), state.ravel(), args=(scale * contacts,), rtol=1e-8).y[:, -1]
        beds.append((state[32:].sum(), state[40:].sum()))
    return np.array(beds)


def test_the_solver_agrees_with_scipy():
    scenario = hospsim.load("bristol", {"vaccination.uptake": 0, "days": 450})
    daily = hospsim.run(scenario, replicates=1).daily
    np.testing.assert_allclose(daily[["covid_beds", "icu_beds"]], by_scipy(member(scenario, 0)), 2e-3, 1e-3)


def test_people_are_conserved_and_vaccination_stops_at_the_uptake():
    scenario = hospsim.load("bristol").with_policy("uptake-75")
    settings = member(scenario, 3)
    state = solve(settings, np.ones(settings.days)).state
    assert state.min() >= 0
    np.testing.assert_allclose(state[: Stage.INFECTED].sum(axis=0), settings.population)
    adults = sum(settings.population[2:]) / sum(settings.population)
    assert hospsim.run(scenario, replicates=1).daily["vaccinated_share"].max() == pytest.approx(0.75 * adults)


def test_the_january_peak_and_the_order_of_the_autumn_peaks():
    means = hospsim.compare("bristol", ["rollout-late", "uptake-75"]).summary.groupby("scenario", sort=False)
    assert means["january_peak_beds"].mean()["baseline"] == pytest.approx(451, rel=0.2)
    assert means["reopening_peak_beds"].mean().is_monotonic_increasing


@pytest.mark.parametrize(
    "policy",
    ["rollout-late", "no-vaccine", "rollout-late+uptake-75", "transmissibility=0.8@2020-12-01..2021-01-31"],
)
def test_the_autumn_is_divided_by_the_baselines_january(here, policy):
    baseline = hospsim.run("bristol-published", replicates=3).summary["january_peak_beds"]
    hospsim.run("bristol-published", policy, replicates=3, out="a")
    for runs in (hospsim.open_results("a").summary, hospsim.run("a/manifest.json").summary):
        assert (runs["january_peak_beds"] != baseline).all()
        np.testing.assert_allclose(runs["reopening_peak_share"], runs["reopening_peak_beds"] / baseline)


def test_each_point_of_a_sweep_has_its_own_baseline():
    vary = {"vaccination.rate_per_day": [0.01, 0.1]}
    runs = hospsim.sweep("bristol", vary, policies="rollout-late", replicates=2).summary
    january = runs.groupby(["point", "replicate"])["january_peak_beds"].transform("first")
    np.testing.assert_allclose(runs["reopening_peak_share"], runs["reopening_peak_beds"] / january)


def test_the_published_sets_are_points_of_the_default_hypercube():
    ensemble, (low, high) = hospsim.load("bristol-published").ensemble, np.array(list(PRIORS.values())).T
    assert (ensemble.keys, len(set(ensemble.rows))) == (tuple(PRIORS), 100)
    cube = latin_hypercube(len(PRIORS), 100_000, np.random.default_rng(1))
    for point in (np.array(ensemble.rows) - low) / (high - low):
        near = cube[np.abs(cube[:, 0] - point[0]) < 1e-3]
        assert np.abs(near - point).max(axis=1).min() < 1e-3


def test_the_published_preset_is_fitted_in_one_round(here):
    pd.DataFrame({"date": pd.date_range("2020-03-10", periods=20), "covid_beds": 5}).to_csv(
        "beds.csv", index=False
    )
    cli("init", "bristol-published", "own.toml")

    def kept(source, **options):
        return hospsim.calibrate(source, "beds.csv", samples=100, replicates=1, **options).table("accepted")

    one, five = kept("bristol", iterations=1), kept("bristol")
    assert not one.equals(five)
    assert kept("bristol-published").equals(one)
    assert kept("own.toml").equals(one)
    assert kept("bristol-published", iterations=5).equals(five)


def test_the_published_preset_supplies_a_hospitals_wave(here):
    city = hospsim.run("bristol-published", replicates=2, out="city").daily
    hospital = hospsim.load("england", {"admissions.file": "city", "start_date": "2020-10-01", "days": 120})
    assert len(hospital.catchments) == 2
    for catchment, (_, days) in zip(hospital.catchments, city.groupby("replicate"), strict=True):
        given = days.set_index("date").loc["2020-10-01":"2021-01-28", "covid_admissions"]
        assert np.corrcoef(catchment.admissions_per_bed[-120:], given)[0, 1] > 0.99


def test_the_fit_recovers_known_values(here):
    scenario = hospsim.load("bristol", {"ensemble": "unset", "days": 200})
    truth = {"restrictions.levels.first_lockdown": 0.3, "disease.icu_prob": 0.12}
    daily = hospsim.run(scenario.changed(truth), replicates=1).daily
    daily[["date", "covid_beds", "icu_beds"]].drop(range(90, 110)).to_csv("beds.csv", index=False)
    vary = {"restrictions.levels.first_lockdown": "0.05..0.4", "disease.icu_prob": "0..0.3"}
    fit = hospsim.calibrate(scenario, "beds.csv", vary=vary, samples=2000, replicates=2, out="fit")
    assert fit.findings["median"].tolist() == pytest.approx(list(truth.values()), rel=0.05)
    assert "fit-1" in fit.figures()
    assert "Peak beds" in cli("run", "fit/scenario.toml", "-n", 2, "--no-report").stdout


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"observed": ()}, "--observed"),
        ({"chains": 2}, "--chains does not apply"),
        ({"vary": {"variant.rise_days": "10..90"}}, "cannot be fitted"),
        ({"fit_from": "2021-06-01"}, "nothing to fit"),
    ],
)
def test_fits_that_cannot_work_are_refused(here, options, words):
    pd.DataFrame({"date": pd.date_range("2020-04-01", periods=20), "covid_beds": 5}).to_csv(
        "beds.csv", index=False
    )
    with pytest.raises(InputError, match=words):
        hospsim.calibrate("bristol", **{"observed": "beds.csv"} | options)
