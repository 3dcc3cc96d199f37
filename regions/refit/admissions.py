"""Refit the regions' admissions curves to the gov.uk dashboard's export, and print their errors."""

import argparse
from datetime import date
from pathlib import Path

import numpy as np

from ...errors import InputError
from ...inputs.admissions import Admissions, read_admissions
from ...paths import user_path
from ...waves.curves import Curve
from ...waves.placing import COMMUNITY_SHARE, FIRST_PUBLISHED
from ..england import CURVES_FILE, Region, match_region, regions
from ..files import shipped_path
from .splines import fit_curve, peak_error, run_command, total_error, write_curves

LAST_FITTED = date(2021, 4, 29)
SECOND_WAVE = date(2020, 9, 1)
COEFFICIENTS = 48

_HEADING = f"""
Community-acquired COVID-19 admissions per general and acute bed per day, by NHS England region.
Written by `python -m hospsim.regions.refit.admissions`; do not edit.

The coefficients are those of a cubic B-spline, with evenly spaced knots, for the rate's logarithm.
Fitted to newAdmissions (UKHSA, coronavirus.data.gov.uk), scaled by {COMMUNITY_SHARE} to leave out
hospital-acquired cases.
Contains public sector information licensed under the Open Government Licence v3.0.
"""


def observed_counts(path: Path) -> dict[Region, np.ndarray]:
    """Each region's published admissions over the fitted period."""
    in_file = {match_region(series.area or ""): series for series in read_admissions(path)}
    if missing := [region.name for region in regions() if region not in in_file]:
        raise InputError(f"'{path}' has no admissions for {', '.join(missing)}.")
    return {region: _fitted_period(path, in_file[region]) for region in regions()}


def fit_errors(region: Region, curve: Curve, observed: np.ndarray) -> tuple[float, float, float]:
    """Relative errors in the total, the first wave's peak and the second wave's peak."""
    fitted = curve.values() * region.beds / COMMUNITY_SHARE
    split = (SECOND_WAVE - FIRST_PUBLISHED).days
    return (
        total_error(fitted, observed),
        peak_error(fitted[:split], observed[:split]),
        peak_error(fitted[split:], observed[split:]),
    )


def main(arguments: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser(prog="python -m hospsim.regions.refit.admissions", description=__doc__)
    parser.add_argument("file", type=user_path, metavar="FILE", help="newAdmissions by nhsRegion, as CSV")
    parser.add_argument("--out", type=user_path, metavar="PATH", help="default: the shipped curves")
    options = parser.parse_args(arguments)
    observed = observed_counts(options.file)
    curves = {
        region.name: fit_curve(counts, FIRST_PUBLISHED, COEFFICIENTS, scale=COMMUNITY_SHARE / region.beds)
        for region, counts in observed.items()
    }
    write_curves(options.out or shipped_path(CURVES_FILE), _HEADING, curves)
    print(f"{'error in':<26}{'total':>13}{'first peak':>13}{'second peak':>13}")
    for region, counts in observed.items():
        errors = fit_errors(region, curves[region.name], counts)
        print(f"{region.name:<26}" + "".join(f"{error:>+13.2%}" for error in errors))


def _fitted_period(path: Path, series: Admissions) -> np.ndarray:
    days = (LAST_FITTED - FIRST_PUBLISHED).days + 1
    if series.per_bed or series.first_date != FIRST_PUBLISHED or len(series.values) < days:
        raise InputError(
            f"'{path}' must give counts for {series.area} from {FIRST_PUBLISHED} to at least {LAST_FITTED}."
        )
    return series.values[:days]


if __name__ == "__main__":
    run_command(main)
