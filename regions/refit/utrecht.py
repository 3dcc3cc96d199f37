"""Refit the Utrecht curves to the input data of Pham, Tahir et al. 2021, and print their errors."""

import argparse
from datetime import date
from pathlib import Path

import numpy as np

from ...errors import InputError
from ...inputs.admissions import read_admissions
from ...inputs.columns.numeric import read_numbers
from ...inputs.dates.series import daily_values
from ...inputs.dates.time_axis import read_days
from ...inputs.table import read_table
from ...paths import user_path
from ...waves.curves import NAMED_CURVES_FILE
from ..files import shipped_path
from .splines import fit_curve, peak_error, run_command, total_error, write_curves

COEFFICIENTS = 14

# The fit's penalty is sized for counts, so prevalence is fitted as cases among this many people.
_PEOPLE = 10_000

_HEADING = """
The first wave at University Medical Center Utrecht.
Written by `python -m hospsim.regions.refit.utrecht`; do not edit.

utrecht-admissions  COVID-19 admissions per day to the whole hospital
utrecht-prevalence  community prevalence for healthcare workers, as a share

The coefficients are those of a cubic B-spline, with evenly spaced knots, for the value's logarithm.
Fitted to the model inputs of Pham, Tahir et al. 2021, doi:10.1186/s12916-021-02060-y.
"""


def observed_admissions(path: Path) -> tuple[date, np.ndarray]:
    series, *others = read_admissions(path)
    if others or series.per_bed or series.first_date is None:
        raise InputError(f"'{path}' must give the dated admissions of one hospital.")
    return series.first_date, series.values


def observed_prevalence(path: Path) -> tuple[date, np.ndarray]:
    """Prevalence from its first day above zero, with negative estimates as zero."""
    table = read_table(path)
    days = read_days(table.named("date"))
    shares = np.maximum(read_numbers(table.named("prop_prev_HCW"), allow_negative=True), 0)
    first, daily = daily_values(days, shares)
    onset = int(np.argmax(daily > 0))
    return date.fromordinal(first + onset), daily[onset:]


def main(arguments: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser(prog="python -m hospsim.regions.refit.utrecht", description=__doc__)
    parser.add_argument("admissions", type=user_path, metavar="ADMISSIONS", help="the line list")
    parser.add_argument(
        "prevalence", type=user_path, metavar="PREVALENCE", help="columns date and prop_prev_HCW"
    )
    parser.add_argument("--out", type=user_path, metavar="PATH", help="default: the shipped curves")
    options = parser.parse_args(arguments)
    first_admission, counts = observed_admissions(options.admissions)
    first_case, shares = observed_prevalence(options.prevalence)
    curves = {
        "utrecht-admissions": fit_curve(counts, first_admission, COEFFICIENTS),
        "utrecht-prevalence": fit_curve(shares * _PEOPLE, first_case, COEFFICIENTS, scale=1 / _PEOPLE),
    }
    write_curves(options.out or shipped_path(NAMED_CURVES_FILE), _HEADING, curves)
    for (name, curve), observed in zip(curves.items(), (counts, shares), strict=True):
        total, peak = total_error(curve.values(), observed), peak_error(curve.values(), observed)
        print(f"{name}: error in total {total:+.2%}, in peak {peak:+.2%}")


if __name__ == "__main__":
    run_command(main)
