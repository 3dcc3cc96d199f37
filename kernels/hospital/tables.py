"""The state of one replicate.

A *place* is a bed or a staff post. Beds come first, by ward and bay; then posts, by team. A team is
the staff of one shift, ward-based or roaming, with one home ward. So every group that shares a hazard
is one run of rows, and what a bulk sweep needs is stored by place. The rest is stored by person.
"""

import numpy as np

from ..jit import inlined
from ..structs import Column, Grid, Struct
from .rules import Rules


class Layout(Struct, read_only=True):
    beds: int
    wards: int
    ward: Column[np.int32]  # by place; a roaming post's is its home ward
    group: Column[np.int32]  # by place: its ward if a bed, else wards + its team
    group_start: Column[np.int32]  # first place of each group, and one past the last
    bay: Column[np.int32]  # by bed
    bay_start: Column[np.int32]
    fixed_pool: Column[np.int8]  # by ward: the Pool of its kind
    doctor: Column[np.bool_]  # by place; a team's doctors follow its nurses


class People(Struct):
    """A row is reused once its person has left for good."""

    key: Column[np.uint64]
    id: Column[np.int32]  # unique in the replicate; NONE in a spare row
    place: Column[np.int32]
    staff: Column[np.bool_]
    age: Column[np.int8]
    female: Column[np.bool_]
    care_home: Column[np.bool_]
    stage: Column[np.int8]
    course: Column[np.int8]
    strain: Column[np.int8]
    infections: Column[np.int32]
    prior_exposures: Column[np.int8]
    doses: Column[np.int8]  # in effect
    resistance: Column[np.float32]  # kept here only while the person has no place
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
    post: Column[np.int32]  # where replaced staff will return to
    compliance: Column[np.float32]  # takes part in screening if below the scenario's compliance
    spare_rows: Column[np.int32]
    spares: int
    rows_used: int
    ids_used: int


class Places(Struct):
    occupant: Column[np.int32]
    resistance: Column[np.float32]  # hazard that the occupant can still absorb
    susceptibility: Column[np.float32]
    weight: Column[np.float64]  # the occupant's infectiousness
    weight_tree: Column[np.float64]  # Fenwick tree over `weight`
    bay_weight: Column[np.float32]  # by bed: the total of its bay
    group_weight: Column[np.float64]
    group_present: Column[np.int32]


class Beds(Struct):
    free: Grid[np.uint64]  # Pool, word: a bit for each free bed
    free_count: Column[np.int32]
    pool: Column[np.int8]  # by bay
    cohort_count: Grid[np.int32]  # bay, Cohort
    red: Column[np.int32]  # by ward: above zero if it is a COVID ward now


class Timers(Struct):
    """A calendar: for each tick and kind of timer, a doubly linked list of the people due."""

    first: Grid[np.int32]  # tick, Timer
    due: Grid[np.int32]  # person, Timer
    after: Grid[np.int32]
    before: Grid[np.int32]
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
    beds: Beds
    timers: Timers
    log: Log
    daily: Grid[np.int32]  # day, Daily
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
    staff_absent: int
    staff_ever_infected: int
    out_of_rows: bool  # the replicate is then run again with more room


@inlined
def team_group(h: Hospital, shift: int, roaming: int, ward: int) -> int:
    return (1 + 2 * shift + roaming) * h.layout.wards + ward


@inlined
def shift_at(h: Hospital, tick: int) -> int:
    return tick // h.rules.ticks_per_shift % h.rules.shifts


@inlined
def shift_start(h: Hospital, shift: int) -> int:
    """The first post of a shift; one past the last post for the shift after the last."""
    return h.layout.group_start[team_group(h, shift, 0, 0)]
