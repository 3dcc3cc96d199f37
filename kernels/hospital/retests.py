"""When a patient is next swabbed.

No timer is set for a swab that would fall after their discharge. Each occasion has its own draw, so planning
again, as when a stay is prolonged, finds the same swabs.
"""

from ..jit import inlined, kernel
from ..random import chance, waiting_ticks
from .codes import Cohort, Draw, Due, Stage, Timer
from .tables import Hospital, Pathogen, key_of, panel_key
from .timers import cancel, schedule, schedule_by
from .weights import symptoms_end


@inlined
def may_be_swabbed(v: Pathogen, person: int) -> bool:
    people = v.people
    settled = people.belief[person] == Cohort.POSITIVE or people.known_case[person]
    return not (people.awaits_result[person] or settled)


@kernel
def _plan_swab(h: Hospital, v: Pathogen, person: int, due: int) -> None:
    h.people.in_hand[person] |= 1 << v.number
    schedule_by(v.timers, Timer.SWAB, person, due)


@inlined
def _leaving_tick(h: Hospital, person: int) -> int:
    return max(h.people.discharge_tick[person], h.timers.next_tick[Due.DISCHARGE])


@inlined
def _plan_the_retest(h: Hospital, v: Pathogen, person: int) -> None:
    traits, first = v.traits, h.people.arrived_tick[person] + v.traits.retest_from
    if first < _leaving_tick(h, person):
        wait = waiting_ticks(traits.retest_hazard, panel_key(h, v, person), Draw.RETEST, 0)
        in_stay = v.timers.next_tick[Timer.SWAB] <= first + wait < _leaving_tick(h, person)
        if wait < traits.retest_window and in_stay:
            _plan_swab(h, v, person, first + wait)


@inlined
def _plan_routine_swab(h: Hospital, v: Pathogen, person: int) -> None:
    traits, due = v.traits, h.people.arrived_tick[person] + v.traits.repeat_from
    earliest = max(v.timers.next_tick[Timer.SWAB], traits.repeat_start)
    end = min(_leaving_tick(h, person), len(h.daily) * h.rules.ticks_per_day)
    if due < earliest < end:
        due = earliest + (due - earliest) % traits.repeat_interval
    while earliest <= due < end:
        if chance(traits.repeat_prob, panel_key(h, v, person), Draw.REPEAT_SWAB, due):
            _plan_swab(h, v, person, due)
            return
        due += traits.repeat_interval


@inlined
def has_retests(v: Pathogen) -> bool:
    return v.traits.retest_hazard > 0.0 or v.traits.repeat_interval > 0


@inlined
def plan_retests(h: Hospital, v: Pathogen, person: int) -> None:
    """The next swab that is due whatever the symptoms."""
    if v.traits.retest_hazard > 0.0:
        _plan_the_retest(h, v, person)
    if v.traits.repeat_interval > 0:
        _plan_routine_swab(h, v, person)


@kernel
def _plan_retests(h: Hospital, v: Pathogen, person: int) -> None:
    plan_retests(h, v, person)


@inlined
def plan_retests_anew(h: Hospital, person: int) -> None:
    """For every pathogen, once a stay is set or prolonged. A result that is awaited will do its own."""
    for v in h.pathogens:
        if has_retests(v) and may_be_swabbed(v, person):
            _plan_retests(h, v, person)


@kernel
def plan_symptom_test(h: Hospital, v: Pathogen, person: int) -> None:
    """The next swab of a patient with symptoms, unless they end first."""
    if v.traits.symptoms_confirm:
        schedule(v.timers, Timer.SWAB, person, h.tick + -h.tick % h.rules.transfer_interval)
        return
    due = h.tick + waiting_ticks(
        v.traits.symptom_test_hazard, key_of(h, v, person), Draw.SYMPTOM_TEST, h.tick
    )
    if due < symptoms_end(v, person):
        schedule_by(v.timers, Timer.SWAB, person, due)


@kernel
def replan_swabs(h: Hospital, v: Pathogen, person: int) -> None:
    cancel(v.timers, Timer.SWAB, person)
    if v.people.stage[person] == Stage.SYMPTOMATIC:
        plan_symptom_test(h, v, person)
    plan_retests(h, v, person)
