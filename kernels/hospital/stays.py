"""How long patients stay, and what an infection adds to that."""

from ..jit import inlined, kernel
from ..random import derive, quantile
from .codes import Caught, Course, Draw, Due, Sampled, Spell, Tally
from .recording import tally
from .tables import Hospital, Pathogen, key_of
from .timers import schedule

_MOST_COUNTED = 1 << 20  # ticks of one stay, so that a day's total fits its column


@inlined
def discharge_at(h: Hospital, person: int, tick: int) -> None:
    h.people.discharge_tick[person] = tick
    schedule(h.timers, Due.DISCHARGE, person, tick)


@inlined
def draw_other_stay(h: Hospital, person: int) -> None:
    people = h.people
    stay = Sampled.ICU_STAY.value if people.needs_icu[person] else Sampled.OTHER_STAY.value
    factor = h.rules.stay_factor[2 * stay + people.female[person], people.age[person]]
    ticks = quantile(h.rules.quantiles[stay], factor, derive(people.key[person], Draw.STAY, 0))
    people.discharge_tick[person] = h.tick + ticks


@kernel
def draw_case_stay(h: Hospital, v: Pathogen, person: int) -> None:
    stay = Spell.SEVERE_STAY.value if v.people.course[person] == Course.SEVERE else Spell.CASE_STAY.value
    factor = v.traits.stay_factor[2 * stay + h.people.female[person], h.people.age[person]]
    ticks = quantile(v.traits.quantiles[stay], factor, derive(key_of(h, v, person), Draw.STAY, 1))
    discharge_at(h, person, h.tick + ticks)


@inlined
def count_extra_stay(h: Hospital, v: Pathogen, person: int, planned: int) -> None:
    """The difference that an infection caught here makes to the discharge that was `planned`."""
    if v.people.caught[person] == Caught.HERE:
        extra = h.people.discharge_tick[person] - planned
        tally(h, v, Tally.EXTRA_BED_TICKS, min(max(extra, -_MOST_COUNTED), _MOST_COUNTED))


@kernel
def prolong_stay(h: Hospital, v: Pathogen, person: int) -> None:
    """At the onset of symptoms. Only the published models draw the stay anew, which can shorten it."""
    planned = h.people.discharge_tick[person]
    if v.people.course[person] >= v.traits.new_stay_from_course:
        draw_case_stay(h, v, person)
    if v.people.caught[person] == Caught.HERE:
        bits = derive(key_of(h, v, person), Draw.EXTRA_STAY, v.people.infections[person])
        extra = min(quantile(v.traits.quantiles[Spell.EXTRA_STAY], 1.0, bits), _MOST_COUNTED)
        if extra > 0:
            discharge_at(h, person, h.people.discharge_tick[person] + extra)
    count_extra_stay(h, v, person, planned)
