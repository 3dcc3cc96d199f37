"""One parameter set's rules in each phase of a run, built as they are first needed."""

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...kernels.hospital.rules import Rules, Traits
from ...kernels.structs import size_of
from ...scenario.catchments import Catchment
from ...scenario.keys.hospital import HospitalSettings
from ...scenario.scenario import Scenario, member
from . import curves
from .community import community_prevalence
from .rules import build_rules
from .traits import build_traits

_BYTES_KEPT = 150 << 20  # Most of this is tables that sets share, counted for each.
_ALWAYS_KEPT = 4  # sets, so that a point with few replicates need not measure them


class InForce(NamedTuple):
    rules: Rules
    traits: list[Traits]


class Phases:
    """Threads may build the same part twice, which does no harm."""

    def __init__(self, stated: Sequence[Scenario], first_days: list[int], row: int) -> None:
        self._first_days = first_days
        self.settings: list[HospitalSettings] = [member(phase, row) for phase in stated]
        self.each_pathogen = [settings.each_pathogen for settings in self.settings]
        self._row, self._name = row, stated[0].name
        self._built: dict[tuple[int, int], InForce] = {}  # by phase, and the catchment's identity

    def in_force(self, phase: int, catchment: Catchment) -> InForce:
        if (phase, id(catchment)) not in self._built:
            settings, each = self.settings[phase], self.each_pathogen[phase]
            label = self._row, phase, self._name if phase else ""  # Most scenarios share their first phase.
            traits = [
                build_traits(settings, each, number, wave, doses, label)
                for number, (wave, doses) in enumerate(zip(catchment.each, self.coverage, strict=True))
            ]
            self._built[phase, id(catchment)] = InForce(build_rules(settings, label), traits)
        return self._built[phase, id(catchment)]

    def prevalence(self, phase: int, catchment: Catchment) -> list[NDArray[np.float64]]:
        return list(map(community_prevalence, self.each_pathogen[phase], catchment.each))

    @cached_property
    def coverage(self) -> list[NDArray[np.float64]]:
        """By pathogen. People's vaccination is planned ahead, so every phase has the whole run's."""
        return list(map(self._joined, zip(*self.each_pathogen[: len(self._first_days)], strict=True)))

    def _joined(self, periods: Sequence[HospitalSettings]) -> NDArray[np.float64]:
        lead = curves.coverage_lead(periods[0])
        if all(each.vaccination == periods[0].vaccination for each in periods[1:]):
            return curves.coverage(periods[0], lead)
        doses = np.diff([curves.coverage(each, lead) for each in periods], prepend=0)
        days = np.maximum(np.arange(doses.shape[-1]) - lead, 0)
        period_of_day = np.searchsorted(self._first_days, days, side="right") - 1
        return np.minimum(np.take_along_axis(doses, period_of_day[None, None], axis=0)[0].cumsum(axis=1), 1)


class Sets:
    """The `Phases` of a scenario's sets. Replicates take sets in turn, so the first that fit are kept."""

    def __init__(self, stated: Sequence[Scenario], first_days: list[int], contacts: str) -> None:
        self._stated, self._first_days = stated, first_days
        # Contact rates are no part of the rules, so sets that differ only in those share them.
        drawn = [phase.ensemble for phase in stated if phase.ensemble]
        in_rules = [each for each in drawn if any(not key.startswith(f"{contacts}.") for key in each.keys)]
        self._distinct = len(in_rules[0].rows) if in_rules else 1
        self._kept: dict[int, Phases] = {}
        self._most_kept: int | None = None

    def phases(self, replicate: int, catchment: Catchment) -> Phases:
        row = replicate % self._distinct
        if row in self._kept:
            return self._kept[row]
        built = Phases(self._stated, self._first_days, row)
        if len(self._kept) >= _ALWAYS_KEPT and self._most_kept is None:
            rules, traits = built.in_force(0, catchment)
            self._most_kept = _BYTES_KEPT // (size_of(rules, *traits) * len(self._stated))
        if len(self._kept) < (self._most_kept or _ALWAYS_KEPT):
            self._kept[row] = built
        return built

    def settings(self, replicate: int, built: Phases) -> list[list[HospitalSettings]]:
        """By phase and pathogen."""
        if self._distinct > 1:
            return built.each_pathogen
        return [member(phase, replicate).each_pathogen for phase in self._stated]
