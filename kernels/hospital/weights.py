"""Infectiousness by place, with totals by bay, ward and team that every change keeps up to date."""

import numpy as np

from ..bits import next_bit, set_bit
from ..jit import inlined, kernel
from ..rows import prefetch
from ..structs import Column
from .codes import Course, Stage, Strain
from .tables import Hospital, Pathogen, group_of
from .vaccination import doses_in_effect

# Weights are whole multiples of 1 / GRAIN, so totals are exact and return to zero.
GRAIN = 2.0**20
BLOCK = 16  # groups that have a total of their own, so that a search need not visit each


@inlined
def is_infectious(v: Pathogen, person: int) -> bool:
    return Stage.PRESYMPTOMATIC <= v.people.stage[person] <= Stage.ASYMPTOMATIC


@inlined
def is_infected(v: Pathogen, person: int) -> bool:
    return Stage.EXPOSED <= v.people.stage[person] <= Stage.ASYMPTOMATIC


@inlined
def symptoms_end(v: Pathogen, person: int) -> int:
    return v.people.recovery_tick[person] - v.traits.silent_tail


@inlined
def has_symptoms(h: Hospital, v: Pathogen, person: int) -> bool:
    return v.people.stage[person] == Stage.SYMPTOMATIC and h.tick < symptoms_end(v, person)


@inlined
def is_carrier(h: Hospital, v: Pathogen, person: int, assay: int) -> bool:
    """Whether a test has anything to find. Staff are not sent home again for the traces of a known case."""
    people = v.people
    if is_infected(v, person) or people.infections[person] == 0:
        return is_infectious(v, person)
    lingers = h.tick < people.recovery_tick[person] + v.traits.lingering_ticks[assay]
    return lingers and not people.known_case[person]


@inlined
def infectiousness_now(h: Hospital, v: Pathogen, person: int) -> float:
    """The part that changes with time, and so is not in their weight."""
    curve, factor = v.traits.infectiousness, v.traits.vaccine_infectiousness
    vaccinated = factor != 1.0 and doses_in_effect(h, v, person, h.tick) > 0
    now = curve[min(h.tick - v.people.infected_tick[person], len(curve) - 1)]
    return now * factor if vaccinated else now


@inlined
def weight_of(v: Pathogen, person: int) -> float:
    """The relative infectiousness of someone in an infectious stage, apart from its course over time."""
    people, traits = v.people, v.traits
    weight = float(people.shedding[person])
    if people.strain[person] == Strain.VARIANT:
        weight *= traits.variant_infectiousness
    if people.course[person] == Course.ASYMPTOMATIC:
        weight *= traits.asymptomatic_infectiousness
    return int(weight * GRAIN + 0.5) / GRAIN


@kernel
def set_weight(h: Hospital, v: Pathogen, place: int, weight: float) -> None:
    places, layout = v.places, h.layout
    change, group = weight - places.weight[place], group_of(h, place)
    places.weight[place] = weight
    places.group_weight[group] += change
    places.side_weight[layout.side[group]] += change
    places.block_weight[group // BLOCK] += change
    v.cells.weight[h.places.cell[place]] += change
    set_bit(places.infectious, place, weight > 0.0)


@inlined
def next_infectious(v: Pathogen, first: int, end: int) -> int:
    """The first place with weight from `first` on; or `end` if there is none before that."""
    return next_bit(v.places.infectious, first, end)


@inlined
def _part_of(total: float, draw: float) -> float:
    return int(draw * total * GRAIN) / GRAIN


@kernel
def _place_at(h: Hospital, v: Pathogen, first: int, remaining: float) -> int:
    """The place at which the weights from `first` on add up to more than `remaining`."""
    place = next_infectious(v, first, len(v.places.weight))
    prefetch(h.places.occupant, place)
    while v.places.weight[place] <= remaining:
        remaining -= v.places.weight[place]
        place = next_infectious(v, place + 1, len(v.places.weight))
    return place


@inlined
def pick_in_cell(h: Hospital, v: Pathogen, cell: int, draw: float) -> int:
    """A place, in proportion to its weight. Their total must be above zero."""
    return _place_at(h, v, h.layout.cell_start[cell], _part_of(v.cells.weight[cell], draw))


@inlined
def _passed(weights: Column[np.float64], row: int, remaining: float) -> tuple[int, float]:
    """The row at which the weights from here add up to more than `remaining`, and what is left before it.

    Totals are exact, so there is such a row if `remaining` is below theirs.
    """
    while weights[row] <= remaining:
        remaining -= weights[row]
        row += 1
    return row, remaining


@kernel
def pick_in_groups(h: Hospital, v: Pathogen, first: int, end: int, draw: float) -> int:
    """The same in the groups from first to end - 1, which are one group or whole sides."""
    if end == first + 1:
        return _place_at(h, v, h.layout.group_start[first], _part_of(v.places.group_weight[first], draw))
    total = 0.0
    for side in range(h.layout.side[first], h.layout.side[end - 1] + 1):
        total += v.places.side_weight[side]
    groups, blocks = v.places.group_weight, v.places.block_weight
    remaining = _part_of(total, draw)
    for group in range(first // BLOCK * BLOCK, first):
        remaining += groups[group]
    block, remaining = _passed(blocks, first // BLOCK, remaining)
    group, remaining = _passed(groups, block * BLOCK, remaining)
    return _place_at(h, v, h.layout.group_start[group], remaining)
