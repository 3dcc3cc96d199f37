"""Scenarios that begin alike are run as one until they differ. That must change no result."""

import threading
from concurrent.futures import ThreadPoolExecutor

import pandas as pd
import pytest
from small import assert_same_tables, present_day, small

import hospsim
from hospsim.experiments import ahead, plans, simulator
from hospsim.experiments.simulator import Simulator
from hospsim.models.hospital import running
from hospsim.models.hospital.model import HospitalModel
from hospsim.models.hospital.state import Room

pytestmark = pytest.mark.filterwarnings("ignore::hospsim.InputWarning")

LATE_MASKS = "masks-universal@2024-01-10.."
WINTER = (
    LATE_MASKS,
    "rapid-tests@2024-01-10..2024-01-20",
    "air-cleaning",
    "masks-universal@positive_beds_share>0.04",
    "masks-universal@positive_beds_share>0.99",
    "rapid-tests@2023-12-20..",
    "screen-3d@2024-01-01..",
)
CASES = {
    "dates and triggers": lambda: (present_day("winter"), WINTER),
    "a baseline with a date": lambda: (
        present_day("flu", "rapid-tests@2023-12-25.."),
        WINTER[3:5] + WINTER[:1],
    ),
    "a history": lambda: (small("masking", history_days=90), ("masks-universal", "no-staff-testing")),
    "doses planned ahead": lambda: (
        small(**{"vaccination.start_date": "2020-03-10"}),
        ("no-vaccine@2020-04-10..", "no-staff-testing@2020-04-10.."),
    ),
    "a diary": lambda: (small("utrecht"), ("trace-7d@2020-04-01..", "ppe-all-wards@2020-04-01..")),
}


def comparison(scenario, policies, replicates=3):
    return plans.compare(scenario, policies, replicates, 1, False)


def assert_alike(one, other):
    assert one.keys() == other.keys()
    for name, table in one.items():
        pd.testing.assert_frame_equal(table.to_pandas(), other[name].to_pandas(), check_exact=True)


def assert_as_if_apart(experiment):
    every = range(experiment.runs)
    assert_alike(Simulator(experiment).simulate(every), Simulator(experiment, shares=False).simulate(every))


@pytest.fixture
def ticks(monkeypatch):
    """Of each call of the engine."""
    counts, engine = [], running.run_until

    def counting(hospital, contacts, tick):
        counts.append(tick - hospital.tick)
        engine(hospital, contacts, tick)

    monkeypatch.setattr(running, "run_until", counting)
    return counts


@pytest.mark.parametrize("case", CASES)
def test_the_tables_are_those_of_runs_from_the_first_day(case):
    assert_as_if_apart(comparison(*CASES[case]()))


@pytest.mark.parametrize("case", CASES)
def test_scenarios_that_were_wrongly_taken_to_begin_alike_are_run_in_full(case, monkeypatch):
    monkeypatch.setattr(HospitalModel, "may_begin_as", lambda *_: True)
    assert_as_if_apart(comparison(*CASES[case](), 2))


def test_the_days_before_a_policy_are_simulated_once(ticks):
    scenario = present_day()
    experiment = comparison(scenario, (LATE_MASKS, WINTER[4], "air-cleaning"))
    Simulator(experiment).simulate(range(experiment.runs))
    days = 60 + (60 - 40) + 0 + 60  # The trigger never fires.
    assert sum(ticks) == 3 * days * scenario.settings.ticks_per_day


def test_without_room_for_their_outcomes_the_rest_wait_their_turn(ticks, monkeypatch):
    experiment = comparison(scenario := present_day(), (LATE_MASKS,))
    monkeypatch.setattr(ahead, "_BYTES_HELD", HospitalModel(experiment.scenarios[1]).outcome_bytes)
    Simulator(experiment).simulate(range(experiment.runs))
    assert sum(ticks) == (4 * 60 + 20 + 60) * scenario.settings.ticks_per_day
    assert_as_if_apart(experiment)


def test_a_run_that_has_been_begun_is_not_done_again(ticks):
    experiment = comparison(scenario := present_day(), (LATE_MASKS,))
    simulator = Simulator(experiment)
    for runs in (range(3, 6), range(3)):
        simulator.simulate(runs)
    assert sum(ticks) == 6 * 60 * scenario.settings.ticks_per_day


class Tight(Room):
    def with_more_people(self):
        return Room(1000, 0)


def test_running_out_of_rows_before_or_after_the_parting_changes_nothing(monkeypatch):
    scenario = present_day("flu", **{"staff.replace_absent": True})
    experiment = comparison(scenario, ("rapid-tests@2023-12-15..", "masks-universal@2023-12-15.."), 6)
    expected, stopped = Simulator(experiment).simulate(range(experiment.runs)), []
    outcome = HospitalModel._outcome

    def noting(model, hospital, *others):
        stopped.extend([hospital.day] * hospital.out_of_rows)
        return outcome(model, hospital, *others)

    monkeypatch.setattr(HospitalModel, "_outcome", noting)
    for spare in (-64, -52, -40):
        monkeypatch.setattr(HospitalModel, "room", lambda *_, spare=spare: Tight(spare, 0))
        assert_alike(Simulator(experiment).simulate(range(experiment.runs)), expected)
    assert min(stopped) < 14 < max(stopped), stopped


def test_workers_agree_and_progress_ends_at_the_total(capsys, tmp_path):
    arguments = {"replicates": 9, "policies": list(WINTER[:5])}
    hospsim.compare(present_day(), **arguments, workers=1, progress=False, out=tmp_path / "one")
    hospsim.compare(present_day(), **arguments, workers=5, progress=True, out=tmp_path / "five")
    assert_same_tables(tmp_path / "one", tmp_path / "five")
    assert capsys.readouterr().err.count("54 of 54") == 1


def test_a_sweeps_points_share_only_within_themselves():
    base = plans.swept("sweep", present_day(), (LATE_MASKS,), (), 2, 1)
    vary = {"isolation.symptoms_days": "2,9", "policy.masks.adherence_with_staff": "0.2,0.9"}
    assert_as_if_apart(plans.sweep(base, vary, None, None, None, True))


def test_a_sweep_builds_each_points_scenarios_once(monkeypatch):
    base = plans.swept("sweep", present_day(), (LATE_MASKS,), (), 1, 1)
    experiment = plans.sweep(base, {"isolation.symptoms_days": "2..9"}, 16, None, None, False)
    built = []
    monkeypatch.setattr(simulator, "build_model", lambda each: built.append(each) or HospitalModel(each))
    Simulator(experiment).simulate(range(experiment.runs))
    assert len(built) == 2 * 16


def test_a_failure_reaches_the_thread_that_waits_for_it(monkeypatch):
    simulator, begun = Simulator(comparison(present_day(), (LATE_MASKS,))), threading.Event()

    def fail(*_):
        begun.set()
        raise MemoryError

    monkeypatch.setattr(running, "run_until", fail)
    with ThreadPoolExecutor(1) as pool:
        first = pool.submit(simulator.simulate, range(3))
        begun.wait()
        monkeypatch.undo()
        with pytest.raises(MemoryError):
            simulator.simulate(range(3, 6))
    assert isinstance(first.exception(), MemoryError)
