"""What an arrival who comes for another reason brings with them, and whether they are tested."""

from ..jit import inlined
from ..random import chance
from .codes import NONE, Assay, Cohort, Draw, Event, Tally
from .fetching import fetch_rows
from .progression import import_infection, plan_import
from .recording import log, tally
from .rooms import join_queue
from .tables import Hospital, Pathogen, key_of, panel_key
from .testing import arrival_test, is_swabbed_on_arrival, swab


@inlined
def _is_imported(h: Hospital, v: Pathogen, person: int) -> bool:
    return chance(v.traits.imported_prob[h.day], key_of(h, v, person), Draw.IMPORTED, 0)


@inlined
def _looks_ill(h: Hospital, v: Pathogen, person: int) -> bool:
    return chance(v.traits.lookalike_prob, panel_key(h, v, person), Draw.LOOKALIKE, 0)


@inlined
def needs_triage(h: Hospital, v: Pathogen, person: int) -> bool:
    """False for most, who bring nothing, look well and have no test."""
    tested = v.traits.admission_test_prob[0] > 0.0 and is_swabbed_on_arrival(h, v, person, False)
    return _is_imported(h, v, person) | _looks_ill(h, v, person) | tested


@inlined
def triage(h: Hospital, person: int) -> None:
    """Draw what an arrival brings, and who is tested."""
    ill_panels = 0
    for v in h.pathogens:
        fetch_rows(h, v, person)
        v.arrives_infected, ill = _is_imported(h, v, person), _looks_ill(h, v, person)
        if v.arrives_infected:
            ill |= plan_import(h, v, person)
        ill_panels |= ill << v.traits.panel
    for v in h.pathogens:
        symptoms = ill_panels >> v.traits.panel & 1 == 1
        v.arrival_test = arrival_test(h, v, person, symptoms)
        if symptoms & (v.arrival_test == Assay.PCR):
            v.people.belief[person] = h.people.cohort[person] = Cohort.SUSPECTED


@inlined
def follow_triage(h: Hospital, person: int) -> None:
    for v in h.pathogens:
        if v.arrives_infected:
            tally(h, v, Tally.INFECTED_ON_ADMISSION, 1)
            import_infection(h, v, person)
    if h.people.cohort[person] == Cohort.SUSPECTED:
        log(h, Event.COHORT, person, Cohort.SUSPECTED)
        join_queue(h, person)
    for v in h.pathogens:
        if v.arrival_test != NONE and not v.people.awaits_result[person]:
            swab(h, v, person, v.arrival_test)
