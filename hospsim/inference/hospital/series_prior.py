"""The prior of a fit to a hospital's series: its scenario's sets, and how hospitals differ."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy.special import ndtri

from ...errors import InputError
from ...scenario.design import Range
from ...scenario.drawing import fixing
from ...scenario.ensemble import value_at
from ...scenario.keys.hospital import HospitalSettings
from ...scenario.origin import key_of
from ...scenario.scenario import Scenario, member
from ..own_hospital import settings_of
from .trials import sets_at

# Assumed: the standard deviation, between hospitals, of the logarithm of a factor on each group of keys.
_STAY_SPREAD, _WAVE_SPREAD, _PATIENT_SPREAD, _STAFF_SPREAD = 0.4, 0.8, 0.8, 0.6
_STAY = tuple(f"stays.covid_days.{name}" for name in ("mean", "scale", "rate", "value"))
_TO_PATIENTS = (
    *("mixing.bay_rate_per_4h", "mixing.ward_rate_per_4h", "mixing.indirect_rate_per_4h"),
    *("mixing.staff_to_patient_per_visit", "environment.rate_per_4h", "rounds.reproduction_number"),
    *("network.bay_rate_per_4h", "network.ward_rate_per_4h", "network.staff_patient_rate_per_4h"),
)
_TO_STAFF = (
    *("mixing.patient_to_staff_per_visit", "mixing.staff_to_staff_per_contact"),
    *("network.staff_rate_per_4h", "community.staff_scale", "rounds.reproduction_number"),
)
_KERNELS = ("mixing", "network", "rounds")
_MOVED = 0.25  # of the prior, between its median and the fit's
_NARROW = 0.5  # of the prior, within 90% of the fit


class _Factor(NamedTuple):
    keys: tuple[str, ...]
    spread: float


@dataclass(frozen=True)
class Prior:
    """A set is one of `usual`, with its keys scaled by the `factors`, or drawn from the user's `ranges`."""

    usual: pd.DataFrame
    factors: tuple[_Factor, ...]
    ranges: dict[str, Range]

    @property
    def dimensions(self) -> int:
        return len(self.ranges or self.factors)

    @property
    def free(self) -> list[str]:
        return [*self.ranges, *(name for factor in self.factors for name in factor.keys)]

    def sets(self, points: NDArray[np.float64]) -> pd.DataFrame:
        sets = self.usual.iloc[np.arange(len(points)) % len(self.usual)].reset_index(drop=True)
        if self.ranges:
            return pd.concat([sets_at(self.ranges, points), sets], axis=1)
        for factor, unit in zip(self.factors, points.T, strict=True):
            for name in factor.keys:
                scaled = sets[name] * np.exp(factor.spread * ndtri(unit))
                sets[name] = scaled.clip(upper=1 if "_per_" in name or name.endswith("prevalence") else None)
        return sets

    def changes(self, accepted: pd.DataFrame) -> pd.DataFrame:
        """What became of each free key. Its range is the user's, or holds 98% of the prior."""
        before, rows = self.sets(np.random.default_rng(0).random((20_000, self.dimensions))), []
        for name in self.free:
            low, median, high = after = accepted[name].quantile([0.05, 0.5, 0.95])
            below = [
                (before[name] < value).mean() / 2 + (before[name] <= value).mean() / 2 for value in after
            ]
            given = self.ranges.get(name)
            limits = (given.low, given.high) if given else before[name].quantile([0.01, 0.99])
            spanned, moved = below[2] - below[0], abs(below[1] - 0.5) > _MOVED
            rows.append(
                (name, low, median, high, *limits, spanned, spanned < _NARROW, before[name].median(), moved)
            )
        columns = ["key", "low", "median", "high", "range_low", "range_high", "share_of_range", "constrained"]
        return pd.DataFrame(rows, columns=[*columns, "prior_median", "moved"])


def prior_of(scenario: Scenario, streams: Collection[str], ranges: dict[str, Range]) -> Prior:
    """Without `ranges`, the keys are free on which these streams bear. The rest stay as they are drawn."""
    ensemble = fixing(scenario.ensemble, ranges, scenario.settings.pathogen_names)
    usual = pd.DataFrame(ensemble.columns) if ensemble else pd.DataFrame(index=[0])
    if ranges:
        return Prior(usual, (), ranges)
    factors, members = tuple(_factors(scenario, streams)), [member(scenario, row) for row in usual.index]
    if not factors:
        raise InputError("No usual parameter bears on these series. Name some with --vary KEY=LOW..HIGH.")
    values = {
        name: [float(value_at(each, name)) for each in members] for factor in factors for name in factor.keys
    }
    return Prior(pd.DataFrame(values).join(usual.drop(columns=list(values), errors="ignore")), factors, {})


def _factors(scenario: Scenario, streams: Collection[str]) -> Iterator[_Factor]:
    settings, taken = settings_of(scenario), _fixed_by_user(scenario)
    for pathogen, wave in zip(settings.pathogens, scenario.catchments[0].each, strict=True):
        others = tuple(f"{name}_" for name in settings.pathogens if name != pathogen)
        own = [name for name in streams if not name.startswith(others)]
        size = ("admissions.scale",) * any(wave.admissions_per_bed) + ("community.prevalence",)
        for keys, spread, bears in (
            (size, _WAVE_SPREAD, bool(own) and not wave.from_file),
            (_STAY, _STAY_SPREAD, f"{pathogen}_beds" in own and any(wave.admissions_per_bed)),
            (_TO_PATIENTS, _PATIENT_SPREAD, any("onset" in name or "closed" in name for name in own)),
            (_TO_STAFF, _STAFF_SPREAD, "staff_absent" in own),
        ):
            names = (
                f"{pathogen}.{key}" if others else key for key in keys if _acts(settings.of(pathogen), key)
            )
            if bears and (free := tuple(name for name in names if name not in taken)):
                taken |= set(free)
                yield _Factor(free, spread)


def _acts(settings: HospitalSettings, key: str) -> bool:
    section = key.partition(".")[0]
    return bool(value_at(settings, key)) and (section not in _KERNELS or section == settings.contacts)


def _fixed_by_user(scenario: Scenario) -> set[str]:
    """A rate that was given a value while the preset's others are still drawn."""
    drawn, pathogens = scenario.ensemble.keys if scenario.ensemble else (), scenario.settings.pathogen_names
    if not any(name.endswith(_TO_PATIENTS + _TO_STAFF) for name in drawn):
        return set()
    chosen = {key_of(name) for name in scenario.origin.chosen}
    return {name for key in chosen for name in (key, *(f"{each}.{key}" for each in pathogens))} - set(drawn)
