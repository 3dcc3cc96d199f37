"""The state of one replicate.

A *place* is a bed or a staff post. Beds come first, by ward and bay; then posts, by team. A team is the
staff of one shift, ward-based or roaming, with one home ward. A *cell* is a bay or a team, whose places
share a hazard; a *group* is a ward or a team. Each is one run of places. What exposure needs is stored by
place, and the rest by person.
"""

import numpy as np

from ..jit import inlined
from ..structs import Column, Grid, Struct
from .rules import Rules


class Layout(Struct, read_only=True):
    beds: int
    bays: int
    wards: int
    ward: Column[np.int32]  # by place; a roaming post's is its home ward
    group: Column[np.int32]  # by place: its ward if a bed, else wards + its team
    group_start: Column[np.int32]  # first place of each group, and one past the last
    cell: Column[np.int32]  # by place: its bay if a bed, else bays + its team
    cell_start: Column[np.int32]
    fixed_pool: Column[np.int8]  # by ward: the Pool of its kind
    first_doctor: Column[np.int32]  # by group; a team's doctors follow its nurses


class People(Struct):
    """A row is reused once its person has left for good."""

    key: Column[np.uint64]
    id: Column[np.int32]  # unique in the replicate; NONE in a spare row
    place: Column[np.int32]
    staff: Column[np.bool_]
    age: Column[np.int8]
    female: Column[np.bool_]
    stage: Column[np.int8]
    course: Column[np.int8]
    strain: Column[np.int8]
    infections: Column[np.int32]
    prior_exposures: Column[np.int8]
    doses: Column[np.int8]  # in effect
    resistance: Column[np.float32]  # as it was when their place's threshold was last set
    infected_tick: Column[np.int32]
    infectious_tick: Column[np.int32]
    onset_tick: Column[np.int32]
    recovery_tick: Column[np.int32]
    dose_tick: Column[np.int32]
    arrived_tick: Column[np.int32]
    cohort: Column[np.int8]
    needs_icu: Column[np.bool_]
    had_symptoms: Column[np.bool_]  # in this stay
    covid_patient: Column[np.bool_]  # symptoms or a positive result in this stay
    swab_tick: Column[np.int32]  # NONE unless a result is awaited
    swab_positive: Column[np.bool_]
    isolation: Column[np.int8]
    known_case: Column[np.bool_]  # has been sent home for their latest infection
    self_isolated: Column[np.bool_]  # and that for its symptoms
    post: Column[np.int32]  # from which they went into isolation
    compliance: Column[np.float32]  # takes part in screening if below the scenario's compliance
    traced_until: Column[np.int32]  # the tick of their test as a contact
    traced_test_tick: Column[np.int32]
    precautions: Column[np.bool_]  # takes them now, as a contact
    last_trace: Column[np.int32]  # the number of the last trace that named them
    index_tick: Column[np.int32]  # when they were last an index case
    index_cases: Column[np.int32]  # a stack of those whose contacts are still to be traced
    index_count: int
    traces: int
    spare_rows: Column[np.int32]
    spares: int
    rows_used: int
    ids_used: int


class Places(Struct):
    occupant: Column[np.int32]
    threshold: Column[np.float64]  # the total of its cell at which the occupant is infected
    susceptibility: Column[np.float32]
    weight: Column[np.float64]  # the occupant's infectiousness
    weight_tree: Column[np.float64]  # Fenwick tree over `weight`
    infectious: Column[np.uint64]  # a bit for each place with weight
    screen: Column[np.int8]  # by post: what screening would meet
    screened: Column[np.int32]  # scratch
    group_weight: Column[np.float64]
    group_present: Column[np.int32]


class Cells(Struct):
    met: Column[np.float64]  # the total hazard since the run began
    lowest: Column[np.float64]  # no threshold in the cell is below this
    weight: Column[np.float64]


class Beds(Struct):
    free: Grid[np.int32]  # by Pool: a list of its free beds, in no order
    position: Column[np.int32]  # of a free bed in its list
    free_count: Column[np.int32]
    pool: Column[np.int8]  # by bay
    cohort_count: Grid[np.int32]  # bay, Cohort
    red: Column[np.int32]  # by ward: above zero if it is a COVID ward now


class Timers(Struct):
    """A calendar: for each tick and kind of timer, a doubly linked list of the people due."""

    after: Column[np.int32]  # by link: each person's timers, then the head of each tick's lists
    before: Column[np.int32]  # by link, without the heads
    next_tick: Column[np.int32]  # by Timer: the first tick that has not been served


class Log(Struct):
    enabled: bool
    length: int  # may pass the columns' length: the replicate is then run again with more room
    tick: Column[np.int32]
    event: Column[np.int8]
    detail: Column[np.int32]
    person: Column[np.int32]
    place: Column[np.int32]
    infector: Column[np.int32]
    staff: Column[np.bool_]
    strain: Column[np.int8]
    age: Column[np.int8]
    female: Column[np.bool_]
    care_home: Column[np.bool_]


class Hospital(Struct):
    rules: Rules
    layout: Layout
    people: People
    places: Places
    cells: Cells
    beds: Beds
    timers: Timers
    log: Log
    daily: Grid[np.int32]  # day, Daily
    ward_infections: Grid[np.int32]  # week, 2 * ward + staff
    cases: Grid[np.int32]  # staff, Course: infections that began after the warm-up
    transmissions: Grid[np.int32]  # staff, Course of the infector
    presymptomatic_transmissions: int
    waiting: Column[np.int64]  # queued for a ward bed, for an ICU bed
    key: np.uint64
    tick: int
    day: int
    first_counted_day: int
    covid_owed: float  # the part of a COVID admission that is still to come
    covid_arrived: int
    patients: int
    covid_patients: int
    positive_patients: int
    infected: Column[np.int64]  # patients in beds, and staff, who are exposed or infectious now
    taking_precautions: int
    staff_absent: int
    staff_ever_infected: int
    swabs_outdated: bool  # the rules for testing patients have just changed
    out_of_rows: bool  # the replicate is then run again with more room


@inlined
def team_group(h: Hospital, shift: int, roaming: int, ward: int) -> int:
    return (1 + 2 * shift + roaming) * h.layout.wards + ward


@inlined
def team_cell(h: Hospital, shift: int, roaming: int, ward: int) -> int:
    return h.layout.bays + (2 * shift + roaming) * h.layout.wards + ward


@inlined
def is_roaming(h: Hospital, place: int) -> bool:
    return place >= h.layout.beds and h.layout.group[place] // h.layout.wards % 2 == 0


@inlined
def shift_at(h: Hospital, tick: int) -> int:
    return tick // h.rules.ticks_per_shift % h.rules.shifts


@inlined
def shift_start(h: Hospital, shift: int) -> int:
    """The first post of a shift; one past the last post for the shift after the last."""
    return h.layout.group_start[team_group(h, shift, 0, 0)]
