"""A region's observed streams, cut to the days that Imai et al. 2023 fitted."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date, timedelta
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from ...errors import InputError, warn
from ...inputs.observed import Observed, read_observed
from ...inputs.streams import SEROLOGY_SPLIT, TWO_VARIANT
from ..request import Request
from ..window import between, fitted_dates, nothing_to_fit

_Counts = dict[date, float]
_DEATHS = {
    "hospital_deaths": "deaths_hosp",
    "care_home_deaths": "deaths_carehome",
    "community_deaths": "deaths_comm",
}
_FEW_DEATHS = 5
_ASSAYS = {"euro_immun": "euroimmun", "roche_n": "roche"}
_FITTED_FROM = {"pillar2": date(2020, 6, 18), "variant": date(2021, 3, 8)}
_FITTED_TO = {
    "care_home_deaths": date(2020, 8, 31),
    "community_deaths": date(2020, 8, 31),
    "euroimmun": date(2021, 1, 14),  # it also detects the vaccines' antibodies
    "variant": date(2021, 7, 31),
}
_UNSETTLED_DAYS = {"pillar2": 5, **dict.fromkeys(_DEATHS, 4)}  # the latest counts are still incomplete


@dataclass(frozen=True)
class Stream:
    name: str
    days: NDArray[np.int64]  # of the run, rising
    counts: NDArray[np.float64]
    tests: NDArray[np.float64]  # zeros, unless the counts are positives

    def during(self, first_day: int, end_day: int) -> "Stream":
        part = slice(*np.searchsorted(self.days, [first_day, end_day]))
        return Stream(self.name, self.days[part], self.counts[part], self.tests[part])


def read_streams(request: Request, area: str, alone: bool) -> list[Stream]:
    """A region that is fitted alone also takes files of one area, whatever its name."""
    choices = request.choices if alone else replace(request.choices, area=area)
    observed = read_observed(request.observed, TWO_VARIANT, choices, split=SEROLOGY_SPLIT, usual_area=area)
    first, last = fitted_dates(request)
    streams = []
    for name, counts, tests in (*_counts(observed), *_positives(observed)):
        settled = max(counts, default=last) - timedelta(_UNSETTLED_DAYS.get(name, 0))
        start, end = max(first, _FITTED_FROM.get(name, first)), min(last, settled, _FITTED_TO.get(name, last))
        if kept := between(counts, start, end):
            days = np.array(list(map(request.scenario.settings.day_of, kept)))
            tested = np.array([tests.get(day, 0.0) for day in kept])
            streams.append(Stream(name, days, np.array(list(kept.values())), tested))
    if not streams:
        raise nothing_to_fit(request)
    return streams


def _counts(observed: Observed) -> Iterator[tuple[str, _Counts, _Counts]]:
    values = observed.values
    beds, icu = values.get("all_beds", {}), values.get("icu_beds", {})
    yield "covid_admissions", values.get("admissions", {}), {}
    yield "icu_beds", icu, {}
    yield "general_beds", {day: beds[day] - icu[day] for day in icu if beds.get(day, -1) >= icu[day]}, {}
    yield "covid_beds", {day: beds[day] for day in beds if day not in icu}, {}
    for name, column in _DEATHS.items():
        yield name, _with_zeros(column, values.get(column, {})), {}


def _with_zeros(column: str, deaths: _Counts) -> _Counts:
    """Registers leave out days without deaths. Beside larger counts, a missing day is a gap."""
    if 0 in deaths.values():
        return deaths
    zeros = {
        before + timedelta(offset): 0.0
        for before, after in pairwise(sorted(deaths))
        if min(deaths[before], deaths[after]) <= _FEW_DEATHS
        for offset in range(1, (after - before).days)
    }
    if zeros:
        warn(
            f"{column} has no zeros, so days missing beside a count of {_FEW_DEATHS} or fewer are read as 0."
        )
    return deaths | zeros


def _positives(observed: Observed) -> Iterator[tuple[str, _Counts, _Counts]]:
    yield "pillar2", *_paired(observed, "pillar2_over25_pos", "pillar2_over25_neg", total=False)
    yield "variant", *_paired(observed, "variant_delta", "variant_other", total=False)
    yield "react", *_paired(observed, "react_pos", "react_tot", total=True)
    for column, places in observed.places.items():
        stream, _, assay = column.partition(" ")
        if stream == "n_positive" and assay not in _ASSAYS:
            where = next(iter(places.values()))
            raise InputError(f"{where}: serology needs a column 'assay', of {' or '.join(_ASSAYS)}.")
        if stream == "n_positive":
            yield _ASSAYS[assay], *_paired(observed, column, f"total_samples {assay}", total=True)


def _paired(observed: Observed, positive: str, other: str, total: bool) -> tuple[_Counts, _Counts]:
    """Positives and tests. `other` counts all tests, or else the negative ones."""
    positives, others = observed.values.get(positive, {}), observed.values.get(other, {})
    if bool(positives) != bool(others):
        warn(f"{positive} and {other} are fitted together, and the observed files have only one of them.")
    tests = {day: others[day] + (0 if total else positives[day]) for day in positives if day in others}
    for day, count in tests.items():
        if positives[day] > count:
            raise InputError(
                f"{observed.places[positive][day]}: {positives[day]:g} positives ({positive}) "
                f"are more than the {count:g} tests ({other})."
            )
    return {day: positives[day] for day in tests if tests[day] > 0}, tests
