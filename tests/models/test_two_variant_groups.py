"""Admissions and deaths by age and vaccination status."""

import pandas as pd
import pytest

import hospsim
from hospsim.models.two_variant import groups

LONDON = {"region": "london"}
COUNTS = ["covid_admissions", "deaths"]


@pytest.fixture(scope="module")
def compared(tmp_path_factory):
    out = tmp_path_factory.mktemp("groups") / "results"
    return hospsim.compare(hospsim.load("two-variant", LONDON), "no-vaccine", replicates=2, out=out)


def test_the_groups_add_up_to_each_day(compared):
    keys = ["scenario", "replicate", "date"]
    totals, daily = (
        table.groupby(keys)[COUNTS].sum() for table in (compared.table("groups"), compared.daily)
    )
    pd.testing.assert_frame_equal(totals, daily, atol=1e-6)


def test_the_summary_holds_the_margins_since_vaccination(compared):
    since, summary = compared.table("groups").query("date >= '2020-12-08'"), compared.summary
    for outcome, column in groups.OUTCOMES.items():
        for by, labels in (("age", groups.AGES), ("vaccination", groups.STATUSES)):
            sums = since.groupby(["scenario", "replicate", by])[column].sum().unstack()
            found = summary[[f"{outcome}_since_vaccination_{name}" for name in labels]]
            assert found.to_numpy() == pytest.approx(sums[list(labels.values())].to_numpy())
            assert found.sum(axis=1).tolist() == pytest.approx(
                summary[f"{outcome}_since_vaccination"].tolist()
            )


def test_statuses_follow_the_doses(compared):
    admitted = compared.table("groups").query("covid_admissions > 0")
    assert set(admitted.query("scenario == 'no-vaccine'")["vaccination"]) == {"no dose"}
    first = admitted.query("scenario == 'baseline'").groupby("vaccination")["date"].min()
    assert (
        first["no dose"]
        < pd.Timestamp("2020-12-29")
        <= first["one dose"]
        < first["two doses"]
        < first["waned"]
    )


@pytest.mark.parametrize(
    ("group", "shares"),
    [
        *((band, {age: 1}) for band, age in ((6, "0-34"), (7, "35-54"), (14, "55-74"), (15, "75+"))),
        (17, {"0-34": 0.25, "35-54": 0.5, "55-74": 0.25}),
        (18, {"55-74": 0.1, "75+": 0.9}),
    ],
)
def test_each_group_counts_at_its_age(group, shares):
    severe = [float(each == group) for each in range(19)]
    scenario = hospsim.load("two-variant", LONDON | {"profiles.severe": severe, "mode": "mean", "days": 120})
    deaths = hospsim.run(scenario, replicates=1).table("groups").groupby("age")["deaths"].sum()
    assert (deaths[deaths > 0] / deaths.sum()).to_dict() == pytest.approx(shares)


def test_only_the_first_replicates_have_the_table(monkeypatch):
    monkeypatch.setattr(groups, "DETAILED_REPLICATES", 2)
    results = hospsim.run(hospsim.load("two-variant", LONDON | {"days": 90}), replicates=5)
    assert results.table("groups").groupby("replicate").size().to_dict() == {0: 90 * 16, 1: 90 * 16}
    assert "groups" not in results.figures()


def test_they_are_printed_drawn_and_exported(compared):
    assert str(compared).count("aged 75+") == 2
    assert len(compared.figures()["groups"].axes) == 8
    assert "groups.csv" in [path.name for path in compared.export("csv")]
