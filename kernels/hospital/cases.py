"""What the hospital believes of a patient, and what it does about a case."""

from ..jit import apart, inlined, kernel
from ..random import LONGEST
from .beds import change_cohort
from .closures import add_case_to_bay
from .codes import NONE, Cohort, Course, Event, Stage, Tally, Timer
from .onset import mark_case_patient
from .outbreaks import add_to_cluster, has_cluster
from .prophylaxis import treat_bay
from .recording import tally, write_event
from .rooms import join_queue
from .surfaces import clean_bay
from .tables import Hospital, Pathogen, is_single
from .timers import any_due, schedule, take_due
from .weights import symptoms_end

NHS_ONSET_DAY = 8  # of the stay; as in NHS England's returns, the day of admission is day 1


@inlined
def gravest_belief(h: Hospital, person: int) -> int:
    cohort = 0
    for v in h.pathogens:
        cohort = max(cohort, v.people.belief[person])
    return cohort


@kernel
def believe(h: Hospital, v: Pathogen, person: int, belief: int, needs_icu: bool) -> None:
    v.people.belief[person] = belief
    change_cohort(h, person, gravest_belief(h, person), needs_icu)
    join_queue(h, person)


@inlined
def _day_of_stay(h: Hospital, person: int, tick: int) -> int:
    return 1 + tick // h.rules.ticks_per_day - h.people.arrived_tick[person] // h.rules.ticks_per_day


@kernel
def count_case(h: Hospital, v: Pathogen, person: int, found_tick: int) -> None:
    day = _day_of_stay(h, person, found_tick)
    mark_case_patient(v, person)
    v.positive_patients += 1
    tally(h, v, Tally.NEW_CASES, 1)
    tally(h, v, Tally.HOSPITAL_ONSET, day >= v.traits.onset_day)
    tally(h, v, Tally.HOSPITAL_ONSET_8PLUS, day >= NHS_ONSET_DAY)
    if v.traits.case_ticks < LONGEST:
        schedule(v.timers, Timer.RELEASE, person, found_tick + v.traits.case_ticks)


@kernel
def _has_lain_among_others(h: Hospital, person: int) -> bool:
    """Whether an arrival has been beside patients who are not suspected."""
    bay, others = h.places.cell[h.people.place[person]], False
    if h.people.arrived_tick[person] == h.tick:
        return False
    for other in range(h.layout.cell_start[bay], h.layout.cell_start[bay + 1]):
        mate = h.places.occupant[other]
        others |= (mate != NONE) & (mate != person) & (h.people.cohort[max(mate, 0)] == Cohort.GENERAL)
    return others


@kernel
def report_case(h: Hospital, v: Pathogen, person: int, found_tick: int, found_bed: int) -> None:
    """The ward acts on the bay in which a case was found, whether or not they are still in it."""
    v.people.reported[person] = True
    on_arrival = found_bed == NONE
    bed = h.people.place[person] if on_arrival else found_bed
    ward = h.places.ward[bed]
    hospital_onset = _day_of_stay(h, person, found_tick) >= v.traits.onset_day
    if h.log.enabled:
        write_event(h, v.number, Event.CASE, person, bed, hospital_onset, NONE)
    clusters = hospital_onset or (not on_arrival and has_cluster(v, ward, found_tick))
    treats = v.traits.prophylaxis_prob[ward] > 0.0 and h.tick - found_tick <= v.traits.prophylaxis_within
    if not (clusters or v.traits.closes or treats):
        return
    if on_arrival and not _has_lain_among_others(h, person):
        return
    if clusters:
        add_to_cluster(h, v, ward, found_tick)
    if v.traits.closes:
        add_case_to_bay(h, v, bed, found_tick)
    if treats and not is_single(h, h.places.cell[bed]):
        treat_bay(h, v, bed)


@kernel
def confirm(h: Hospital, v: Pathogen, person: int, found_tick: int, found_bed: int) -> None:
    people = v.people
    if people.belief[person] != Cohort.POSITIVE:
        count_case(h, v, person, found_tick)
        if not people.reported[person]:
            report_case(h, v, person, found_tick, found_bed)
    severe = people.had_symptoms[person] and people.course[person] == Course.SEVERE
    believe(h, v, person, Cohort.POSITIVE, h.people.needs_icu[person] or severe)


@inlined
def clean_after(h: Hospital, v: Pathogen, person: int) -> None:
    """A single room, when a case of something that survives on surfaces has done with it."""
    bay = h.places.cell[h.people.place[person]]
    if v.traits.surface_rate > 0.0 and is_single(h, bay):
        clean_bay(h, bay)


@apart
def _release(h: Hospital, v: Pathogen, person: int) -> None:
    people = v.people
    has_been_ill = people.had_symptoms[person] and people.course[person] != Course.ASYMPTOMATIC
    if has_been_ill and people.stage[person] >= Stage.SYMPTOMATIC:
        due = symptoms_end(v, person) + v.traits.case_tail
        if due > h.tick:
            schedule(v.timers, Timer.RELEASE, person, due)
            return
    v.positive_patients -= 1
    people.known_case[person], people.reported[person] = True, False
    clean_after(h, v, person)
    believe(h, v, person, Cohort.GENERAL, h.people.needs_icu[person])


@inlined
def release_cases(h: Hospital, v: Pathogen) -> None:
    while any_due(v.timers, Timer.RELEASE, h.tick):
        _release(h, v, take_due(v.timers, Timer.RELEASE, h.tick))
