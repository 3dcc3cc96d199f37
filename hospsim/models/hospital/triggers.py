"""Which triggers have fired, by the figures that a hospital has had time to receive."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import timedelta
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...kernels.hospital.codes import Daily, Tally
from ...kernels.hospital.tables import Hospital
from ...scenario.keys.hospital import HospitalSettings
from ...scenario.keys.trigger import COUNTS, PREVALENCE, SHARE, Trigger, split_signal
from ...scenario.sources.policies import Policy


@dataclass(frozen=True)
class Watch:
    """One replicate's figures by day. Only the days that have been simulated are read."""

    policies: Sequence[Policy]
    settings: HospitalSettings
    hospital: Hospital
    prevalence: NDArray[np.float64]  # pathogen, day
    first_day: int  # after the history, when a policy with no date of its own may begin

    def outlook(self, day: int, end: int) -> tuple[int, int]:
        """A bit for each trigger that is on at the start of `day`, and the day until which that is sure.

        No policy's dates begin or end before `end`.
        """
        today, fired = self.settings.first_simulated_date + timedelta(day), 0
        for place, policy in enumerate(self.policies):
            if policy.trigger and (policy.start_date or day >= self.first_day) and policy.in_force(today):
                on, sure_until = self._state(policy.trigger, day)
                fired, end = fired | on << place, min(end, sure_until)
        return fired, end

    def _state(self, trigger: Trigger, day: int) -> tuple[bool, int]:
        """A day above a level keeps the policy on for `off_after_days`, once it is known."""
        lag = trigger.delay_days + 1
        first = max(day - lag - trigger.off_after_days + 1, 0)
        starts = [
            first + lag + since
            for name, level in trigger.above.items()
            for since in (self._signal(trigger, name, first, day) > level).nonzero()[0].tolist()
        ]
        if begun := [start for start in starts if start <= day]:
            return True, max(begun) + trigger.off_after_days
        return False, min(starts, default=day + lag)

    def _signal(self, trigger: Trigger, name: str, first: int, end: int) -> NDArray[Any]:
        meant, name, code = _source(name, self.settings.pathogens, trigger.leaves_out)
        if code is None:
            return self.prevalence[meant, first:end].sum(axis=0)
        if isinstance(code, Daily):
            column = self.hospital.daily[:end, code.value]
        else:
            own = [self.hospital.pathogens[number].daily[:end, code.value] for number in meant]
            column = sum(own, np.zeros(end, np.int64))
        if name in COUNTS:
            totals = column.cumsum()
            totals[trigger.count_days :] = totals[trigger.count_days :] - totals[: -trigger.count_days]
            return totals[first:]
        if not name.endswith(SHARE):
            return column[first:]
        whole = self.settings.staff_count if name.startswith("staff") else self.settings.bed_count
        return column[first:] / max(whole, 1)


@lru_cache(maxsize=64)  # While a trigger is off, its signals are read every day.
def _source(
    name: str, present: tuple[str, ...], left_out: tuple[str, ...]
) -> tuple[list[int], str, Daily | Tally | None]:
    """A signal's pathogens, its name without them, and its column if it has one."""
    owner, name = split_signal(name)
    counted = [each for each in present if each not in left_out] if owner is None else [owner]
    meant, code = list(map(present.index, counted)), name.removesuffix(SHARE).upper()
    if name == PREVALENCE:
        return meant, name, None
    of_hospital = code not in Tally.__members__ or (code in Daily.__members__ and len(meant) == len(present))
    return meant, name, Daily[code] if of_hospital else Tally[code]
