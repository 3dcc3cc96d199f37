"""The Bristol model. It is deterministic, so replicates differ only in their parameter sets."""

from dataclasses import replace
from datetime import date
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..errors import InputError
from ..kernels.community.bristol import AGES, CHILD_AGES, ROWS, Bristol, Output, Parameter, run_bristol
from ..scenario.keys.bristol import BristolSettings
from ..scenario.scenario import Scenario, member
from .community import community_summary, stacked, transmissibility_of
from .tables import Tables, ratio, usual_tables

_Array = NDArray[np.float64]
_JANUARY = (date(2021, 1, 1), date(2021, 2, 1))
_BEDS = {"beds": "covid_beds", "acute_beds": "acute_beds", "icu_beds": "icu_beds"}  # by the peak's name


def _by_set(values: list[Any], sets: int) -> _Array:
    return np.column_stack([np.broadcast_to(value, sets) for value in values])


def _top_eigenvalue(matrices: Any) -> Any:
    return np.abs(np.linalg.eigvals(matrices)).max(axis=-1)


def _parameters(settings: BristolSettings) -> list[Any]:
    disease, doses = settings.disease, settings.vaccination
    values = {
        Parameter.BETA: disease.reproduction_number
        / disease.infectious_days
        / _top_eigenvalue(settings.contacts),
        Parameter.ONSET_RATE: 1 / disease.latent_days,
        Parameter.RECOVERY_RATE: 1 / disease.infectious_days,
        Parameter.ACUTE_RATE: 1 / disease.acute_days,
        Parameter.INTENSIVE_RATE: 1 / disease.icu_days,
        Parameter.SYMPTOMATIC_PROB: disease.symptomatic_prob,
        Parameter.INTENSIVE_PROB: disease.icu_prob,
        Parameter.ACUTE_DEATH_PROB: disease.acute_death_prob,
        Parameter.INITIAL_CASES: disease.initial_cases,
        Parameter.CHILD_SUSCEPTIBILITY: disease.child_susceptibility,
        Parameter.CHILD_INFECTIVITY: disease.child_infectivity,
        Parameter.VARIANT_EXTRA: settings.variant.extra_transmission,
        Parameter.DOSE_RATE: doses.rate_per_day,
        Parameter.UPTAKE: doses.uptake,
        Parameter.VACCINATED_ADMISSION: 1 - doses.efficacy_admission,
        Parameter.VACCINATED_INFECTIVITY: 1 - doses.efficacy_transmission,
    }
    return [values[parameter] for parameter in Parameter]


def solve(settings: BristolSettings, transmissibility: _Array, sets: int = 1) -> Bristol:
    """For as many days as `transmissibility` has. A number in `settings` may be an array of `sets` values."""
    days, levels, periods = (
        np.arange(len(transmissibility) + 1),
        settings.restrictions.levels,
        settings.restrictions.periods,
    )
    starts = [
        settings.day_of(first) + settings.vaccination.delay_days for first in settings.vaccination.start_dates
    ]
    working: dict[str, Any] = {
        name: np.zeros((ROWS, AGES)) for name in ("state", "trial", "slope", "following")
    }
    model = Bristol(
        population=settings.population,
        contacts=settings.contacts,
        first_dose_day=[np.inf] * (AGES - len(starts)) + starts[::-1],
        period=np.searchsorted(
            [settings.day_of(each.from_date) for each in periods], days[:-1], side="right"
        ),
        transmissibility=transmissibility,
        variant_share=np.clip(
            (days - settings.day_of(settings.variant.first_date)) / settings.variant.rise_days, 0, 1
        ),
        parameters=_by_set(_parameters(settings), sets),
        admission_prob=_by_set([value for _, value in settings.disease.admission_prob], sets),
        intensive_death_prob=_by_set([value for _, value in settings.disease.icu_death_prob], sets),
        mixing=_by_set([1, *(levels[each.level] for each in periods)], sets),
        school_mixing=_by_set([1, *(levels[each.schools or each.level] for each in periods)], sets),
        output=np.empty((sets * len(transmissibility), len(Output))),
        hazard=np.zeros(AGES),
        **working,
    )
    run_bristol(model)
    return model


def _reproduction(settings: BristolSettings, model: Bristol) -> _Array:
    """As the papers report it, without immunity or children's lower part."""
    scale = np.tile(model.mixing[0, :, None, None], (1, AGES, AGES))
    scale[:, :CHILD_AGES, :CHILD_AGES] = model.school_mixing[0, :, None, None]
    mixing = _top_eigenvalue(scale * model.contacts) / _top_eigenvalue(model.contacts)
    variant = 1 + settings.variant.extra_transmission * model.variant_share[1:]
    return settings.disease.reproduction_number * mixing[model.period] * variant * model.transmissibility


def _daily(settings: BristolSettings, model: Bristol) -> dict[str, Any]:
    if not (model.output >= -1e-6).all():
        raise InputError("The epidemic is too fast for the solver. Lower R0, or lengthen the stages.")
    columns = {column.name.lower(): model.output[:, column] for column in Output}
    for name in ("infections", "covid_admissions", "deaths"):
        columns[name] = np.diff(columns[name], prepend=0)
    columns["acute_beds"] = columns["covid_beds"] - columns["icu_beds"]
    columns["vaccinated_share"] = columns.pop("dosed") / sum(settings.population)
    return columns | {"variant_share": model.variant_share[1:], "r": _reproduction(settings, model)}


def _peak(beds: _Array, first: int, end: int | None = None) -> _Array:
    inside = beds[:, max(first, 0) : None if end is None else max(end, 0)]
    return inside.max(axis=1) if inside.size else np.full(len(beds), np.nan)


def _peaks(settings: BristolSettings, daily: dict[str, Any]) -> dict[str, _Array]:
    periods = {"january": _JANUARY, "reopening": (settings.restrictions.periods[-1].from_date,)}
    return {
        f"{period}_peak_{name}": _peak(daily[series], *map(settings.day_of, dates))
        for name, series in _BEDS.items()
        for period, dates in periods.items()
    }


def _baseline_january(scenario: Scenario, replicates: range) -> _Array:
    """The peak without any policy: one that lowers January would otherwise seem to raise the autumn."""
    baseline = scenario.past or replace(scenario, policies=())
    first, end = map(baseline.settings.day_of, _JANUARY)
    transmissibility = transmissibility_of(baseline)
    beds = [
        solve(member(baseline, number), transmissibility(number)[: max(end, 1)]).output[:, Output.COVID_BEDS]
        for number in replicates
    ]
    return _peak(np.stack(beds), first, end)


class BristolModel:
    def __init__(self, scenario: Scenario) -> None:
        self.scenario = scenario
        self._transmissibility = transmissibility_of(scenario)

    def compile(self) -> None:
        solve(member(self.scenario, 0), np.ones(1))

    def simulate(self, seed: int, replicates: range, events: bool) -> Tables:
        each = {replicate: member(self.scenario, replicate) for replicate in replicates}
        daily = stacked([_daily(own, solve(own, self._transmissibility(n))) for n, own in each.items()])
        settings = each[replicates[0]]
        summary = community_summary([sum(own.population) for own in each.values()], daily)
        summary |= _peaks(settings, daily)
        january = summary["january_peak_beds"]
        if self.scenario.policies:
            january = _baseline_january(self.scenario, replicates)
        summary["reopening_peak_share"] = ratio(summary["reopening_peak_beds"], january)
        regions = [settings.area] * len(replicates)
        return usual_tables(self.scenario.name, replicates, regions, settings.start_date, summary, daily)
