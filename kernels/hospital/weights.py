"""Infectiousness by place, with totals by bay, ward and team that every change keeps up to date."""

import numpy as np

from ..jit import inlined, kernel, lowest_bit
from .codes import NONE, Course, Stage, Strain
from .tables import Hospital, Pathogen

# Weights are whole multiples of 1 / GRAIN, so totals are exact and return to zero.
GRAIN = 2.0**20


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
    curve = v.traits.infectiousness
    return curve[min(h.tick - v.people.infected_tick[person], len(curve) - 1)]


@kernel
def weight_of(v: Pathogen, person: int) -> float:
    """The relative infectiousness of someone in an infectious stage, apart from its course over time."""
    people, traits = v.people, v.traits
    weight = people.shedding[person] * traits.vaccine_infectiousness[people.doses[person]]
    if people.strain[person] == Strain.VARIANT:
        weight *= traits.variant_infectiousness
    if people.course[person] == Course.ASYMPTOMATIC:
        weight *= traits.asymptomatic_infectiousness
    return int(weight * GRAIN + 0.5) / GRAIN


@kernel
def set_weight(h: Hospital, v: Pathogen, place: int, weight: float) -> None:
    places, layout = v.places, h.layout
    change = weight - places.weight[place]
    places.weight[place] = weight
    places.group_weight[layout.group[place]] += change
    node = place + 1
    while node < len(places.weight_tree):
        places.weight_tree[node] += change
        node += node & -node
    v.cells.weight[layout.cell[place]] += change
    bit = np.uint64(1) << np.uint64(place & 63)
    word = places.infectious[place >> 6]
    places.infectious[place >> 6] = word | bit if weight > 0 else word & ~bit


@inlined
def next_infectious(v: Pathogen, first: int, end: int) -> int:
    """The first place with weight from `first` up to `end`, or NONE."""
    while first < end:
        bits = v.places.infectious[first >> 6] >> np.uint64(first & 63)
        if bits != 0:
            first += lowest_bit(bits)
            return first if first < end else NONE
        first = (first | 63) + 1
    return NONE


@inlined
def weight_before(v: Pathogen, place: int) -> float:
    total = 0.0
    while place > 0:
        total += v.places.weight_tree[place]
        place -= place & -place
    return total


@kernel
def pick_by_weight(v: Pathogen, first: int, end: int, draw: float) -> int:
    """A place from first to end - 1, in proportion to its weight. Their total must be above zero."""
    tree = v.places.weight_tree
    start = weight_before(v, first)
    remaining = start + int(draw * (weight_before(v, end) - start) * GRAIN) / GRAIN
    place = 0
    step = len(tree) >> 1  # the tree's length is a power of two
    while step > 0:
        passed = tree[place + step] <= remaining
        remaining -= tree[place + step] if passed else 0.0
        place += step if passed else 0
        step >>= 1
    return place
