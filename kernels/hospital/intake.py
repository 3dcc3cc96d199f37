"""Patients who come for other reasons.

They are most of a run's work, so a batch of them goes through each step together. A short loop over
many people lets the processor work on several at once.
"""

from ..jit import apart, inlined, kernel
from ..random import Key, chance, derive, poisson
from .beds import best_rank, give_bed, give_usual_bed, has_usual_bed
from .codes import NONE, Arrival, Cohort, Daily, Draw, Due, Event
from .people import BATCH, draw_age_and_sex, give_back_row, give_id, has_spare_rows, take_row
from .recording import count, log
from .retests import has_retests, plan_retests, plan_retests_anew
from .stays import draw_other_stay
from .tables import Hospital
from .thresholds import least_resistance, put_at_risk
from .timers import schedule_inline
from .triage import follow_triage, needs_triage, triage
from .vaccination import log_first_doses


@inlined
def _has_bed(h: Hospital, needs_icu: bool) -> bool:
    """Where wards are of fixed kinds, only those admitted for an infection take a bed of the wrong kind."""
    need = 2 * Cohort.GENERAL + needs_icu
    rank = best_rank(h, need)
    return rank != NONE and (h.rules.cohort_wards or rank < h.rules.proper_pools[need])


@inlined
def _needs_icu(h: Hospital, key: Key) -> bool:
    """Where nobody does, the draw is spared."""
    return h.rules.icu_prob > 0.0 and chance(h.rules.icu_prob, key, Draw.ICU, 0)


@inlined
def _add_to_batch(h: Hospital, position: int, key: Key, needs_icu: bool) -> None:
    h.people.batch[position] = person = take_row(h, key, False)
    h.people.needs_icu[person], h.people.needs_triage[person] = needs_icu, False


@kernel
def _assess_batch(h: Hospital, patients: int) -> None:
    """Who they are, how long they stay, how much each resists, and who needs triage."""
    batch = h.people.batch
    for position in range(patients):
        draw_age_and_sex(h, batch[position])
        draw_other_stay(h, batch[position])
    for v in h.pathogens:
        for position in range(patients):
            person = batch[position]
            v.people.resistance[person] = least_resistance(h, v, person)
            h.people.needs_triage[person] |= needs_triage(h, v, person)


@kernel
def _admit_in_full(h: Hospital, person: int, arrival: int) -> None:
    triaged = h.people.needs_triage[person] and arrival != Arrival.INITIAL
    h.daily[h.day, Daily.OTHER_ADMISSIONS] += arrival != Arrival.INITIAL
    give_id(h, person)
    if triaged:
        triage(h, person)
    give_bed(h, person, Event.ADMISSION, arrival, NONE)
    log_first_doses(h, person)
    schedule_inline(h.timers, Due.DISCHARGE, person, h.people.discharge_tick[person])
    if triaged:
        follow_triage(h, person)
    plan_retests_anew(h, person)


@apart
def _admit_alone(h: Hospital, key: Key, needs_icu: bool, arrival: int) -> None:
    _add_to_batch(h, 0, key, needs_icu)
    _assess_batch(h, 1)
    _admit_in_full(h, h.people.batch[0], arrival)


@kernel
def _admit_or_refuse(h: Hospital, person: int, unplanned: bool) -> None:
    if _has_bed(h, h.people.needs_icu[person]):
        _admit_in_full(h, person, Arrival.OTHER)
        return
    if unplanned and h.rules.others_queue:
        h.waiting[h.people.needs_icu[person]] += 1
    elif unplanned:
        count(h, Daily.OTHER_TURNED_AWAY)
        log(h, Event.TURNED_AWAY, NONE, Arrival.OTHER)
    give_back_row(h, person)


@kernel
def _bed_batch(h: Hospital, patients: int, unplanned: int) -> int:
    """Those who need only a usual bed are given one, and stay in the batch. They are counted."""
    batch, usual = h.people.batch, 0
    for position in range(patients):
        person = batch[position]
        if h.people.needs_triage[person] or not has_usual_bed(h, person):
            _admit_or_refuse(h, person, position < unplanned)
            continue
        give_id(h, person)
        give_usual_bed(h, person)
        log(h, Event.ADMISSION, person, Arrival.OTHER)
        log_first_doses(h, person)
        batch[usual] = person
        usual += 1
    return usual


@kernel
def _settle_batch(h: Hospital, patients: int) -> None:
    people = h.people
    h.daily[h.day, Daily.OTHER_ADMISSIONS] += patients
    for position in range(patients):
        person = people.batch[position]
        schedule_inline(h.timers, Due.DISCHARGE, person, people.discharge_tick[person])
    for v in h.pathogens:
        for position in range(patients):
            put_at_risk(h, v, people.batch[position], people.place[people.batch[position]])
        for position in range(patients if has_retests(v) else 0):
            plan_retests(h, v, people.batch[position])


@apart
def admit_others(h: Hospital) -> None:
    """Those who have queued go first. A patient's key is the tick and their rank in it."""
    rules, intake = h.rules, derive(h.key, Draw.OTHER_PATIENT, h.tick)
    unplanned = (
        poisson(rules.other_arrivals, h.key, Draw.ARRIVALS, h.tick) if rules.other_arrivals > 0.0 else 0
    )
    for icu in range(2):
        while h.waiting[icu] > 0 and _has_bed(h, icu == 1) and has_spare_rows(h, 1):
            h.waiting[icu] -= 1
            _admit_alone(h, derive(intake, Draw.ARRIVALS, 2 * h.waiting[icu] + icu), icu == 1, Arrival.OTHER)
    arrivals = max(unplanned, rules.target_patients - h.patients)
    for first in range(0, arrivals, BATCH):
        patients = min(arrivals - first, BATCH)
        if not has_spare_rows(h, patients):
            return
        for position in range(patients):
            key = derive(intake, Draw.OTHER_PATIENT, first + position)
            _add_to_batch(h, position, key, _needs_icu(h, key))
        _assess_batch(h, patients)
        _settle_batch(h, _bed_batch(h, patients, unplanned - first))


@kernel
def admit_initial(h: Hospital) -> None:
    for rank in range(h.rules.initial_patients):
        key = derive(h.key, Draw.INITIAL_PATIENT, rank)
        needs_icu = _needs_icu(h, key)
        _admit_alone(h, key, needs_icu if _has_bed(h, needs_icu) else not needs_icu, Arrival.INITIAL)
