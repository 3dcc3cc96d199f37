"""One parameter set's rules in each phase of a run, built as they are first needed."""

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...kernels.hospital.rules import Rules, Traits
from ...scenario.catchments import Catchment
from ...scenario.keys.hospital import HospitalSettings
from ...scenario.scenario import Scenario, member
from . import curves
from .community import community_prevalence
from .rules import build_rules
from .traits import build_traits


class InForce(NamedTuple):
    rules: Rules
    traits: list[Traits]


class Phases:
    """Threads may build the same part twice, which does no harm."""

    def __init__(
        self, stated: Sequence[Scenario], first_days: list[int], catchment: Catchment, row: int
    ) -> None:
        self._first_days, self._catchments = first_days, catchment.each
        self.settings: list[HospitalSettings] = [member(phase, row) for phase in stated]
        self._built: dict[int, InForce] = {}

    def __getitem__(self, phase: int) -> InForce:
        if phase not in self._built:
            settings, own = self.settings[phase], zip(self._catchments, self.coverage, strict=True)
            traits = [build_traits(settings, number, *each) for number, each in enumerate(own)]
            self._built[phase] = InForce(build_rules(settings), traits)
        return self._built[phase]

    def prevalence(self, phase: int) -> list[NDArray[np.float64]]:
        return list(map(community_prevalence, self.settings[phase].each_pathogen, self._catchments))

    @cached_property
    def coverage(self) -> list[NDArray[np.float64]]:
        """By pathogen. People's vaccination is planned ahead, so every phase has the whole run's."""
        periods = self.settings[: len(self._first_days)]
        return [self._joined([each.of(name) for each in periods]) for name in periods[0].pathogens]

    def _joined(self, periods: list[HospitalSettings]) -> NDArray[np.float64]:
        lead = curves.coverage_lead(periods[0])
        if all(each.vaccination == periods[0].vaccination for each in periods):
            return curves.coverage(periods[0], lead)
        doses = np.diff([curves.coverage(each, lead) for each in periods], prepend=0)
        days = np.maximum(np.arange(doses.shape[-1]) - lead, 0)
        period_of_day = np.searchsorted(self._first_days, days, side="right") - 1
        return np.minimum(np.take_along_axis(doses, period_of_day[None, None], axis=0)[0].cumsum(axis=1), 1)
