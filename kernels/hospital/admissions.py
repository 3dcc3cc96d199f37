"""Patients arriving and coming back."""

from ..jit import inlined, kernel
from ..random import Key, chance, derive, poisson, quantile, rounded
from .beds import best_rank, give_bed, give_usual_bed, has_open_bed, has_usual_bed
from .cases import count_case, report_case
from .codes import NONE, Arrival, Assay, Cohort, Course, Daily, Draw, Event, Sampled, Tally, Timer
from .onset import mark_case_patient
from .people import has_spare_row, new_person
from .progression import import_case, import_infection, plan_import
from .recording import count, log, log_for, tally
from .retests import plan_retests, plan_retests_anew, plan_symptom_test
from .rooms import join_queue
from .stays import count_extra_stay, discharge_at, draw_case_stay, draw_other_stay
from .tables import Hospital, Pathogen, key_of, panel_key
from .testing import arrival_test, swab
from .timers import any_due, take_due
from .vaccination import log_first_doses
from .weights import is_infected


@inlined
def _new_patient(h: Hospital, key: Key, needs_icu: bool) -> int:
    people, rules = h.people, h.rules
    person = new_person(h, key, False)
    people.age[person] = quantile(rules.quantiles, Sampled.AGE, 1.0, derive(key, Draw.AGE, 0))
    people.female[person] = chance(rules.female_prob, key, Draw.SEX, 0)
    people.needs_icu[person] = needs_icu
    return person


@inlined
def _has_bed_for_other(h: Hospital, needs_icu: bool) -> bool:
    """Where wards are of fixed kinds, only those admitted for an infection take a bed of the wrong kind."""
    need = 2 * Cohort.GENERAL + needs_icu
    rank = best_rank(h, need)
    return rank != NONE and (h.rules.cohort_wards or rank < h.rules.proper_pools[need])


@inlined
def _needs_triage(h: Hospital, person: int) -> bool:
    """False for most arrivals, who bring nothing, look well and have no test."""
    needs = False
    for v in h.pathogens:
        needs |= _is_imported(h, v, person) | _looks_ill(h, v, person)
        if v.traits.admission_test_prob[0] > 0.0:
            needs |= arrival_test(h, v, person, False) != NONE
    return needs


@inlined
def _is_imported(h: Hospital, v: Pathogen, person: int) -> bool:
    return chance(v.traits.imported_prob[h.day], key_of(h, v, person), Draw.IMPORTED, 0)


@inlined
def _looks_ill(h: Hospital, v: Pathogen, person: int) -> bool:
    return chance(v.traits.lookalike_prob, panel_key(h, v, person), Draw.LOOKALIKE, 0)


@inlined
def _triage(h: Hospital, person: int) -> None:
    """Draw what an arrival brings, and who is tested."""
    ill_panels = 0
    for v in h.pathogens:
        v.arrives_infected, ill = _is_imported(h, v, person), _looks_ill(h, v, person)
        if v.arrives_infected:
            ill |= plan_import(h, v, person)
        ill_panels |= ill << v.traits.panel
    for v in h.pathogens:
        symptoms = ill_panels >> v.traits.panel & 1 == 1
        v.arrival_test = arrival_test(h, v, person, symptoms)
        if symptoms & (v.arrival_test == Assay.PCR):
            v.people.belief[person] = h.people.cohort[person] = Cohort.SUSPECTED


@inlined
def _follow_triage(h: Hospital, person: int) -> None:
    for v in h.pathogens:
        if v.arrives_infected:
            tally(h, v, Tally.INFECTED_ON_ADMISSION, 1)
            import_infection(h, v, person)
    if h.people.cohort[person] == Cohort.SUSPECTED:
        log(h, Event.COHORT, person, Cohort.SUSPECTED)
        join_queue(h, person)
    for v in h.pathogens:
        if v.arrival_test != NONE and not v.people.awaits_result[person]:
            swab(h, v, person, v.arrival_test)


@inlined
def _plan_stay(h: Hospital, person: int) -> None:
    draw_other_stay(h, person)
    for v in h.pathogens:
        plan_retests(h, v, person)


@kernel
def _admit_in_full(h: Hospital, person: int, arrival: int, triaged: bool) -> None:
    if triaged:
        _triage(h, person)
    give_bed(h, person, Event.ADMISSION, arrival, NONE)
    log_first_doses(h, person)
    _plan_stay(h, person)
    if triaged:
        _follow_triage(h, person)


@inlined
def _admit_other(h: Hospital, key: Key, needs_icu: bool) -> None:
    person = _new_patient(h, key, needs_icu)
    h.daily[h.day, Daily.OTHER_ADMISSIONS] += 1
    triaged = _needs_triage(h, person)
    if triaged or not has_usual_bed(h, person) or h.log.enabled:
        _admit_in_full(h, person, Arrival.OTHER, triaged)
    else:
        give_usual_bed(h, person)
        _plan_stay(h, person)


@kernel
def _admit_from_queue(h: Hospital, key: Key, needs_icu: bool) -> None:
    person = _new_patient(h, key, needs_icu)
    h.daily[h.day, Daily.OTHER_ADMISSIONS] += 1
    _admit_in_full(h, person, Arrival.OTHER, True)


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


@kernel
def _admit_case(h: Hospital, v: Pathogen, key: Key) -> None:
    traits = v.traits
    listed = v.arrived if v.arrived < len(traits.listed_stay) else NONE
    v.arrived += 1
    drawn = chance(traits.severe_admission_prob, key, Draw.SEVERE, 0)
    severe = drawn if listed == NONE else traits.listed_severe[listed]
    if not has_open_bed(h):
        _turn_away(h, v, Arrival.CASE)
        return
    person = _new_patient(h, key, severe)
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


@kernel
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


@kernel
def _admit_others(h: Hospital) -> None:
    """Those who have queued go first. A patient's key is the tick and their rank in it."""
    rules = h.rules
    unplanned = (
        poisson(rules.other_arrivals, h.key, Draw.ARRIVALS, h.tick) if rules.other_arrivals > 0.0 else 0
    )
    intake = derive(h.key, Draw.OTHER_PATIENT, h.tick)
    for icu in range(2):
        while h.waiting[icu] > 0 and _has_bed_for_other(h, icu == 1) and has_spare_row(h):
            h.waiting[icu] -= 1
            _admit_from_queue(h, derive(intake, Draw.ARRIVALS, 2 * h.waiting[icu] + icu), icu == 1)
    for rank in range(max(unplanned, rules.target_patients - h.patients)):
        key = derive(intake, Draw.OTHER_PATIENT, rank)
        needs_icu = chance(rules.icu_prob, key, Draw.ICU, 0)
        if _has_bed_for_other(h, needs_icu) and has_spare_row(h):
            _admit_other(h, key, needs_icu)
        elif rank < unplanned and rules.others_queue:
            h.waiting[needs_icu] += 1
        elif rank < unplanned:
            count(h, Daily.OTHER_TURNED_AWAY)
            log(h, Event.TURNED_AWAY, NONE, Arrival.OTHER)


@kernel
def admit_initial(h: Hospital) -> None:
    for rank in range(h.rules.initial_patients):
        key = derive(h.key, Draw.INITIAL_PATIENT, rank)
        needs_icu = chance(h.rules.icu_prob, key, Draw.ICU, 0)
        if not _has_bed_for_other(h, needs_icu):
            needs_icu = not needs_icu
        _admit_in_full(h, _new_patient(h, key, needs_icu), Arrival.INITIAL, False)


@inlined
def _admit_cases(h: Hospital, v: Pathogen) -> None:
    """They are spread evenly over their day; fractions carry over to the next tick."""
    while any_due(v.timers, Timer.READMISSION, h.tick):
        _readmit(h, v, take_due(v.timers, Timer.READMISSION, h.tick))
    v.owed += v.traits.arrivals[h.day] / h.rules.ticks_per_day
    rank = 0
    while v.owed >= 1.0 and has_spare_row(h):
        intake = derive(h.key ^ v.traits.salt, Draw.CASE_PATIENT, h.tick)
        _admit_case(h, v, derive(intake, Draw.CASE_PATIENT, rank))
        v.owed -= 1.0
        rank += 1


@inlined
def admit_arrivals(h: Hospital) -> None:
    for each in h.pathogens:
        _admit_cases(h, each)
    if h.tick % h.rules.intake_interval == 0:
        _admit_others(h)
