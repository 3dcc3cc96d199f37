"""People entering and leaving the simulation and its places."""

from ..bits import set_bit
from ..jit import inlined, kernel, seldom
from ..random import Key, chance, derive, quantile
from ..rows import clear_row
from .codes import DUES, NONE, TIMERS, Cohort, Draw, Isolation, Sampled, Screen, Stage
from .tables import Hospital, Pathogen, group_of, is_touched
from .thresholds import is_at_risk, least_resistance, put_at_risk, take_from_risk
from .timers import cancel_all
from .weights import is_carrier, is_infectious, set_weight, weight_of

BATCH = 64  # the most people who are handled together


@inlined
def has_spare_rows(h: Hospital, rows: int) -> bool:
    if h.people.spares + len(h.people.id) - h.people.rows_used < rows:
        h.out_of_rows = True
    return not h.out_of_rows


@seldom
def _new_row(h: Hospital) -> int:
    """Its rows and timers may still be those of an earlier replicate."""
    person = h.people.rows_used
    h.people.rows_used += 1
    clear_row(h.people.key, person)
    h.people.id[person] = h.people.traced_test_tick[person] = NONE
    h.people.traced_until[person] = h.people.last_trace[person] = h.people.index_tick[person] = 0
    cancel_all(h.timers, DUES, person)
    for v in h.pathogens:
        clear_row(v.people.stage, person)
        cancel_all(v.timers, TIMERS, person)
    return person


@inlined
def take_row(h: Hospital, key: Key, staff: bool) -> int:
    """For someone uninfected, with no place. The caller has checked `has_spare_rows`."""
    people = h.people
    if people.spares > 0:
        people.spares -= 1
        person = people.spare_rows[people.spares]
    else:
        person = _new_row(h)
    people.key[person] = key
    people.staff[person] = staff
    people.place[person] = NONE
    people.arrived_tick[person] = h.tick
    people.vaccinated_by[person] = len(h.daily) - 1 if staff else h.day
    return person


@inlined
def draw_age_and_sex(h: Hospital, person: int) -> None:
    key = h.people.key[person]
    h.people.age[person] = quantile(h.rules.quantiles[Sampled.AGE], 1.0, derive(key, Draw.AGE, 0))
    h.people.female[person] = chance(h.rules.female_prob, key, Draw.SEX, 0)


@inlined
def give_id(h: Hospital, person: int) -> None:
    h.people.id[person] = h.people.ids_used
    h.people.ids_used += 1


@inlined
def introduce(h: Hospital, person: int) -> None:
    give_id(h, person)
    for v in h.pathogens:
        v.people.resistance[person] = least_resistance(h, v, person)


@inlined
def _blank_row(v: Pathogen, person: int) -> None:
    cancel_all(v.timers, TIMERS, person)
    people = v.people
    people.stage[person] = Stage.SUSCEPTIBLE
    people.infections[person] = people.encounters[person] = people.followed_until[person] = 0
    people.treated[person] = people.known_case[person] = people.reported[person] = False
    people.had_symptoms[person] = people.case_patient[person] = people.awaits_result[person] = False
    people.unvaccinated[person] = False
    people.belief[person] = Cohort.GENERAL
    people.isolation[person] = Isolation.NOT_ISOLATING


@inlined
def give_back_row(h: Hospital, person: int) -> None:
    """Of someone who has no place, no timer and only blank rows."""
    h.people.id[person] = NONE
    h.people.spare_rows[h.people.spares] = person
    h.people.spares += 1


@kernel
def forget(h: Hospital, person: int) -> None:
    """Someone who has no place and will not come again."""
    cancel_all(h.timers, DUES, person)
    for v in h.pathogens:
        if (h.people.touched[person] | h.people.in_hand[person]) >> v.number & 1:
            _blank_row(v, person)
    h.people.touched[person] = h.people.in_hand[person] = h.people.traced_until[person] = 0
    h.people.cohort[person] = Cohort.GENERAL
    give_back_row(h, person)


@inlined
def set_screen(v: Pathogen, post: int, state: int) -> None:
    screens = v.screens
    turn, before = screens.turn[post], screens.state[post]
    if state == before:
        return
    screens.state[post] = state
    screens.tested[turn] += int(state != Screen.UNTESTED) - int(before != Screen.UNTESTED)
    set_bit(screens.carriers, screens.position[post], state == Screen.CARRIER)


@inlined
def _note_screen(h: Hospital, v: Pathogen, person: int, place: int) -> None:
    if v.traits.screening_interval > 0 and place >= h.layout.beds:
        tested = (
            h.people.absences[person] == 0 and h.people.compliance[person] <= v.traits.screening_compliance
        )
        carrier = is_touched(h, v, person) and is_carrier(h, v, person, v.traits.screening_assay)
        set_screen(v, place, tested * (Screen.CLEAR + carrier))


@kernel
def refresh(h: Hospital, v: Pathogen, person: int) -> None:
    """Bring the person's place up to date with their state. Staff in isolation meet nobody."""
    place = h.people.place[person]
    if place == NONE:
        return
    mixing = h.people.absences[person] == 0
    if not (mixing and v.people.stage[person] == Stage.SUSCEPTIBLE):
        take_from_risk(h, v, person, place)
    elif not is_at_risk(v, place):
        put_at_risk(h, v, person, place)
    weight = weight_of(v, person) if mixing and is_infectious(v, person) else 0.0
    if weight != v.places.weight[place]:
        set_weight(h, v, place, weight)
    _note_screen(h, v, person, place)


@kernel
def refresh_all(h: Hospital, person: int) -> None:
    for v in h.pathogens:
        refresh(h, v, person)


@inlined
def count_present(h: Hospital, place: int, change: int) -> None:
    if place < h.layout.beds:
        h.places.group_present[h.places.ward[place]] += change
    else:
        h.places.group_present[group_of(h, place)] += change
        h.places.side_present[h.layout.side[group_of(h, place)]] += change


@inlined
def enter(h: Hospital, person: int, place: int) -> None:
    h.people.place[person], h.places.occupant[place] = place, person
    count_present(h, place, 1)
    for v in h.pathogens:
        if is_touched(h, v, person):
            refresh(h, v, person)
        else:
            put_at_risk(h, v, person, place)
            _note_screen(h, v, person, place)


@inlined
def leave(h: Hospital, person: int) -> None:
    place = h.people.place[person]
    h.people.place[person] = h.places.occupant[place] = NONE
    count_present(h, place, -1)
    for v in h.pathogens:
        take_from_risk(h, v, person, place)
        if is_touched(h, v, person) and v.places.weight[place] != 0.0:
            set_weight(h, v, place, 0.0)


@inlined
def set_precautions(h: Hospital, person: int, taken: bool) -> None:
    if taken != h.people.precautions[person]:
        h.people.precautions[person] = taken
        h.taking_precautions += 1 if taken else -1
