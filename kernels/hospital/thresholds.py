"""Who resists a hazard, and for how long.

Each susceptible person holds an Exp(1) resistance. Their place's threshold is its cell's total hazard at the
moment when they will have used it up. Passing it is a contact that would infect someone with no immunity;
only then is their own immunity worked out. If they are spared they draw again, since the exponential has no
memory.
"""

import math

from ..jit import inlined, kernel
from ..random import chance, derive, exponential, quantile, uniform
from .codes import Draw, Spell, Stage
from .tables import Hospital, Pathogen, key_of, touch
from .vaccination import doses_in_effect


@inlined
def least_resistance(h: Hospital, v: Pathogen, person: int) -> float:
    """A lower bound on their first resistance. Few get that far, and it saves the rest a logarithm."""
    return uniform(key_of(h, v, person), Draw.RESISTANCE, 0)


@inlined
def _count_encounter(h: Hospital, v: Pathogen, person: int) -> None:
    touch(h, v, person)
    v.people.encounters[person] += 1


@inlined
def drawn_resistance(h: Hospital, v: Pathogen, person: int) -> float:
    """For the time after their latest encounter."""
    return exponential(key_of(h, v, person), Draw.RESISTANCE, v.people.encounters[person])


@inlined
def next_resistance(h: Hospital, v: Pathogen, person: int) -> float:
    """For the time after a threshold has been passed."""
    _count_encounter(h, v, person)
    return drawn_resistance(h, v, person)


@inlined
def is_at_risk(v: Pathogen, place: int) -> bool:
    return v.places.threshold[place] < math.inf


@inlined
def set_threshold(h: Hospital, v: Pathogen, place: int, threshold: float) -> None:
    cell = h.places.cell[place]
    v.places.threshold[place] = threshold
    v.cells.lowest[cell] = min(v.cells.lowest[cell], threshold)


@inlined
def put_at_risk(h: Hospital, v: Pathogen, person: int, place: int) -> None:
    set_threshold(h, v, place, v.cells.met[h.places.cell[place]] + v.people.resistance[person])


@inlined
def take_from_risk(h: Hospital, v: Pathogen, person: int, place: int) -> None:
    """They keep what is left of their resistance."""
    if is_at_risk(v, place):
        v.people.resistance[person] = v.places.threshold[place] - v.cells.met[h.places.cell[place]]
        v.places.threshold[place] = math.inf


@inlined
def spend_resistance(h: Hospital, v: Pathogen, person: int) -> None:
    """On infection. Their next is drawn only if their immunity wanes."""
    v.places.threshold[h.people.place[person]] = math.inf
    _count_encounter(h, v, person)


@inlined
def is_immune(h: Hospital, v: Pathogen, person: int) -> bool:
    """After an infection, or from the start."""
    if v.people.infections[person] > 0:
        return v.people.stage[person] == Stage.RECOVERED
    return chance(v.traits.immune_prob, key_of(h, v, person), Draw.IMMUNE, 0)


@kernel
def susceptibility(h: Hospital, v: Pathogen, person: int) -> float:
    """What earlier infections, vaccines and prophylaxis leave of the risk to someone who is not infected."""
    people, traits = v.people, v.traits
    if is_immune(h, v, person):
        return 0.0
    exposures = people.infections[person]
    if traits.immunity_builds:
        bits = derive(key_of(h, v, person), Draw.PRIOR_EXPOSURES, 0)
        exposures += quantile(traits.quantiles[Spell.PRIOR_EXPOSURES], 1.0, bits)
    left = traits.susceptibility_after[min(exposures, len(traits.susceptibility_after) - 1)]
    left *= traits.vaccine_susceptibility[h.people.staff[person], doses_in_effect(h, v, person, h.tick)]
    return left * traits.prophylaxis_susceptibility if people.treated[person] else left


@inlined
def has_passed(h: Hospital, v: Pathogen, place: int) -> bool:
    """When the lower bound on a first resistance is passed, the true one takes its place."""
    person, met = h.places.occupant[place], v.cells.met[h.places.cell[place]]
    if v.places.threshold[place] < met and v.people.encounters[person] == 0:
        touch(h, v, person)
        v.people.encounters[person] = 1
        least = least_resistance(h, v, person)
        v.places.threshold[place] += -math.log1p(-least) - least
    return v.places.threshold[place] < met


@kernel
def is_struck(h: Hospital, v: Pathogen, place: int) -> bool:
    """Whether the occupant has passed a threshold in a contact that their immunity does not stop."""
    if not has_passed(h, v, place):
        return False
    person, met = h.places.occupant[place], v.cells.met[h.places.cell[place]]
    left, threshold = susceptibility(h, v, person), v.places.threshold
    while threshold[place] < met:
        if chance(left, key_of(h, v, person), Draw.RESISTED, v.people.encounters[person]):
            return True
        threshold[place] = (threshold[place] if left > 0.0 else met) + next_resistance(h, v, person)
    return False
