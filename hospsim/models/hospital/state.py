"""An empty hospital, ready for one replicate."""

import threading
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any, NamedTuple

import numpy as np

from ...kernels.hospital.codes import NONE, Cohort, Course, Daily, Due, Pool, Supply, Tally, Timer
from ...kernels.hospital.people import BATCH
from ...kernels.hospital.rules import Rules, Traits
from ...kernels.hospital.tables import (
    Bays,
    Beds,
    Cells,
    Hazards,
    Hospital,
    Infections,
    Layout,
    Log,
    Pathogen,
    People,
    Places,
    Risks,
    Screens,
    Timers,
    Wards,
)
from ...kernels.hospital.timers import PAGE
from ...kernels.hospital.weights import BLOCK
from ...kernels.random import Key
from ...kernels.snapshots import Gathered, Snapshot
from ...kernels.structs import aligned_zeros
from ...kernels.vectors import LANES


@dataclass(frozen=True)
class Room:
    """Rows set aside for what has no fixed size. Kernels cannot allocate; results do not depend on it."""

    unplaced_people: int  # The calendars have a page for each too.
    events: int

    def with_more_people(self) -> "Room":
        return Room(4 * self.unplaced_people + 1, self.events)


class Shape(NamedTuple):
    """All that an empty hospital depends on."""

    layout: Layout
    cohort_wards: bool
    pathogens: int
    days: int
    ticks_per_day: int
    warmup_days: int
    room: Room


_SPARE_PAGES = 1024  # In a small hospital with short ticks, most timers have a page to themselves.
_kept = threading.local()


@lru_cache(maxsize=4)
def _empty_beds(layout: Layout, cohort_wards: bool) -> dict[str, Any]:
    case_ward = layout.fixed_pool >= Pool.CASE_WARD
    bay_start = layout.cell_start[: layout.bays + 1]
    bay_ward = layout.ward[bay_start[:-1]]
    if cohort_wards:
        red = np.where(np.diff(bay_start) == 1, Pool.RED_SINGLE, Pool.RED_EMPTY_BAY)
        pool = np.where(case_ward[bay_ward], red, Pool.GREEN)
    else:
        pool = layout.fixed_pool[bay_ward]
    free = pool[layout.cell[: layout.beds]] == np.arange(len(Pool))[:, None]
    return {
        "free": np.argsort(~free, axis=1, kind="stable").astype(np.int32),
        "free_count": free.sum(axis=1),
        "pool": pool,
        "cohort_count": np.zeros((len(pool), len(Cohort)), np.int32),
        "closed": np.zeros(len(pool), np.int8),
        "held_for": np.full(len(pool), NONE, np.int8),
        "red": case_ward,
        "ward_closed": np.zeros(layout.wards, np.int8),
        "holding": np.zeros(layout.wards, bool),
        "entries": np.zeros(layout.wards, np.int32),
        "cases": np.zeros(layout.wards, np.int32),
        "case_ticks": np.zeros(layout.wards, np.int32),
        "queue": np.zeros(layout.beds, np.int32),
    }


def _positions(beds: Beds, places: int) -> np.ndarray:
    positions = np.zeros(places, np.int32)
    for free, count in zip(beds.free, beds.free_count, strict=True):
        positions[free[:count]] = np.arange(count)
    return positions


def _calendar(people: int, ticks: int, kinds: int) -> Timers:
    pages = people + _SPARE_PAGES
    return Timers(
        due=aligned_zeros((people, kinds), np.int32),
        first=np.zeros((ticks + 2, kinds), np.int32),  # Kernels look two ticks ahead.
        slots=aligned_zeros((PAGE * (pages + 1),), np.int32),
        spare_pages=PAGE * np.arange(pages + 1, -1, -1, dtype=np.int32).clip(1),
        spares=pages,
        ticks=ticks,
        next_tick=np.zeros(kinds, np.int32),
        unfetched=np.zeros(kinds, np.int32),
    )


def _new_pathogen(layout: Layout, traits: Traits, number: int, people: int, ticks: int) -> Pathogen:
    places, groups = len(layout.cell), len(layout.side)
    return Pathogen(
        traits=traits,
        number=number,
        people=Infections(people),
        places=Risks(
            places,
            threshold=np.full(places + LANES, np.inf),
            infectious=np.zeros(places // 64 + 1, np.uint64),
            group_weight=np.zeros(groups + BLOCK),
            block_weight=np.zeros(groups // BLOCK + 1),
            side_weight=np.zeros(groups // layout.wards),
        ),
        screens=Screens(places, carriers=np.zeros(places // 64 + 1, np.uint64)),
        cells=Cells(len(layout.cell_start) + LANES),
        bays=Bays(layout.bays),
        wards=Wards(layout.wards),
        hazards=Hazards(layout.wards),
        timers=_calendar(people, ticks, len(Timer)),
        daily=np.zeros((len(traits.arrivals), len(Tally)), np.int32),
        infected=np.zeros(2, np.int64),
    )


def new_hospital(shape: Shape, rules: Rules, traits: Sequence[Traits]) -> Hospital:
    layout, days, room = shape.layout, shape.days, shape.room
    places, groups = len(layout.cell), len(layout.group_start) - 1
    people, ticks = places + BATCH + room.unplaced_people, days * shape.ticks_per_day
    beds = Beds(**{name: empty.copy() for name, empty in _empty_beds(layout, shape.cohort_wards).items()})
    return Hospital(
        rules=rules,
        layout=layout,
        pathogens=[_new_pathogen(layout, own, number, people, ticks) for number, own in enumerate(traits)],
        people=People(people),
        places=Places(
            places,
            occupant=NONE,
            ward=layout.ward,
            cell=layout.cell,
            position=_positions(beds, places),
            ward_hazard=np.zeros(layout.bays + LANES),
            group_present=np.zeros(groups, np.int32),
            side_present=np.zeros(groups // layout.wards, np.int32),
        ),
        beds=beds,
        timers=_calendar(people, ticks, len(Due)),
        log=Log(room.events, enabled=room.events > 0),
        daily=np.zeros((days, len(Daily)), np.int32),
        supplies=np.zeros((days, len(Supply))),
        ward_infections=np.zeros((days // 7 + 1, 2 * layout.wards), np.int32),
        cases=np.zeros((2, len(Course)), np.int32),
        transmissions=np.zeros((2, len(Course)), np.int32),
        waiting=np.zeros(2, np.int64),
        first_counted_day=shape.warmup_days,
    )


class Reusable:
    """A hospital that can be emptied, or put back to a mark."""

    def __init__(self, hospital: Hospital) -> None:
        self.hospital, self._gathered = hospital, Gathered(hospital)
        self._empty = Snapshot(self._gathered, with_scratch=False)

    @cached_property
    def _marked(self) -> Snapshot:
        return Snapshot(self._gathered, with_scratch=True)

    def empty(self, key: Key) -> None:
        self._empty.restore()
        self.hospital.key = key

    def mark(self) -> None:
        self._marked.take()

    def return_to_mark(self) -> None:
        self._marked.restore()


def reusable_hospital(shape: Shape, any_rules: Callable[[], tuple[Rules, Sequence[Traits]]]) -> Reusable:
    """Each thread keeps its latest, since building one takes a fifth of a run."""
    if getattr(_kept, "shape", None) != shape:
        vars(_kept).clear()
        _kept.reusable, _kept.shape = Reusable(new_hospital(shape, *any_rules())), shape
    return _kept.reusable
