"""One hospital's infections scaled to England, or to a region, by beds (as Pople et al. 2022)."""

import pandas as pd

from ..regions.england import match_region, regions
from ..scenario.keys.hospital import HospitalSettings
from ..scenario.scenario import BASELINE
from .folder import Folder, experiment_of, has_table
from .summaries import by_scenario
from .uncertainty import how_sure, sets_of

_OUTCOMES = ("patient_infections", "staff_infections", "hospital_onset_8plus", "staff_days_lost")
_COLUMNS = ["scenario", "outcome", "measure", "place", "beds", "total", "low", "high", "monte_carlo_error"]


def region_beds(folder: Folder) -> dict[str, int]:
    """Of the regions whose waves were run. Empty for any other wave, which stands for no larger place."""
    catchments = experiment_of(folder).scenarios[0].catchments
    found = {c.name: r.beds for c in catchments if (r := match_region(c.name)) and c.weight == r.beds}
    return found if len(found) == len(catchments) else {}


def scaled_total(per_bed: pd.Series, of_region: pd.Series, beds: dict[str, int]) -> tuple[float, float]:
    """With its Monte Carlo error."""
    groups, weights = per_bed.groupby(of_region), pd.Series(beds)
    return (groups.mean() * weights).sum(), ((groups.sem() * weights) ** 2).sum(skipna=False) ** 0.5


def national(folder: Folder) -> pd.DataFrame:
    """A row for each scenario and outcome. `measure` is "total", or for a compared policy "averted".

    `low` and `high` hold the expected total with 95% probability, given what is not known of the parameters.
    """
    if not has_table(folder, "summary") or folder.manifest["design"] or not (beds := region_beds(folder)):
        return pd.DataFrame(columns=_COLUMNS)
    runs, scenarios, rows = by_scenario(folder), experiment_of(folder).scenarios, []
    place = "England" if len(beds) == len(regions()) else " and ".join(beds)
    for scenario in scenarios:
        own = runs.get(scenario.name)
        if own is None or set(own["region"]) != set(beds):
            continue
        compared = scenario.name != BASELINE and BASELINE in runs
        base = runs[BASELINE].loc[own.index] if compared else own
        settings = scenarios[0].settings if compared else scenario.settings
        assert isinstance(settings, HospitalSettings)
        for outcome in _OUTCOMES:
            per_bed = (base[outcome] - own[outcome] if compared else own[outcome]) / settings.bed_count
            total, error = scaled_total(per_bed, own["region"], beds)
            sure = how_sure(per_bed * sum(beds.values()), base[outcome], own["region"], sets_of(folder))
            what = (scenario.name, outcome, "averted" if compared else "total", place, sum(beds.values()))
            rows.append((*what, total, sure["expected_low"], sure["expected_high"], error))
    return pd.DataFrame(rows, columns=_COLUMNS)
