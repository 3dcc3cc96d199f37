"""The course of an infection."""

from ..jit import inlined, kernel
from ..random import chance, derive, looked_up, quantile, rounded, uniform
from .codes import NONE, Caught, Course, Draw, Event, Route, Spell, Stage, Strain, Tally, Timer
from .fetching import next_due
from .onset import act_on_symptoms
from .people import refresh
from .recording import count_on_ward, log_for, tally, write_event
from .tables import Hospital, Pathogen, key_of
from .thresholds import drawn_resistance, spend_resistance
from .timers import any_due, cancel, schedule
from .weights import is_infected, symptoms_end


@inlined
def _ticks(h: Hospital, v: Pathogen, person: int, spell: int, purpose: int) -> int:
    bits = derive(key_of(h, v, person), purpose, v.people.infections[person])
    return quantile(v.traits.quantiles[spell], 1.0, bits)


@kernel
def _draw_course(h: Hospital, v: Pathogen, person: int) -> int:
    key, occurrence, staff = key_of(h, v, person), v.people.infections[person], h.people.staff[person]
    if chance(v.traits.asymptomatic_prob[staff], key, Draw.ASYMPTOMATIC, occurrence):
        return Course.ASYMPTOMATIC.value
    if v.people.treated[person] and is_suppressed(h, v, person, occurrence):
        return Course.ASYMPTOMATIC.value
    if not staff and chance(v.traits.severe_prob, key, Draw.SEVERE, occurrence):
        return Course.SEVERE.value
    return Course.MODERATE.value


@inlined
def is_suppressed(h: Hospital, v: Pathogen, person: int, earlier_infections: int) -> bool:
    """Whether prophylaxis keeps this infection from causing symptoms."""
    return not chance(
        v.traits.prophylaxis_symptoms, key_of(h, v, person), Draw.SUPPRESSED, earlier_infections
    )


@kernel
def _plan_course(h: Hospital, v: Pathogen, person: int, course: int) -> None:
    """Draw the times of all stages of an infection that begins now."""
    people = v.people
    infectious = h.tick + _ticks(h, v, person, Spell.LATENT, Draw.LATENT)
    onset = infectious + _ticks(h, v, person, Spell.PRESYMPTOMATIC, Draw.PRESYMPTOMATIC)
    spell = Spell.SEVERE_RECOVERY.value if course == Course.SEVERE else Spell.RECOVERY.value
    spell = Spell.STAFF_RECOVERY.value if h.people.staff[person] else spell
    end = (h.tick if v.traits.recovery_from_infection else onset) + _ticks(h, v, person, spell, Draw.RECOVERY)
    people.course[person] = course
    bits = derive(key_of(h, v, person), Draw.SHEDDING, people.infections[person])
    people.shedding[person] = looked_up(v.traits.quantiles[Spell.SHEDDING], bits)
    people.infected_tick[person] = h.tick
    people.infectious_tick[person] = infectious
    people.onset_tick[person] = onset
    earliest = infectious if course == Course.ASYMPTOMATIC else onset
    people.recovery_tick[person] = max(end, earliest) + v.traits.silent_tail


@inlined
def _backdate(v: Pathogen, person: int, ticks: int) -> None:
    people = v.people
    people.infected_tick[person] -= ticks
    people.infectious_tick[person] -= ticks
    people.onset_tick[person] -= ticks
    people.recovery_tick[person] -= ticks


@inlined
def _community_strain(h: Hospital, v: Pathogen, person: int) -> int:
    share, occurrence = v.traits.variant_share[h.day], v.people.infections[person]
    variant = chance(share, key_of(h, v, person), Draw.STRAIN, occurrence)
    return Strain.VARIANT.value if variant else Strain.WILD_TYPE.value


@kernel
def _begin(h: Hospital, v: Pathogen, person: int, route: int, infector: int) -> None:
    people, staff = v.people, h.people.staff[person]
    outside = Route.STAFF_FROM_COMMUNITY <= route <= Route.PATIENT_FROM_COMMUNITY
    people.strain[person] = _community_strain(h, v, person) if infector == NONE else people.strain[infector]
    people.caught[person] = Caught.OUTSIDE if outside else Caught.HERE
    by_patient = route == Route.STAFF_FROM_PATIENT
    people.source_ward[person] = h.places.ward[h.people.place[infector]] if by_patient else NONE
    people.stage[person] = Stage.EXPOSED
    people.infections[person] += 1
    people.known_case[person] = people.self_isolated[person] = False
    v.infected[staff] += 1
    spend_resistance(h, v, person)
    if staff and people.infections[person] == 1:
        v.staff_ever_infected += 1
        h.staff_ever_infected += not h.people.ever_infected[person]
        h.people.ever_infected[person] = True
    if h.day >= h.first_counted_day:
        h.cases[staff, people.course[person]] += 1
        if infector != NONE:
            h.transmissions[h.people.staff[infector], people.course[infector]] += 1
            h.presymptomatic_transmissions += people.stage[infector] == Stage.PRESYMPTOMATIC
    if h.log.enabled:
        write_event(h, v.number, Event.INFECTION, person, h.people.place[person], route, infector)


@kernel
def infect(h: Hospital, v: Pathogen, person: int, route: int, infector: int) -> None:
    """An infection by contact. The person is infectious from the next tick at the earliest."""
    _plan_course(h, v, person, _draw_course(h, v, person))
    _begin(h, v, person, route, infector)
    tally(h, v, route, 1)
    tally(h, v, Tally.BAY_MATES_INFECTED, h.tick < v.people.followed_until[person])
    count_on_ward(h, person, route)
    schedule(v.timers, Timer.STAGE, person, v.people.infectious_tick[person])
    refresh(h, v, person)


@kernel
def plan_import(h: Hospital, v: Pathogen, person: int) -> bool:
    """For someone admitted for another reason, who was infected before. True if they have symptoms now."""
    people, key = v.people, key_of(h, v, person)
    _plan_course(h, v, person, _draw_course(h, v, person))
    silent, window = people.course[person] == Course.ASYMPTOMATIC, v.traits.import_window
    if v.traits.imports_within_course:
        window = (people.recovery_tick[person] if silent else people.onset_tick[person]) - h.tick
    _backdate(v, person, rounded(window * uniform(key, Draw.INFECTION_AGE, 0), key, Draw.INFECTION_AGE, 1))
    return people.onset_tick[person] <= h.tick < symptoms_end(v, person) and not silent


@kernel
def import_infection(h: Hospital, v: Pathogen, person: int) -> None:
    """Begin what `plan_import` drew, once the patient has a bed."""
    _begin(h, v, person, Route.PATIENT_FROM_COMMUNITY, NONE)
    advance(h, v, person)


@kernel
def import_case(h: Hospital, v: Pathogen, person: int, course: int) -> None:
    """Someone admitted for the infection. However long they have had symptoms, those still have to run."""
    people = v.people
    _plan_course(h, v, person, course)
    ill_for = rounded(v.traits.symptom_age, key_of(h, v, person), Draw.SYMPTOM_AGE, 0)
    _backdate(v, person, people.onset_tick[person] - h.tick + ill_for)
    people.recovery_tick[person] += ill_for
    _begin(h, v, person, Route.PATIENT_FROM_COMMUNITY, NONE)
    log_for(h, v, Event.INFECTIOUS, person, NONE)
    log_for(h, v, Event.ONSET, person, course)
    people.stage[person] = Stage.SYMPTOMATIC
    people.caught[person] = Caught.ADMITTED_FOR_IT
    schedule(v.timers, Timer.STAGE, person, people.recovery_tick[person])
    refresh(h, v, person)


@inlined
def advance_disease(h: Hospital, v: Pathogen) -> None:
    while any_due(v.timers, Timer.STAGE, h.tick):
        person = next_due(h, v, Timer.STAGE)
        if v.people.stage[person] == Stage.RECOVERED:
            v.people.stage[person] = Stage.SUSCEPTIBLE
            v.people.resistance[person] = drawn_resistance(h, v, person)
            log_for(h, v, Event.WANING, person, NONE)
            refresh(h, v, person)
        else:
            advance(h, v, person)


@kernel
def advance(h: Hospital, v: Pathogen, person: int) -> None:
    """Pass every stage that has ended, and set the timer for the end of the one reached."""
    people = v.people
    due = people.infectious_tick[person]
    if people.stage[person] == Stage.EXPOSED and due <= h.tick:
        silent = people.course[person] == Course.ASYMPTOMATIC
        people.stage[person] = Stage.ASYMPTOMATIC if silent else Stage.PRESYMPTOMATIC
        log_for(h, v, Event.INFECTIOUS, person, NONE)
    if people.stage[person] == Stage.PRESYMPTOMATIC:
        due = people.onset_tick[person]
        if due <= h.tick:
            people.stage[person] = Stage.SYMPTOMATIC
            log_for(h, v, Event.ONSET, person, people.course[person])
            act_on_symptoms(h, v, person)
    recovery = people.recovery_tick[person]
    if recovery <= h.tick:
        _recover(h, v, person)
        return
    last_stage = people.stage[person] >= Stage.SYMPTOMATIC
    schedule(v.timers, Timer.STAGE, person, recovery if last_stage else min(due, recovery))
    refresh(h, v, person)


@kernel
def end_infection_by(h: Hospital, v: Pathogen, person: int, tick: int) -> None:
    if is_infected(v, person) and tick < v.people.recovery_tick[person]:
        v.people.recovery_tick[person] = tick
        advance(h, v, person)


@kernel
def _recover(h: Hospital, v: Pathogen, person: int) -> None:
    staff = h.people.staff[person]
    v.infected[staff] -= staff or h.people.place[person] != NONE
    v.people.stage[person] = Stage.RECOVERED
    log_for(h, v, Event.RECOVERY, person, NONE)
    if v.traits.immunity_wanes:
        schedule(v.timers, Timer.STAGE, person, h.tick + _ticks(h, v, person, Spell.IMMUNITY, Draw.IMMUNITY))
    else:
        cancel(v.timers, Timer.STAGE, person)
    refresh(h, v, person)
