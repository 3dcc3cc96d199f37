"""The course of an infection, and what the onset of symptoms sets in motion."""

from ..jit import inlined, kernel
from ..random import chance, derive, quantile, rounded, uniform, waiting_ticks
from .codes import NONE, Course, Draw, Event, Isolation, Route, Sampled, Stage, Strain, Timer
from .people import refresh, renew_resistance
from .recording import count, count_on_ward, log, write_event
from .tables import Hospital
from .timers import any_due, cancel, due_tick, schedule, take_due
from .weights import is_infected


@inlined
def _ticks(h: Hospital, person: int, sampled: int, purpose: int) -> int:
    bits = derive(h.people.key[person], purpose, h.people.infections[person])
    return quantile(h.rules.quantiles, sampled, 1.0, bits)


@kernel
def draw_course(h: Hospital, person: int) -> int:
    people, rules = h.people, h.rules
    key, occurrence = people.key[person], people.infections[person]
    if chance(rules.asymptomatic_prob[people.staff[person]], key, Draw.ASYMPTOMATIC, occurrence):
        return Course.ASYMPTOMATIC.value
    if not people.staff[person] and chance(rules.severe_prob, key, Draw.SEVERE, occurrence):
        return Course.SEVERE.value
    return Course.MODERATE.value


@kernel
def plan_course(h: Hospital, person: int, course: int) -> None:
    """Draw the times of all stages of an infection that begins now."""
    people = h.people
    people.course[person] = course
    people.infected_tick[person] = h.tick
    people.infectious_tick[person] = infectious = h.tick + _ticks(h, person, Sampled.LATENT, Draw.LATENT)
    people.onset_tick[person] = onset = infectious + _ticks(
        h, person, Sampled.PRESYMPTOMATIC, Draw.PRESYMPTOMATIC
    )
    sampled = Sampled.SEVERE_RECOVERY if course == Course.SEVERE else Sampled.RECOVERY
    start = h.tick if h.rules.recovery_from_infection else onset
    earliest = infectious if course == Course.ASYMPTOMATIC else onset
    people.recovery_tick[person] = max(start + _ticks(h, person, sampled, Draw.RECOVERY), earliest)


@inlined
def _backdate(h: Hospital, person: int, ticks: int) -> None:
    people = h.people
    people.infected_tick[person] -= ticks
    people.infectious_tick[person] -= ticks
    people.onset_tick[person] -= ticks
    people.recovery_tick[person] -= ticks


@inlined
def _community_strain(h: Hospital, person: int) -> int:
    variant = chance(
        h.rules.variant_share[h.day], h.people.key[person], Draw.STRAIN, h.people.infections[person]
    )
    return Strain.VARIANT.value if variant else Strain.WILD_TYPE.value


@kernel
def _begin(h: Hospital, person: int, route: int, infector: int) -> None:
    people = h.people
    people.strain[person] = _community_strain(h, person) if infector == NONE else people.strain[infector]
    people.stage[person] = Stage.EXPOSED
    people.infections[person] += 1
    people.known_case[person] = people.self_isolated[person] = False
    h.infected[people.staff[person]] += 1
    renew_resistance(h, person)
    if people.staff[person] and people.infections[person] == 1:
        h.staff_ever_infected += 1
    if h.day >= h.first_counted_day:
        h.cases[people.staff[person], people.course[person]] += 1
        if infector != NONE:
            h.transmissions[people.staff[infector], people.course[infector]] += 1
            h.presymptomatic_transmissions += people.stage[infector] == Stage.PRESYMPTOMATIC
    if h.log.enabled:
        write_event(h, Event.INFECTION, person, route, infector)


@kernel
def infect(h: Hospital, person: int, route: int, infector: int) -> None:
    """An infection by contact. The person is infectious from the next tick at the earliest."""
    plan_course(h, person, draw_course(h, person))
    _begin(h, person, route, infector)
    count(h, route)
    count_on_ward(h, person, route)
    schedule(h, Timer.STAGE, person, h.people.infectious_tick[person])
    refresh(h, person)


@kernel
def plan_import(h: Hospital, person: int) -> bool:
    """For someone admitted for another reason, who was infected before. True if they have symptoms now."""
    people = h.people
    plan_course(h, person, draw_course(h, person))
    window = h.rules.import_window
    if h.rules.imports_within_course:
        silent = people.course[person] == Course.ASYMPTOMATIC
        window = (people.recovery_tick[person] if silent else people.onset_tick[person]) - h.tick
    key = people.key[person]
    _backdate(h, person, rounded(window * uniform(key, Draw.INFECTION_AGE, 0), key, Draw.INFECTION_AGE, 1))
    ill = people.onset_tick[person] <= h.tick < people.recovery_tick[person]
    return ill and people.course[person] != Course.ASYMPTOMATIC


@kernel
def import_infection(h: Hospital, person: int) -> None:
    """Begin what `plan_import` drew, once the patient has a bed."""
    _begin(h, person, Route.PATIENT_FROM_COMMUNITY, NONE)
    _advance(h, person)


@kernel
def import_case(h: Hospital, person: int, course: int) -> None:
    """Someone admitted for COVID, whose symptoms begin now."""
    plan_course(h, person, course)
    _backdate(h, person, h.people.onset_tick[person] - h.tick)
    _begin(h, person, Route.PATIENT_FROM_COMMUNITY, NONE)
    log(h, Event.INFECTIOUS, person, NONE)
    log(h, Event.ONSET, person, course)
    h.people.stage[person] = Stage.SYMPTOMATIC
    schedule(h, Timer.STAGE, person, h.people.recovery_tick[person])
    refresh(h, person)


@inlined
def advance_disease(h: Hospital) -> None:
    while any_due(h, Timer.STAGE):
        person = take_due(h, Timer.STAGE)
        if h.people.stage[person] == Stage.RECOVERED:
            h.people.stage[person] = Stage.SUSCEPTIBLE
            log(h, Event.WANING, person, NONE)
            refresh(h, person)
        else:
            _advance(h, person)


@kernel
def _advance(h: Hospital, person: int) -> None:
    """Pass every stage that has ended, and set the timer for the end of the one reached."""
    people = h.people
    due = people.infectious_tick[person]
    if people.stage[person] == Stage.EXPOSED and due <= h.tick:
        silent = people.course[person] == Course.ASYMPTOMATIC
        people.stage[person] = Stage.ASYMPTOMATIC if silent else Stage.PRESYMPTOMATIC
        log(h, Event.INFECTIOUS, person, NONE)
    if people.stage[person] == Stage.PRESYMPTOMATIC:
        due = people.onset_tick[person]
        if due <= h.tick:
            _begin_symptoms(h, person)
    recovery = people.recovery_tick[person]
    if recovery <= h.tick:
        _recover(h, person)
        return
    last_stage = people.stage[person] >= Stage.SYMPTOMATIC
    schedule(h, Timer.STAGE, person, recovery if last_stage else min(due, recovery))
    refresh(h, person)


@kernel
def end_infection_by(h: Hospital, person: int, tick: int) -> None:
    if is_infected(h, person) and tick < h.people.recovery_tick[person]:
        h.people.recovery_tick[person] = tick
        _advance(h, person)


@kernel
def _recover(h: Hospital, person: int) -> None:
    staff = h.people.staff[person]
    h.infected[staff] -= staff or h.people.place[person] != NONE
    h.people.stage[person] = Stage.RECOVERED
    log(h, Event.RECOVERY, person, NONE)
    if h.rules.immunity_wanes:
        schedule(h, Timer.STAGE, person, h.tick + _ticks(h, person, Sampled.IMMUNITY, Draw.IMMUNITY))
    else:
        cancel(h, Timer.STAGE, person)
    refresh(h, person)


@kernel
def _begin_symptoms(h: Hospital, person: int) -> None:
    people, rules = h.people, h.rules
    people.stage[person] = Stage.SYMPTOMATIC
    log(h, Event.ONSET, person, people.course[person])
    key, occurrence = people.key[person], people.infections[person]
    if people.staff[person]:
        plan_self_isolation(h, person)
    elif people.place[person] == NONE:
        if chance(rules.readmission_prob, key, Draw.READMISSION, occurrence):
            schedule(h, Timer.READMISSION, person, h.tick)
    else:
        people.had_symptoms[person] = True
        mark_covid_patient(h, person)
        if people.course[person] >= rules.new_stay_from_course:
            draw_covid_stay(h, person)
        plan_symptom_test(h, person)


@kernel
def plan_self_isolation(h: Hospital, person: int) -> None:
    """The chance accrues over the whole infectious spell, but nobody goes home before symptoms."""
    people = h.people
    wait = waiting_ticks(
        h.rules.self_isolation_hazard, people.key[person], Draw.SELF_ISOLATION, people.infections[person]
    )
    due = max(people.infectious_tick[person] + wait, h.tick)
    in_time = wait < max(people.recovery_tick[person] - people.infectious_tick[person], 1)
    if in_time and people.isolation[person] == Isolation.NOT_ISOLATING and not people.self_isolated[person]:
        schedule(h, Timer.ISOLATION, person, due)


@kernel
def plan_symptom_test(h: Hospital, person: int) -> None:
    """Set the time of the next swab of a patient with symptoms, unless they end first."""
    people, rules = h.people, h.rules
    if rules.symptoms_confirm:
        schedule(h, Timer.SWAB, person, h.tick + -h.tick % rules.transfer_interval)
        return
    due = h.tick + waiting_ticks(rules.symptom_test_hazard, people.key[person], Draw.SYMPTOM_TEST, h.tick)
    planned = due_tick(h, Timer.SWAB, person)
    if due < people.recovery_tick[person] and (planned == NONE or due < planned):
        schedule(h, Timer.SWAB, person, due)


@inlined
def mark_covid_patient(h: Hospital, person: int) -> None:
    if not h.people.covid_patient[person]:
        h.people.covid_patient[person] = True
        h.covid_patients += 1


@inlined
def draw_stay(h: Hospital, person: int, sampled: int) -> None:
    people = h.people
    covid = sampled >= Sampled.COVID_STAY
    factor = h.rules.stay_factor[2 * sampled + people.female[person], people.age[person]]
    ticks = quantile(h.rules.quantiles, sampled, factor, derive(people.key[person], Draw.STAY, covid))
    schedule(h, Timer.DISCHARGE, person, h.tick + ticks)


@kernel
def draw_covid_stay(h: Hospital, person: int) -> None:
    draw_stay(
        h, person, Sampled.SEVERE_STAY if h.people.course[person] == Course.SEVERE else Sampled.COVID_STAY
    )
