"""Patients arriving, leaving and coming back."""

from ..jit import inlined, kernel
from ..random import Key, chance, derive, poisson, quantile, rounded
from .beds import best_rank, give_bed, vacate
from .codes import NONE, Arrival, Assay, Cohort, Course, Daily, Draw, Event, Sampled, Stage, Timer
from .people import forget, has_spare_row, new_person, set_precautions
from .progression import (
    draw_covid_stay,
    draw_stay,
    import_case,
    import_infection,
    mark_covid_patient,
    plan_import,
    plan_symptom_test,
)
from .recording import count, log
from .tables import Hospital
from .testing import count_case, plan_retests, swab, tested_on_admission
from .timers import any_due, cancel, schedule, take_due
from .vaccination import plan_vaccination
from .weights import is_infected


@inlined
def _new_patient(h: Hospital, key: Key, needs_icu: bool) -> int:
    people, rules = h.people, h.rules
    person = new_person(h, key, False)
    people.age[person] = quantile(rules.quantiles, Sampled.AGE, 1.0, derive(key, Draw.AGE, 0))
    people.female[person] = chance(rules.female_prob, key, Draw.SEX, 0)
    people.needs_icu[person] = needs_icu
    people.had_symptoms[person] = False
    people.covid_patient[person] = False
    return person


@inlined
def _has_bed_for_other(h: Hospital, needs_icu: bool) -> bool:
    """Where wards are of fixed kinds, only COVID patients are taken into a bed of the wrong kind."""
    need = 2 * Cohort.GENERAL + needs_icu
    rank = best_rank(h, need)
    return rank != NONE and (h.rules.cohort_wards or rank < h.rules.proper_pools[need])


@kernel
def _admit_other(h: Hospital, key: Key, needs_icu: bool, arrival: int) -> None:
    people, rules = h.people, h.rules
    person = _new_patient(h, key, needs_icu)
    arriving = arrival != Arrival.INITIAL
    infected = arriving & chance(rules.imported_prob[h.day], key, Draw.IMPORTED, 0)
    symptoms = arriving & chance(rules.covid_like_prob, key, Draw.COVID_LIKE, 0)
    if infected:
        symptoms |= plan_import(h, person)
    tested = arriving & tested_on_admission(h, person, symptoms)
    people.cohort[person] = Cohort.SUSPECTED if symptoms & tested else Cohort.GENERAL
    give_bed(h, person, Event.ADMISSION, arrival)
    draw_stay(h, person, Sampled.ICU_STAY if needs_icu else Sampled.OTHER_STAY)
    plan_vaccination(h, person, rules.vaccine_group[people.age[person]], h.day)
    plan_retests(h, person)
    h.daily[h.day, Daily.OTHER_ADMISSIONS] += arriving
    if infected:
        count(h, Daily.INFECTED_ON_ADMISSION)
        import_infection(h, person)
    if tested:
        if symptoms:
            log(h, Event.COHORT, person, Cohort.SUSPECTED)
        swab(h, person, Assay.PCR)


@kernel
def _bed_case(h: Hospital, person: int, arrival: int) -> None:
    """Find a bed for someone who arrives with COVID symptoms."""
    people = h.people
    people.had_symptoms[person] = True
    mark_covid_patient(h, person)
    if h.rules.symptoms_confirm:
        people.cohort[person] = Cohort.POSITIVE
        count_case(h, person, h.tick)
    elif tested_on_admission(h, person, True):
        people.cohort[person] = Cohort.SUSPECTED
    give_bed(h, person, Event.ADMISSION, arrival)
    if people.cohort[person] != Cohort.GENERAL:
        log(h, Event.COHORT, person, people.cohort[person])


@kernel
def _test_case(h: Hospital, person: int) -> None:
    if h.people.cohort[person] == Cohort.SUSPECTED:
        swab(h, person, Assay.PCR)
    elif h.people.cohort[person] == Cohort.GENERAL:
        plan_symptom_test(h, person)
        plan_retests(h, person)


@inlined
def _turn_away(h: Hospital, arrival: int) -> None:
    count(h, Daily.OTHER_TURNED_AWAY if arrival == Arrival.OTHER else Daily.COVID_TURNED_AWAY)
    log(h, Event.TURNED_AWAY, NONE, arrival)


@kernel
def _admit_covid(h: Hospital, key: Key) -> None:
    rules = h.rules
    listed = h.covid_arrived if h.covid_arrived < len(rules.listed_stay) else NONE
    h.covid_arrived += 1
    severe = (
        chance(rules.severe_admission_prob, key, Draw.SEVERE, 0)
        if listed == NONE
        else rules.listed_severe[listed]
    )
    if h.patients == h.layout.beds:
        _turn_away(h, Arrival.COVID)
        return
    person = _new_patient(h, key, severe)
    count(h, Daily.COVID_ADMISSIONS)
    _bed_case(h, person, Arrival.COVID)
    import_case(h, person, Course.SEVERE if severe else Course.MODERATE)
    if listed == NONE:
        draw_covid_stay(h, person)
    else:
        schedule(h, Timer.DISCHARGE, person, h.tick + rounded(rules.listed_stay[listed], key, Draw.STAY, 0))
    _test_case(h, person)


@kernel
def _readmit(h: Hospital, person: int) -> None:
    if h.patients == h.layout.beds:
        _turn_away(h, Arrival.READMISSION)
        return
    h.people.arrived_tick[person] = h.tick
    h.people.needs_icu[person] = h.people.course[person] == Course.SEVERE
    count(h, Daily.READMISSIONS)
    h.infected[0] += is_infected(h, person)
    _bed_case(h, person, Arrival.READMISSION)
    draw_covid_stay(h, person)
    _test_case(h, person)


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
            _admit_other(h, derive(intake, Draw.ARRIVALS, 2 * h.waiting[icu] + icu), icu == 1, Arrival.OTHER)
    for rank in range(max(unplanned, rules.target_patients - h.patients)):
        key = derive(intake, Draw.OTHER_PATIENT, rank)
        needs_icu = chance(rules.icu_prob, key, Draw.ICU, 0)
        if _has_bed_for_other(h, needs_icu) and has_spare_row(h):
            _admit_other(h, key, needs_icu, Arrival.OTHER)
        elif rank < unplanned and rules.others_queue:
            h.waiting[needs_icu] += 1
        elif rank < unplanned:
            _turn_away(h, Arrival.OTHER)


@kernel
def admit_initial(h: Hospital) -> None:
    for rank in range(h.rules.initial_patients):
        key = derive(h.key, Draw.INITIAL_PATIENT, rank)
        needs_icu = chance(h.rules.icu_prob, key, Draw.ICU, 0)
        if not _has_bed_for_other(h, needs_icu):
            needs_icu = not needs_icu
        _admit_other(h, key, needs_icu, Arrival.INITIAL)


@inlined
def admit_arrivals(h: Hospital) -> None:
    """COVID patients go first, spread evenly over their day; fractions carry over to the next tick."""
    while any_due(h, Timer.READMISSION):
        _readmit(h, take_due(h, Timer.READMISSION))
    h.covid_owed += h.rules.covid_arrivals[h.day] / h.rules.ticks_per_day
    rank = 0
    while h.covid_owed >= 1.0 and has_spare_row(h):
        _admit_covid(h, derive(derive(h.key, Draw.COVID_PATIENT, h.tick), Draw.COVID_PATIENT, rank))
        h.covid_owed -= 1.0
        rank += 1
    if h.tick % h.rules.intake_interval == 0:
        _admit_others(h)


@kernel
def _discharge(h: Hospital, person: int) -> None:
    people, rules = h.people, h.rules
    had_symptoms = people.had_symptoms[person]
    dies = chance(
        rules.death_prob[had_symptoms, people.age[person]], people.key[person], Draw.DEATH, had_symptoms
    )
    death = Daily.COVID_DEATHS if had_symptoms else Daily.OTHER_DEATHS
    count(h, death if dies else Daily.DISCHARGES)
    log(h, Event.DEATH if dies else Event.DISCHARGE, person, NONE)
    vacate(h, person)
    h.covid_patients -= people.covid_patient[person]
    h.positive_patients -= people.cohort[person] == Cohort.POSITIVE
    h.infected[0] -= is_infected(h, person)
    set_precautions(h, person, False)
    incubating = Stage.EXPOSED <= people.stage[person] <= Stage.PRESYMPTOMATIC
    if incubating and not dies and rules.follow_up > 0:
        _follow_up(h, person)
    else:
        forget(h, person)


@kernel
def _follow_up(h: Hospital, person: int) -> None:
    people = h.people
    people.cohort[person] = Cohort.GENERAL
    people.had_symptoms[person] = False
    people.covid_patient[person] = False
    people.swab_tick[person] = NONE
    cancel(h, Timer.SWAB, person)
    cancel(h, Timer.RESULT, person)
    people.traced_until[person] = 0
    cancel(h, Timer.TRACE, person)
    schedule(h, Timer.DISCHARGE, person, h.tick + h.rules.follow_up)


@inlined
def discharge_due(h: Hospital) -> None:
    while any_due(h, Timer.DISCHARGE):
        person = take_due(h, Timer.DISCHARGE)
        if h.people.place[person] == NONE:
            forget(h, person)  # their follow-up has ended
        else:
            _discharge(h, person)
