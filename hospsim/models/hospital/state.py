"""An empty hospital, ready for one replicate."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np

from ...kernels.hospital.codes import NONE, Cohort, Course, Daily, Pool, Timer
from ...kernels.hospital.rules import Rules
from ...kernels.hospital.tables import Beds, Cells, Hospital, Layout, Log, People, Places, Timers
from ...kernels.random import Key


@dataclass(frozen=True)
class Room:
    """Rows set aside for what has no fixed size. Kernels cannot allocate; results do not depend on it."""

    unplaced_people: int
    events: int


@lru_cache(maxsize=4)
def _empty_beds(layout: Layout, cohort_wards: bool) -> dict[str, Any]:
    covid_ward = layout.fixed_pool >= Pool.COVID_WARD
    bay_start = layout.cell_start[: layout.bays + 1]
    bay_ward = layout.ward[bay_start[:-1]]
    if cohort_wards:
        red = np.where(np.diff(bay_start) == 1, Pool.RED_SINGLE, Pool.RED_EMPTY_BAY)
        pool = np.where(covid_ward[bay_ward], red, Pool.GREEN)
    else:
        pool = layout.fixed_pool[bay_ward]
    free = pool[layout.cell[: layout.beds]] == np.arange(len(Pool))[:, None]
    return {
        "free": np.argsort(~free, axis=1, kind="stable").astype(np.int32),
        "position": ((free.cumsum(axis=1) - 1) * free).sum(axis=0, dtype=np.int32),
        "free_count": free.sum(axis=1),
        "pool": pool,
        "cohort_count": np.zeros((len(pool), len(Cohort)), np.int32),
        "red": covid_ward,
    }


def new_hospital(layout: Layout, rules: Rules, key: Key, warmup_days: int, room: Room) -> Hospital:
    places, groups, days = len(layout.group), len(layout.group_start) - 1, len(rules.covid_arrivals)
    people = places + room.unplaced_people
    return Hospital(
        rules=rules,
        layout=layout,
        people=People(people),
        places=Places(
            places,
            occupant=np.full(places, NONE, np.int32),
            threshold=np.full(places, np.inf),
            infectious=np.zeros(places // 64 + 1, np.uint64),
            weight_tree=np.zeros(1 << places.bit_length()),
            group_weight=np.zeros(groups),
            group_present=np.zeros(groups, np.int32),
        ),
        cells=Cells(len(layout.cell_start) - 1),
        beds=Beds(**{name: empty.copy() for name, empty in _empty_beds(layout, rules.cohort_wards).items()}),
        timers=Timers(
            after=np.zeros((people + 1 + days * rules.ticks_per_day) * len(Timer), np.int32),
            before=np.zeros((people + 1) * len(Timer), np.int32),
            next_tick=np.zeros(len(Timer), np.int32),
        ),
        log=Log(room.events, enabled=room.events > 0),
        daily=np.zeros((days, len(Daily)), np.int32),
        ward_infections=np.zeros((days // 7 + 1, 2 * layout.wards), np.int32),
        cases=np.zeros((2, len(Course)), np.int32),
        transmissions=np.zeros((2, len(Course)), np.int32),
        waiting=np.zeros(2, np.int64),
        infected=np.zeros(2, np.int64),
        key=key,
        first_counted_day=warmup_days,
    )
