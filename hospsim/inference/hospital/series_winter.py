"""The winter in which a hospital's series are fitted, where it has no admissions of its own."""

from datetime import date, timedelta

import numpy as np

from ...errors import collecting, warn
from ...scenario.named_waves import is_seasonal
from ...scenario.scenario import Scenario
from ...waves.seasons import SEASONS
from ..own_hospital import settings_of

_Observed = dict[str, dict[date, float]]


def in_year_of(scenario: Scenario, observed: _Observed) -> Scenario:
    """A run that could be of any year moves to the one with the most observations."""
    settings, waves = settings_of(scenario), scenario.catchments[0].each
    any_year = is_seasonal(settings) or not any(any(wave.admissions_per_bed) for wave in waves)
    if not any_year or "start_date" in scenario.origin.chosen or any(wave.from_file for wave in waves):
        return scenario
    days, own = [day for values in observed.values() for day in values], settings.start_date
    years = sorted({day.year - back for day in days for back in (0, 1)}, reverse=True)
    start = max(
        [own, *(own.replace(year, day=min(own.day, 28)) for year in years)],
        key=lambda first: sum(first <= day < first + timedelta(settings.days) for day in days),
    )
    if start == own:
        return scenario
    warn(f"The run begins on {start}, in the winter of your series. start_date chooses another.")
    return scenario.changed({"start_date": start})


def in_season_of(scenario: Scenario, observed: _Observed) -> Scenario:
    """With the shipped season whose shape is nearest to the beds, since no parameter moves a wave's peak."""
    settings = settings_of(scenario)
    if not is_seasonal(settings) or "season" in scenario.origin.chosen:
        return scenario
    with collecting(quiet=True):
        likeness = {name: _likeness(scenario.changed({"season": name}), observed) for name in SEASONS}
    if likeness[best := max(SEASONS, key=likeness.__getitem__)] <= likeness[settings.season]:
        return scenario
    warn(f"The fit uses the season '{best}', whose timing is nearest to your beds. season chooses another.")
    return scenario.changed({"season": best})


def _likeness(scenario: Scenario, observed: _Observed) -> float:
    """The overlap of each virus's admissions and beds, as distributions over the days observed."""
    settings, total = settings_of(scenario), 0.0
    for name, wave in zip(settings.pathogens, scenario.catchments[0].each, strict=True):
        daily = wave.admissions_per_bed[-settings.days :]
        pairs = [
            (beds, daily[(day - settings.start_date).days])
            for day, beds in observed.get(f"{name}_beds", {}).items()
            if settings.start_date <= day <= settings.last_date
        ]
        if pairs and (sums := np.sum(pairs, axis=0)).all():
            total += np.sqrt(np.prod(pairs / sums, axis=1)).sum()
    return total
