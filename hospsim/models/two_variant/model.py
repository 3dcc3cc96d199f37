"""Replicates of the two-variant model. Regions are independent, and a replicate of several is their sum."""

from typing import Any
from zlib import crc32

import numpy as np
from numpy.typing import NDArray

from ...kernels.community.compartments import AGE_BANDS, STEPS_A_DAY, Epidemic, Factor, Output, Stage, Trend
from ...kernels.random import Key, replicate_key
from ...scenario.keys.two_variant import TwoVariantSettings
from ...scenario.scenario import Scenario, member
from ..community import community_summary, stacked, transmissibility_of
from ..tables import Tables, ratio, usual_tables
from .epidemic import advance, new_epidemic, turn_stochastic
from .groups import by_group, groups_table, margins

_Array = NDArray[np.float64]
_DEATHS = ("hospital_deaths", "care_home_deaths", "community_deaths")


def reproduction_per_beta(epidemic: Epidemic) -> float:
    """Of Alpha in the general population, before anyone is immune. Call it before the epidemic advances."""
    weights = (epidemic.count[Stage.S] * epidemic.factor[Factor.INFECTIOUS_DAYS])[:AGE_BANDS] ** 0.5
    return np.linalg.eigvalsh(epidemic.rates.contacts[:AGE_BANDS, :AGE_BANDS] * np.outer(weights, weights))[
        -1
    ]


def _course(epidemic: Epidemic, settings: TwoVariantSettings, key: Key) -> tuple[_Array, _Array]:
    """Each by day: the Outputs, and the outcomes by group."""
    by_means, groups = advance(epidemic, 0, settings.first_stochastic_day)[0], by_group(epidemic)
    turn_stochastic(epidemic, key)
    by_chance = advance(epidemic, settings.first_stochastic_day, settings.days)[0]
    return np.vstack([by_means, by_chance]), np.vstack([groups, by_group(epidemic)])


def _region(settings: TwoVariantSettings, name: str, transmissibility: _Array, key: Key) -> dict[str, _Array]:
    epidemic = new_epidemic(settings, name, transmissibility, None)
    epidemic.reproduction = True
    alpha = reproduction_per_beta(epidemic) * epidemic.rates.trend[STEPS_A_DAY - 1 :: STEPS_A_DAY, Trend.BETA]
    output, groups = _course(epidemic, settings, key ^ np.uint64(crc32(name.encode()) << 32))
    columns = dict(zip((each.name.lower() for each in Output), output.T, strict=True))
    delta = np.nan_to_num(ratio(columns.pop("delta_infectious"), columns["infectious"]))
    return columns | {
        "groups": groups,
        "r": alpha * (1 - delta + delta * settings.regions[name].delta_transmissibility),
        "r_effective": (1 - delta) * columns["r_effective_alpha"] + delta * columns["r_effective_delta"],
    }


def _summed(regions: list[dict[str, _Array]]) -> dict[str, Any]:
    """Reproduction numbers are weighted by each region's infectious people."""
    columns = stacked(regions)
    weights = columns.pop("infectious") + 1e-9
    totals = {
        name: np.average(values, 0, weights) if name.partition("_")[0] == "r" else values.sum(axis=0)
        for name, values in columns.items()
    }
    cases = totals["cases"]
    latest_with_cases = np.maximum.accumulate(np.arange(len(cases)) * (cases > 0))
    return {
        "covid_beds": totals["general_beds"] + totals["icu_beds"],
        "deaths": sum(totals[name] for name in _DEATHS),
        "variant_share": np.nan_to_num(ratio(totals.pop("delta_cases"), cases))[latest_with_cases].clip(0, 1),
        **totals,
    }


class TwoVariantModel:
    def __init__(self, scenario: Scenario) -> None:
        assert isinstance(scenario.settings, TwoVariantSettings)
        self.scenario, self.settings = scenario, scenario.settings
        self._names = self.settings.chosen_regions
        self._transmissibility = transmissibility_of(scenario)

    def compile(self) -> None:
        advance(new_epidemic(self.settings, self._names[0], np.ones(1), None), 0, 1)

    def _replicate(self, seed: int, replicate: int) -> dict[str, Any]:
        settings, key = member(self.scenario, replicate), replicate_key(seed, replicate)
        transmissibility = self._transmissibility(replicate)
        return _summed([_region(settings, name, transmissibility, key) for name in self._names])

    def simulate(self, seed: int, replicates: range, events: bool) -> Tables:
        settings, count = self.settings, len(replicates)
        daily = stacked([self._replicate(seed, replicate) for replicate in replicates])
        groups = daily.pop("groups")
        population = sum(sum(settings.regions[name].population) for name in self._names)
        summary = community_summary([population] * count, daily)
        since = max(settings.day_of(settings.vaccination.start_date), 0)
        for name in ("covid_admissions", "deaths", "infections"):
            summary[f"{name.removeprefix('covid_')}_since_vaccination"] = daily[name][:, since:].sum(axis=1)
        summary |= margins(groups[:, since:])
        name, place, first = self.scenario.name, settings.place, settings.start_date
        tables = usual_tables(name, replicates, [place] * count, first, summary, daily)
        return tables | {"groups": groups_table(name, replicates, place, first, groups)}
