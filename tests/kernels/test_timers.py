"""The calendar against a dictionary."""

import numpy as np
import pytest

from hospsim.kernels.hospital.tables import Timers
from hospsim.kernels.hospital.timers import any_due, cancel, due_tick, schedule, take_all_due, take_due
from hospsim.kernels.jit import entry_point
from hospsim.kernels.structs import Column, Struct
from hospsim.models.hospital.state import _calendar

PEOPLE, TICKS, KINDS = 120, 60, 2
SET, CANCEL, ASK, SERVE_ONE_BY_ONE, SERVE_AT_ONCE = range(5)


class Desk(Struct):
    timers: Timers
    taken: Column[np.int32]


@entry_point
def act(desk: Desk, action: int, kind: int, person: int, tick: int):
    count = 0
    if action == SET:
        schedule(desk.timers, kind, person, tick)
    elif action == CANCEL:
        cancel(desk.timers, kind, person)
    elif action == ASK:
        return due_tick(desk.timers, kind, person)
    elif action == SERVE_AT_ONCE:
        return take_all_due(desk.timers, kind, tick, desk.taken)
    while action == SERVE_ONE_BY_ONE and any_due(desk.timers, kind, tick):
        desk.taken[count] = take_due(desk.timers, kind, tick)
        count += 1
    return count


@pytest.mark.parametrize("serve", [SERVE_ONE_BY_ONE, SERVE_AT_ONCE])
@pytest.mark.parametrize("reach", [2, 80])
def test_each_timer_is_served_once_at_its_tick_latest_first_and_every_page_comes_back(serve, reach):
    rng, due, served = np.random.default_rng(1), {}, 0
    desk = Desk(PEOPLE + 1, timers=_calendar(PEOPLE, TICKS, KINDS))
    pages = desk.timers.spares
    for now in range(TICKS):
        for kind, person, wait in rng.integers((0, 0, -2), (KINDS, PEOPLE, reach), (150, 3)).tolist():
            assert act(desk, ASK, kind, person, 0) == due.pop((kind, person), -1)
            act(desk, action := CANCEL if rng.random() < 0.2 else SET, kind, person, now + wait)
            if action == SET and now + wait < TICKS:
                due[kind, person] = max(now + wait, now)
        for kind in range(KINDS):
            expected = [person for (own, person), tick in due.items() if (own, tick) == (kind, now)]
            assert desk.taken[: act(desk, serve, kind, 0, now)].tolist() == expected[::-1]
            served += len(expected)
        due = {timer: tick for timer, tick in due.items() if tick > now}
    assert served > 2 * PEOPLE
    assert len(set(desk.timers.spare_pages[1 : desk.timers.spares + 1])) == pages
