"""What `validate` compares for the Bristol presets."""

import json

import numpy as np
import pandas as pd
import pytest
from small import cli

import hospsim
from hospsim.validation import bristol
from hospsim.validation.checks import quantile


@pytest.fixture(autouse=True)
def few_sets(monkeypatch):
    monkeypatch.setattr(bristol, "_REPLICATES", 12)


@pytest.mark.parametrize("preset", ["bristol", "bristol-published"])
def test_quartiles_are_of_each_sets_autumn_over_its_baseline_january(preset):
    checks = {each["quantity"]: each for each in json.loads(cli("validate", preset, "--json").stdout)}
    daily = hospsim.compare(preset, "rollout-late", replicates=12).daily
    for name, beds in (("acute", daily.eval("covid_beds - icu_beds")), ("intensive care", daily["icu_beds"])):
        baseline, late = (
            pd.DataFrame(runs.T, pd.date_range("2020-01-30", "2021-12-31"))
            for runs in beds.to_numpy().reshape(2, 12, -1)
        )
        shares = late.loc["2021-06-21":].max() / baseline.loc["2021-01"].max()
        found = [
            checks[f"autumn over January, {name}, two months late, {statistic}"]
            for statistic in ("lower quartile", "median", "upper quartile")
        ]
        assert [each["value"] for each in found] == pytest.approx(np.percentile(shares, [25, 50, 75]))
        assert found[0]["last_day_share"] == (late.loc["2021-06-21":].idxmax() == "2021-12-31").mean()


def test_only_rows_with_a_published_figure_are_counted():
    printed = " ".join(cli("validate", "bristol-published").stdout.split())
    assert " of 8 independent figures and " in printed
    assert "'Last day' is the share of replicates" in printed
    assert printed.count("quartile") == 2 * 12  # with the figures, and with the sources


def test_the_error_of_a_median_is_that_of_theory():
    values = pd.Series(np.random.default_rng(1).normal(size=40_000))
    assert quantile(values, 0.5).error == pytest.approx((np.pi / 2 / len(values)) ** 0.5, rel=0.2)
