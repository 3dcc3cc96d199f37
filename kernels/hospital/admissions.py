"""Patients who come, or come back, because of an infection."""

from ..jit import apart, inlined, kernel, seldom
from ..random import Key, chance, derive, rounded
from .beds import give_bed, has_open_bed
from .cases import count_case, report_case
from .codes import NONE, Arrival, Assay, Cohort, Course, Draw, Event, Tally, Timer
from .fetching import fetch_rows
from .onset import mark_case_patient
from .people import draw_age_and_sex, has_spare_rows, introduce, take_row
from .progression import import_case
from .recording import log, log_for, tally
from .retests import plan_retests_anew, plan_symptom_test
from .rooms import join_queue
from .stays import count_extra_stay, discharge_at, draw_case_stay
from .tables import Hospital, Pathogen
from .testing import arrival_test, swab
from .timers import any_due, take_due
from .vaccination import log_first_doses
from .weights import is_infected


@kernel
def _bed_case(h: Hospital, v: Pathogen, person: int, arrival: int) -> None:
    """Find a bed for someone who comes because of their symptoms."""
    people = v.people
    people.had_symptoms[person] = True
    mark_case_patient(v, person)
    v.arrival_test = NONE if v.traits.symptoms_confirm else arrival_test(h, v, person, True)
    if v.traits.symptoms_confirm:
        people.belief[person] = h.people.cohort[person] = Cohort.POSITIVE
        count_case(h, v, person, h.tick)
    elif v.arrival_test == Assay.PCR:
        people.belief[person] = h.people.cohort[person] = Cohort.SUSPECTED
    give_bed(h, person, Event.ADMISSION, arrival, v.number)
    if h.people.cohort[person] != Cohort.GENERAL:
        log(h, Event.COHORT, person, h.people.cohort[person])
        join_queue(h, person)


@kernel
def _test_case(h: Hospital, v: Pathogen, person: int) -> None:
    if v.traits.symptoms_confirm:
        report_case(h, v, person, h.tick, NONE)
    elif v.arrival_test != NONE:
        swab(h, v, person, v.arrival_test)
    else:
        plan_symptom_test(h, v, person)
    plan_retests_anew(h, person)


@inlined
def _turn_away(h: Hospital, v: Pathogen, arrival: int) -> None:
    tally(h, v, Tally.TURNED_AWAY, 1)
    log_for(h, v, Event.TURNED_AWAY, NONE, arrival)


@apart
def _admit_case(h: Hospital, v: Pathogen, key: Key) -> None:
    traits = v.traits
    listed = v.arrived if v.arrived < len(traits.listed_stay) else NONE
    v.arrived += 1
    drawn = chance(traits.severe_admission_prob, key, Draw.SEVERE, 0)
    severe = drawn if listed == NONE else traits.listed_severe[listed]
    if not has_open_bed(h):
        _turn_away(h, v, Arrival.CASE)
        return
    person = take_row(h, key, False)
    fetch_rows(h, v, person)
    introduce(h, person)
    draw_age_and_sex(h, person)
    h.people.needs_icu[person] = severe
    v.people.unvaccinated[person] = True
    tally(h, v, Tally.ADMISSIONS, 1)
    _bed_case(h, v, person, Arrival.CASE)
    import_case(h, v, person, Course.SEVERE if severe else Course.MODERATE)
    if listed == NONE:
        draw_case_stay(h, v, person)
    else:
        discharge_at(h, person, h.tick + rounded(traits.listed_stay[listed], key, Draw.STAY, 0))
    _test_case(h, v, person)
    log_first_doses(h, person)


@seldom
def _readmit(h: Hospital, v: Pathogen, person: int) -> None:
    if h.people.place[person] != NONE:  # They have just come back with another infection.
        return
    if not has_open_bed(h):
        _turn_away(h, v, Arrival.READMISSION)
        return
    h.people.arrived_tick[person] = h.tick
    h.people.needs_icu[person] = v.people.course[person] == Course.SEVERE
    tally(h, v, Tally.READMISSIONS, 1)
    for each in h.pathogens:
        each.infected[0] += is_infected(each, person)
    _bed_case(h, v, person, Arrival.READMISSION)
    draw_case_stay(h, v, person)
    count_extra_stay(h, v, person, h.tick)
    _test_case(h, v, person)


@inlined
def admit_cases(h: Hospital, v: Pathogen) -> None:
    """They are spread evenly over their day; fractions carry over to the next tick."""
    while any_due(v.timers, Timer.READMISSION, h.tick):
        _readmit(h, v, take_due(v.timers, Timer.READMISSION, h.tick))
    v.owed += v.traits.arrivals[h.day] / h.rules.ticks_per_day
    rank = 0
    while v.owed >= 1.0 and has_spare_rows(h, 1):
        intake = derive(h.key ^ v.traits.salt, Draw.CASE_PATIENT, h.tick)
        _admit_case(h, v, derive(intake, Draw.CASE_PATIENT, rank))
        v.owed -= 1.0
        rank += 1
