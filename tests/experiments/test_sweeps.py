import weakref

import numpy as np
import pandas as pd
import pytest
from small import cli, flags, of, small

import hospsim
from hospsim.experiments.designs import sobol_design, varied_design
from hospsim.experiments.simulator import Simulator
from hospsim.models.registry import build_model
from hospsim.results.manifest import Experiment
from hospsim.results.sweeps import _with_intervals

BAY = "mixing.bay_rate_per_4h"


def test_a_grid_point_is_the_run_with_those_values():
    results = hospsim.sweep(
        small(), {BAY: [0, 0.01], "ppe.wards": "none,all"}, policies="no-vaccine", replicates=3
    )
    alone = hospsim.run(small(**{BAY: 0.01, "ppe.wards": "none"}), replicates=3)
    point = of(results.summary, "point-2")
    assert point[[BAY, "ppe.wards", "policy"]].drop_duplicates().to_numpy().tolist() == [
        [0.01, "none", "baseline"]
    ]
    pd.testing.assert_frame_equal(point[alone.summary.columns[1:]], of(alone.summary, "baseline"))
    assert len(results.findings) == 8
    assert len(results.daily) == 8 * 3 * 70


@pytest.mark.parametrize(
    ("key", "values"),
    [
        ("isolation.symptoms_days", [2, 9]),
        ("days", [30, 45]),
        ("staff.count", [90, 150]),
        ("staff.replace_absent", [False, True]),
        ("prices.bed_day", [100, 900]),
        ("vaccination.staff_share", [0.1, 0.9]),
    ],
)
def test_points_that_share_a_batch_have_the_tables_that_each_has_alone(key, values):
    experiment = Experiment("sweep", (small(),), 1, 3, design=varied_design(small(), {key: values}, None, 1))
    together = Simulator(experiment).simulate(range(1, 6))
    for point, (value, replicates) in enumerate(zip(values, (range(1, 3), range(3)), strict=True)):
        alone = Simulator(Experiment("run", (small(**{key: value}),), 1, 3)).simulate(replicates)
        for name in ("summary", "daily"):
            expected = of(alone[name].to_pandas(), "baseline")
            found = of(together[name].to_pandas(), f"point-{point}")
            pd.testing.assert_frame_equal(found[expected.columns], expected)
            assert (found["point"] == point).all()


def test_a_latin_hypercube_has_one_point_in_each_slice():
    vary = {BAY: "1e-6..1e-1:log", "pcr.sensitivity": "0.5..1", "staff.count": "100..109"}
    rate, sensitivity, staff = np.array(varied_design(small(), vary, 10, 1).rows).T
    assert sorted((2 * (np.log10(rate) + 6)).astype(int)) == list(range(10))
    assert sorted((20 * (sensitivity - 0.5)).astype(int)) == list(range(10))
    assert sorted(staff) == list(range(100, 110))


def test_a_design_table_from_excel(here):
    (here / "design.csv").write_text("staff.count;admissions.scale\n100;0,5\n200;\n", encoding="utf-16")
    cli("sweep", "--design", "design.csv", "-n", 2, "--no-daily", "--out", "a", *flags())
    summary = pd.read_parquet("a/summary.parquet")
    assert summary["staff.count"].tolist() == [100, 100, 200, 200]
    assert summary["covid_admissions"][2] == pytest.approx(2 * summary["covid_admissions"][0], abs=2)
    assert not (here / "a/daily.parquet").exists()


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["sweep"], "--vary"),
        (["sweep", "--vary", "pcr.sensitivity=0.5,1.2"], "1.2"),
        (["sweep", "--vary", "pcr.sensitivty=0.5,1"], "pcr.sensitivity"),
        (["sweep", "--vary", "pcr.sensitivity=0.5..1"], "--samples"),
        (["sweep", "--vary", "pcr.sensitivity=0..1:log", "--samples", 5], "above 0"),
        (["sweep", "--vary", "pcr.sensitivity=0..1", "--samples", 10**9], "limit"),
        (["sweep", "--vary", "days=5,6", "--outcome", "staff_infection"], "staff_infections"),
        (["sensitivity", "--vary", "pcr.sensitivity=0..1", "--samples", 100], "128"),
        (["sensitivity", "--vary", "pcr.sensitivity=0.5,1"], "not a range"),
    ],
)
def test_bad_designs_are_refused_before_any_work(here, arguments, words):
    assert words in cli(*arguments, *flags(), code=2).stderr
    assert not list(here.iterdir())


def test_sobol_indices_of_a_function_whose_own_are_known():
    design = sobol_design(small(), {"pcr.sensitivity": "0..1", "pcr.specificity": "0..1"}, 1024, 1, 1)
    x, y = np.array(design.rows).T - 0.5
    noise = np.random.default_rng(1).normal(size=2048)[list(design.first_replicates)]
    values = 12**0.5 * x + 12 * x * y + noise  # three terms of variance 1
    found = _with_intervals(values.reshape(1024, 5), 1)
    for name, exact in (("first_order", [1 / 3, 0, 1 / 3]), ("total", [2 / 3, 1 / 3, 1 / 3])):
        assert found[name] == pytest.approx(exact, abs=0.06)
        assert ((found[f"{name}_low"] < exact) & (exact < found[f"{name}_high"])).all()


def test_sensitivity_tells_a_driver_from_an_idle_key_and_from_noise():
    vary = {"mixing.indirect_rate_per_4h": "0..4e-4", "patients.care_home_prob": "0..1"}
    results = hospsim.sensitivity(small(region="London"), vary, samples=64, outcomes="patient_infections")
    driver, idle, noise = results.findings["total"]
    assert driver > 0.7
    assert idle == 0
    assert 0 < noise < 0.3
    assert "Replicate noise is" in str(results)


def test_a_spent_model_is_freed_without_the_collector():
    model = build_model(small())
    model.simulate(1, range(1), False)
    watched = weakref.ref(model)
    del model
    assert watched() is None
