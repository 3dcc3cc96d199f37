"""The present-day presets stay near what they were fitted to, and the studies' measures are right."""

import json
import tomllib
from datetime import date
from importlib import import_module

import pyarrow as pa
import pytest
from small import cli, present_day

import hospsim
from hospsim.errors import collecting
from hospsim.experiments.executors import open_executor
from hospsim.experiments.progress import Progress
from hospsim.experiments.runner import Runner
from hospsim.inference.hospital.criteria import shipped_criteria
from hospsim.regions.refit import pathogens
from hospsim.validation.checks import Trial
from hospsim.validation.present_day import logs, targets
from hospsim.validation.suite import PRESENT_DAY

pytestmark = pytest.mark.filterwarnings("ignore::hospsim.InputWarning")


@pytest.mark.parametrize("name", PRESENT_DAY[:4])
def test_the_shipped_sets_meet_the_criteria_that_they_were_fitted_to(name, tmp_path, monkeypatch):
    monkeypatch.setattr(targets, "REPLICATES", 100)
    with open_executor(None, None) as executor:
        runs = targets.criteria_runs(Trial(Runner(executor, Progress(False)), tmp_path, 12), name)
    checks = [check for check in targets.criteria_checks(name, runs) if check.fitted]
    assert len(checks) >= 7
    for check in checks:  # These are few runs, so their own error is allowed for; `validate` allows none.
        (value, error), (low, high) = check.estimate, check.limits
        assert low - 2 * error <= value <= high + 2 * error, check.quantity


def test_validate_runs_every_study(monkeypatch):
    for module in (targets, *(import_module(f"{targets.__package__}.{name}") for name in PRESENT_DAY)):
        monkeypatch.setattr(module, "REPLICATES", 3, raising=False)
        monkeypatch.setattr(module, "LOGGED", 4, raising=False)
    checks = json.loads(cli("validate", *PRESENT_DAY, "--json").stdout)
    sources = " ".join(check["source"] for check in checks if not check["fitted"])
    for author in ("Pak", "Mehra", "Ferris", "Brock", "Lopman", "Riphagen", "Madge", "Munier"):
        assert author in sources


def log(*rows):
    blank = dict.fromkeys(logs._COLUMNS) | {"role": "patient", "ward": 0, "single_room": False}
    return pa.Table.from_pylist(
        [blank | dict(zip(("tick", "event", "person"), row, strict=False)) | row[3] for row in rows]
    )


def test_cases_go_by_the_room_of_infection_and_days_by_the_room_held():
    events = log(
        (-6, "admission", 1, {}),
        (6, "infection", 1, {"route": "patient_from_bay"}),
        (12, "move", 1, {"single_room": True, "ward": 1}),
        (18, "case", 1, {"single_room": True, "ward": 1, "detail": "hospital_onset"}),
        (48, "discharge", 1, {}),
    )
    assert logs.by_room(events) == {"shared_cases": 1, "shared_days": 2, "single_cases": 0, "single_days": 6}
    assert logs.on_wards([1], events) == {"cases": 1, "days": 6}
    assert logs.long_stayers(events) == {"cases": 1, "patients": 1}


def test_outbreaks_are_sorted_by_the_delay_to_closure():
    cases = [(tick, "case", 1, {}) for tick in (0, 12, 100, 124, 160, 300)]
    closures = [(tick, "closure", None, {"detail": "ward"}) for tick in (18, 130)]
    assert logs.by_closing_delay(log(*cases, *closures)) == {
        "prompt_days": 2,
        "prompt": 1,
        "late_days": 10,
        "late": 1,
    }


def test_a_fit_set_by_set_recovers_a_known_rate_and_keeps_the_assumed_values(here):
    key, busy = "community.staff_scale", {"days": 20, "wards.count": 2, "start_date": "2023-12-15"}
    busy |= {"ensemble": {"keys": ["community.infections_per_admission"], "rows": [[500], [1000], [2000]]}}
    scenario = present_day(**busy)
    truth = hospsim.run(scenario.changed({key: 2, "community.infections_per_admission": 500}), replicates=100)
    aim = truth.summary["staff_community_infections"].mean()
    (here / "aim.toml").write_text(
        f'vary = {{ "{key}" = "0.05..20:log" }}\n[[criteria]]\nname = "outside"\nfits = ["{key}"]\n'
        f'column = "staff_community_infections"\nobserved = {aim}\nlow = {aim}\nhigh = {aim}\n'
    )
    fit = hospsim.calibrate(scenario, criteria="aim.toml", samples=10, iterations=10, replicates=3, out="fit")
    fitted = hospsim.load(fit.path / "scenario.toml").ensemble.columns
    assert fitted["community.infections_per_admission"] == (500, 1000, 2000)
    assert fitted[key] == pytest.approx([2, 1, 0.5], rel=0.12)


def test_the_maintainers_command_writes_an_ensemble_that_loads(here, monkeypatch):
    calibrate = hospsim.calibrate
    small = present_day(days=10, **{"wards.count": 1, "staff.count": 50})
    monkeypatch.setattr(
        pathogens.api, "calibrate", lambda name, **given: calibrate(small, samples=1, iterations=1, **given)
    )
    pathogens.main(["flu", "--out", "."])
    written = tomllib.loads((here / "flu.toml").read_text())
    assert len(hospsim.load("flu", {"ensemble": written}).ensemble.rows) == 100


def test_a_fit_that_would_use_another_hospitals_parameters_is_refused(here):
    assert "one at a time" in cli("calibrate", "winter", code=2).stderr


@pytest.mark.parametrize(
    ("start", "days", "first"), [("2026-10-01", 183, date(2026, 12, 1)), ("2027-01-01", 60, None)]
)
def test_a_criterion_for_any_year_moves_with_the_run_or_is_left_out(start, days, first):
    scenario = hospsim.load("norovirus", {"start_date": start, "days": days})
    with collecting(quiet=True) as warned:
        criteria = shipped_criteria("norovirus").in_year_of(scenario).criteria
    assert [each.start_date for each in criteria if each.any_year] == [first] * bool(first)
    assert ["left out" in each for each in warned] == [True] * (first is None)
