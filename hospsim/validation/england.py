"""Pople et al. 2022, NHS England and SIREN; and two figures that no calibration uses."""

from collections.abc import Iterator
from datetime import date

from ..inference.hospital.criteria import shipped_criteria
from ..regions.england import regions
from ..results.national import scaled_total
from ..scenario.design import Measure
from ..scenario.scenario import BASELINE
from .checks import Check, Estimate, Trial, around, ratio

_REPLICATES = 400
_MARGIN = 0.25  # for figures that were not fitted, and come with no range of their own
_BEDS = 1008
_COOPER = Measure(
    name="June to March", column="patient_infections", start_date=date(2020, 6, 1), end_date=date(2021, 3, 31)
)


def checks(trial: Trial, preset: str = "england") -> Iterator[Check]:
    criteria, fitted_to = shipped_criteria("england"), shipped_criteria(preset).criteria
    runs = trial.summaries(preset, ("no-vaccine",), _REPLICATES, measures=(*criteria.measures, _COOPER))
    baseline = runs[BASELINE]
    for each in criteria.criteria:
        fitted = each in fitted_to
        limits = (each.low, each.high) if fitted or each.observed is None else around(each.observed, _MARGIN)
        yield Check(
            each.name, each.observed, each.source, ratio(*each.parts(baseline, _BEDS)), limits, fitted, ".2%"
        )
    siren = next(each for each in criteria.criteria if each.statistic == "incidence")
    vaccine = ratio(siren.parts(runs["no-vaccine"], _BEDS)[0], siren.parts(baseline, _BEDS)[0])
    rise = Estimate(vaccine.value - 1, vaccine.error)
    yield Check(
        "rise in that without vaccines", 0.69, "Pople et al. 2022", rise, around(0.69, _MARGIN), style=".1%"
    )
    beds = {region.name: region.beds for region in regions()}
    total = Estimate(*scaled_total(baseline[_COOPER.name] / _BEDS, baseline["region"], beds))
    yield Check(
        "inpatients infected in England, June to March", None, "Cooper et al. 2023", total, (95_000, 167_000)
    )
