"""Every hospital preset, under every policy, with every key changed: it moves something, or says why not."""

import os
from dataclasses import replace
from datetime import date, timedelta
from functools import cache

import numpy as np
import pytest
from scipy import stats

import hospsim
from hospsim import InputError
from hospsim.errors import collecting
from hospsim.experiments import plans
from hospsim.experiments.review import reviewed
from hospsim.models.hospital.model import HospitalModel
from hospsim.results.manifest import Experiment
from hospsim.scenario.cross_checks.facts import periods
from hospsim.scenario.cross_checks.idle_keys import why_idle
from hospsim.scenario.ensemble import value_at
from hospsim.scenario.keys.checking import choices_of, schema_keys, section_of
from hospsim.scenario.keys.distributions import Distribution, Logistic, Quadratic
from hospsim.scenario.keys.hospital import HospitalSettings
from hospsim.scenario.keys.pathogen import bare
from hospsim.scenario.scenario import check_policy, under
from hospsim.scenario.sources.documents import flatten, nest, shipped_names
from hospsim.scenario.sources.policies import Policy, read_policy

pytestmark = pytest.mark.filterwarnings("ignore::hospsim.InputWarning")
MOST_REPLICATES = 60
PAIRS = int(os.environ.get("CONTROL_PAIRS", 12))
CLEARLY = stats.t.isf(1e-5, PAIRS - 1)  # standard errors: there are some 3,000 comparisons
TEAM = {"single_rooms": 10, "nurses_per_shift": 4, "doctors_per_shift": 2, "patients_per_nurse": 3}
# Tiny hospitals in the thick of a wave, so that whatever can happen does.
ENGLISH = {"wards.count": 3, "region": "London", "start_date": "2021-01-01", "days": 24, "history_days": 0}
ENGLISH |= {"staff.count": 150, "community.staff_scale": 1, "ensemble": "unset"}
ENGLISH |= {"mixing.bay_rate_per_4h": 0.01, "mixing.indirect_rate_per_4h": 3e-4}
ENGLISH |= {"mixing.staff_to_patient_per_visit": 0.02, "mixing.patient_to_staff_per_visit": 0.002}
DUTCH = {"start_date": "2020-03-15", "days": 24, "history_days": 0, "community.prevalence": 0.01}
DUTCH |= {"tick_minutes": 40, "rounds.meeting_interval_minutes": 80, "admissions.other_per_day": 3.6}
DUTCH |= {"wards": [TEAM | {"kind": kind} for kind in ("ward", "ward", "icu", "covid-ward", "covid-icu")]}
TODAY = {"wards.count": 3, "staff.count": 150, "start_date": "2023-12-20", "days": 24, "warmup_days": 0}
TODAY |= {"history_days": 0, "ensemble": "unset", "admissions.scale": 8, "wards.single_rooms": 3}
TINY = {
    "england": ENGLISH,
    "england-published": ENGLISH,
    "masking": {"wards.count": 2, "days": 24, "warmup_days": 0, "history_days": 0, "ensemble": "unset"}
    | {"community.prevalence": 0.05, "disease.transmissibility": 1, "disease.immunity_days": 6}
    | {"admissions.infection_window_days": 8},
    "utrecht": DUTCH,
    "utrecht-described": DUTCH,
    "flu": TODAY | {"disease.transmissibility": 2, "admissions.covid_like_prob": 0.6},
    "norovirus": TODAY | {"admissions.curve_scale": 1},
}
PUBLISHED, UTRECHT = list(TINY)[:5], ("utrecht", "utrecht-described")
REFUSED = [
    ("trace", ("england", "england-published", "flu", "norovirus"), "named contacts"),
    ("side-rooms", PUBLISHED[:3], "no single rooms"),
    ("air-cleaning", UTRECHT, "do not meet"),
    ("close-bays", UTRECHT, "no shared bays"),
    ("limit-visitors", PUBLISHED, "visitors infect nobody"),
    *((name, (*PUBLISHED, "norovirus"), "There is no flu") for name in ("prophylaxis", "staff-vaccination")),
]
POLICIES = [name for name in shipped_names("policies") if "hospital" in read_policy(name).models]
# In a policy, start_date is its own first day.
LABELS = {"pathogens", "on_wards", "description", "wards.name", "disease.name", "start_date"}
LABELS |= {"testing.panel"}  # With one pathogen, its name only seeds the draws.
CURVE = {"ceiling": 0.9, "rate_per_day": 0.5, "midpoint_day": 2}
GIVEN = {
    "tick_minutes": 20,
    "region": "Midlands",
    "staff.count": 400,
    "patients.age_cap_years": 40,
    "patients.age_years": 30,
    "admissions.curve": "utrecht-prevalence",
    "admissions.curve_beds": 50,
    "community.prevalence_curve": "utrecht-admissions",
    "disease.generation_days": {"family": "weibull", "shape": 2, "scale": 4},
    "vaccination.patients": [CURVE | {"from_age": 0}],
    "isolation.ignore_asymptomatic_after_days": 1,
    "isolation.recovered_after_days": 1,
    "tracing.precaution_efficacy": 0.1,
    "vaccination.efficacy_two_doses": 0.1,
    "rounds.visit_minutes": 80,
    "admissions.bell": {"per_100k": 900, "peak": date(2021, 1, 10), "spread_days": 200},
    "closures.bay_cases": 1,
    "closures.ward_bays": 1,
    "cases.onset_day": 2,
    "prophylaxis.within_hours": 1,
    **dict.fromkeys(["pcr.curve", "lateral_flow.curve"], ((0, 0.3), (3, 0.4), (5, 0))),
    **{f"rounds.{who}_interval_minutes": 160 for who in ("nurse", "doctor", "meeting")},
    **{f"wards.{name}": 1 for name in ("patients_per_nurse", "patients_per_doctor", "doctors_per_shift")},
    **{
        f"wards.{name}": 7
        for name in ("bays", "beds_per_bay", "single_rooms", "nurses_per_shift", "count", "small_bays")
    },
}
# Weaker, then stronger
CONTROLS = {
    **{f"masks.{name}": (0.1, 1) for name in ("adherence_with_patients", "adherence_with_staff")},
    **{f"masks.{name}": (0.1, 1) for name in ("efficacy_from_wearer", "efficacy_to_wearer")},
    **{f"isolation.{name}_days": (1, 14) for name in ("symptoms", "true_positive")},
    **{f"testing.{name}_prob": (0, 1) for name in ("admission_symptomatic", "admission_other")},
    **{f"{name}.sensitivity": (0.1, 1) for name in ("pcr", "lateral_flow")},
    **{"ppe.wards": ("none", "all"), "ppe.efficacy": (0.1, 1), "masks.break_room_share": (1, 0)},
    **{"screening.interval_days": (14, 1), "screening.compliance": (0.1, 1)},
    **{"tracing.window_days": (0, 7), "tracing.precaution_efficacy": (0, 1)},
    **{"testing.symptoms_prob_per_4h": (0, 1), "testing.repeat_interval_days": (0, 2)},
    **{"testing.result_delay_hours": (96, 0), "isolation.symptoms_prob_per_4h": (0, 1)},
    **{"air.cleaner_changes_per_hour": (0, 20), "visitors.allowed_share": (1, 0)},
    **{"rapid_test.admission_prob": (0, 1), "isolation.sick_leave_prob": (0, 1), "masks.ffp3": (False, True)},
    **{"precautions.with_cases": (False, True), "prophylaxis.coverage": (0, 1), "rooms.taken_share": (1, 0)},
    **{"beds.single_room_share": (0, 1), "closures.ward_bays": (0, 1)},
    **{
        "vaccination.uptake": (0.2, 1),
        "vaccination.efficacy_one_dose": (0.1, 1),
        "staff.cohorting": (False, True),
    },
}
KEYS = {
    name: field
    for name, field in schema_keys(HospitalSettings).items()
    if not name.startswith("prices.")  # a policy cannot set them
    and name not in LABELS
    and (name.count(".") == 1 or ("." not in name and not section_of(field)))
}


def other_values(name, settings):
    field, now = KEYS[name], value_at(settings, name)
    form = section_of(field) or object
    if name in GIVEN or choices_of(field):
        return [each for each in ([GIVEN[name]] if name in GIVEN else choices_of(field)) if each != now]
    for kind, value in (
        (Distribution, 1.5),
        (Logistic, CURVE),
        (Quadratic, {"constant": 0.9, "link": "clip"}),
    ):
        if issubclass(form, kind):
            return [value]
    if name.endswith("date"):
        return [settings.start_date + timedelta(9)]
    if isinstance(now, bool):
        return [not now]
    if isinstance(now, int):
        return [now // 3 if now > 5 else now + 4]
    is_share = any(getattr(rule, "le", None) == 1 for rule in field.metadata)
    if is_share or now is None:
        return [0.1 if (now or 0) > 0.5 else 0.9]
    return ["text"] if isinstance(now, str | date) else [now / 4 if now >= 1 else now + 2]


class Runs:
    def __init__(self, scenario):
        self.model, self.found = HospitalModel(scenario), {}

    def __getitem__(self, replicate):
        if replicate not in self.found:
            hospital = self.model.replicate(1, replicate, self.model.room(False))
            self.found[replicate] = hospital.daily.tobytes() + hospital.pathogens[0].daily.tobytes()
        return self.found[replicate]


@cache
def tiny(preset, policy):
    """None where the policy is refused, with the reason."""
    scenario = hospsim.load(preset, TINY[preset])
    if reason := next(
        (why for name, where, why in REFUSED if name in (policy or "") and preset in where), None
    ):
        with pytest.raises(InputError, match=reason):
            scenario.with_policy(policy)
        return None
    return scenario.with_policy(policy) if policy else scenario


def bears_on(policy, name, preset, scenario):
    """The policy sets a key of the same section, or changes whether this one is said to act."""
    if policy is None:
        return True
    sections = {bare(key).partition(".")[0] for key, _ in flatten(read_policy(policy).changes)}
    before, after = (why_idle(name, periods(each)) for each in (tiny(preset, None), scenario))
    return name.partition(".")[0] in sections or before != after


def with_change(scenario, name, value):
    policy = Policy(name="change", changes=nest({name: value}))
    check_policy(scenario, policy)
    return under(scenario, policy)


def warnings_of(changed, baseline):
    baseline = replace(baseline, policies=changed.policies[:-1])
    with collecting(quiet=True):
        return reviewed(Experiment("run", (changed,), 1, 1), baseline).warnings


def infections(scenario):
    """By replicate: among patients, and among staff."""
    model = HospitalModel(scenario)
    routes = np.array(
        [model.replicate(1, n, model.room(False)).pathogens[0].daily.sum(axis=0) for n in range(PAIRS)]
    )
    return np.column_stack([routes[:, [0, 1, 2, 7, 8]].sum(axis=1), routes[:, [3, 4, 9]].sum(axis=1)])


def fault(scenario, runs, known, name, value):
    """What is wrong with the way that this change is treated, if anything."""
    try:
        changed = with_change(scenario, name, value)
    except InputError:
        return None
    warnings = warnings_of(changed, scenario)
    own, leaf = Runs(changed), name.rpartition(".")[2]
    if any(f"{name} has no effect in 'change'" in text or "changes nothing" in text for text in warnings):
        return None if own[0] == runs[0] else f"{name} = {value} is said to have no effect, and has one"
    if any((leaf in text and " no " in text) or "day(s) have none" in text for text in set(warnings) - known):
        return None
    if any(own[replicate] != runs[replicate] for replicate in range(MOST_REPLICATES)):
        return None
    used = [hospsim.run(each, replicates=3, workers=1).summary for each in (scenario, changed)]
    same = used[0]["precaution_days"].equals(used[1]["precaution_days"])
    return f"{name} = {value} does nothing, in silence" if same else None


def test_these_are_all_the_hospital_presets():
    hospitals = [name for name in shipped_names("presets") if hospsim.load(name).settings.model == "hospital"]
    assert set(hospitals) == {*TINY, "rsv", "covid", "winter"}  # Those three differ from flu only in values.


@pytest.mark.parametrize("policy", [None, *POLICIES])
@pytest.mark.parametrize("preset", TINY)
def test_a_change_moves_some_outcome_or_says_that_it_cannot(preset, policy):
    if not (scenario := tiny(preset, policy)):
        return
    runs, known = Runs(scenario), set(plans.run(scenario, (), 1, 1).warnings)
    changes = [(name, value) for name in KEYS for value in other_values(name, scenario.settings)]
    assert len(changes) > 200
    changes = [(name, value) for name, value in changes if bears_on(policy, name, preset, scenario)]
    faults = [found for change in changes if (found := fault(scenario, runs, known, *change))]
    assert not faults, "\n".join(faults)


@pytest.mark.parametrize("policy", [None, *POLICIES])
@pytest.mark.parametrize("preset", TINY)
def test_a_stronger_control_does_no_worse_or_says_why(preset, policy):
    scenario = tiny(preset, policy)
    faults = []
    for name, (weak, strong) in CONTROLS.items() if scenario else ():
        untraceable = name.startswith("tracing") and scenario.settings.contacts == "mixing"
        if untraceable or not bears_on(policy, name, preset, scenario):
            continue
        weaker, stronger = (with_change(scenario, name, value) for value in (weak, strong))
        said = " ".join(warnings_of(stronger, weaker))
        if "can mean" in said or f"{name} has no effect" in said:
            continue
        rise = infections(stronger) - infections(weaker)
        if (rise.mean(axis=0) > CLEARLY * rise.std(axis=0, ddof=1) / PAIRS**0.5 + 1e-9).any():
            faults.append(f"{name} = {strong} adds {rise.mean(axis=0)} infections to {weak}")
    assert not faults, "\n".join(faults)
