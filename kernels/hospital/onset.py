"""What the onset of symptoms sets in motion."""

from ..jit import inlined, kernel
from ..random import LONGEST, chance, rounded, uniform, waiting_ticks
from .codes import NONE, Draw, Isolation, Timer
from .outbreaks import has_outbreak
from .retests import plan_retests_anew, plan_symptom_test
from .stays import prolong_stay
from .tables import Hospital, Pathogen, key_of
from .timers import schedule, schedule_by
from .weights import symptoms_end


@kernel
def act_on_symptoms(h: Hospital, v: Pathogen, person: int) -> None:
    if h.people.staff[person]:
        plan_self_isolation(h, v, person)
    elif h.people.place[person] == NONE:
        occurrence = v.people.infections[person]
        if chance(v.traits.readmission_prob, key_of(h, v, person), Draw.READMISSION, occurrence):
            schedule(v.timers, Timer.READMISSION, person, h.tick)
    else:
        v.people.had_symptoms[person] = True
        mark_case_patient(v, person)
        prolong_stay(h, v, person)
        plan_retests_anew(h, person)
        plan_symptom_test(h, v, person)
        if h.people.arrived_tick[person] < h.tick and _is_noticed(h, v, person):
            schedule_by(v.timers, Timer.SWAB, person, h.tick)


@inlined
def _is_noticed(h: Hospital, v: Pathogen, person: int) -> bool:
    alert = has_outbreak(h, v, h.places.ward[h.people.place[person]])
    occurrence = v.people.infections[person]
    return chance(v.traits.new_symptoms_prob[alert], key_of(h, v, person), Draw.NEW_SYMPTOMS, occurrence)


@inlined
def _usual_leave(h: Hospital, v: Pathogen, person: int) -> int:
    """The chance accrues over the whole infectious spell, but nobody goes home before symptoms."""
    people, key, occurrence = v.people, key_of(h, v, person), v.people.infections[person]
    wait = waiting_ticks(v.traits.self_isolation_hazard, key, Draw.SELF_ISOLATION, occurrence)
    delay = rounded(v.traits.goes_off_after, key, Draw.SICK_LEAVE, 3 * occurrence)
    too_late = wait >= max(people.recovery_tick[person] - people.infectious_tick[person], 1)
    if too_late or (delay > 0 and people.onset_tick[person] + delay >= symptoms_end(v, person)):
        return LONGEST
    return max(people.infectious_tick[person] + wait, people.onset_tick[person] + delay)


@inlined
def _prompt_leave(h: Hospital, v: Pathogen, person: int) -> int:
    key, occurrence = key_of(h, v, person), v.people.infections[person]
    ticks = v.traits.sick_leave_within * uniform(key, Draw.SICK_LEAVE, 3 * occurrence + 1)
    return v.people.onset_tick[person] + rounded(ticks, key, Draw.SICK_LEAVE, 3 * occurrence + 2)


@kernel
def plan_self_isolation(h: Hospital, v: Pathogen, person: int) -> None:
    """Sick leave takes the most willing first, so it never keeps at work someone who would have gone."""
    people = v.people
    reluctance = uniform(key_of(h, v, person), Draw.GOES_OFF, people.infections[person])
    due = _usual_leave(h, v, person) if reluctance < v.traits.goes_off_prob else LONGEST
    if reluctance < v.traits.sick_leave_prob:
        due = min(due, _prompt_leave(h, v, person))
    at_work = people.isolation[person] == Isolation.NOT_ISOLATING
    if due < LONGEST and at_work and not people.self_isolated[person]:
        schedule(v.timers, Timer.ISOLATION, person, max(due, h.tick))


@inlined
def mark_case_patient(v: Pathogen, person: int) -> None:
    if not v.people.case_patient[person]:
        v.people.case_patient[person] = True
        v.case_patients += 1
