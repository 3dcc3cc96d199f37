"""Which triggers have fired, by the figures that a hospital has had time to receive."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import timedelta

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
        above = np.any(
            [self._signal(trigger, name, first, day) > x for name, x in trigger.above.items()], axis=0
        )
        starts = first + np.flatnonzero(above) + lag
        if (begun := starts[starts <= day]).size:
            return True, int(begun[-1]) + trigger.off_after_days
        return False, int(starts[0]) if starts.size else day + lag

    def _signal(self, trigger: Trigger, name: str, first: int, end: int) -> NDArray[np.float64]:
        owner, name = split_signal(name)
        present = self.settings.pathogens
        counted = [each for each in present if each not in trigger.leaves_out] if owner is None else [owner]
        meant = list(map(present.index, counted))
        if name == PREVALENCE:
            return self.prevalence[meant, first:end].sum(axis=0)
        code = name.removesuffix(SHARE).upper()
        if code not in Tally.__members__ or (code in Daily.__members__ and len(meant) == len(present)):
            column = self.hospital.daily[:end, Daily[code]]
        else:
            own = (self.hospital.pathogens[number].daily[:end, Tally[code]] for number in meant)
            column = sum(own, np.zeros(end, np.int64))
        if name in COUNTS:
            totals = np.concatenate([np.zeros(trigger.count_days), column.cumsum()])
            return totals[first + trigger.count_days :] - totals[first:end]
        whole = self.settings.staff_count if name.startswith("staff") else self.settings.bed_count
        return column[first:] / (max(whole, 1) if name.endswith(SHARE) else 1)
