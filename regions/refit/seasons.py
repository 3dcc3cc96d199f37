"""Refit the usual and the hard winter of each virus to England's admissions, and print their errors."""

import argparse
from datetime import date
from pathlib import Path

import numpy as np

from ...errors import InputError
from ...inputs.columns.cells import Table
from ...inputs.columns.numeric import read_numbers
from ...inputs.dates.time_axis import read_days
from ...inputs.selection.where import rows_where
from ...inputs.table import read_table
from ...paths import user_path
from ...waves.seasons import PER_PEOPLE, SEASONS_FILE
from ..files import shipped_path
from .splines import fit_curve, peak_error, run_command, total_error, write_curves

RATES_FILE = "england_flu_rsv_admission_rates.csv"
COVID_FILE = "england_covid_daily.csv"
OPENING_YEARS = {"usual": 2023, "hard": 2022}
ADULT_SHARE = {"flu": 0.8, "rsv": 0.45, "covid": 0.93}
HOSPITAL_ONSET_SHARE = {"flu": 0.15, "rsv": 0.25, "covid": 0.28}
ENGLAND_PEOPLE = 58_600_000
RSV_TIMING_AGE = "75+"
# The rates of RSV in old age rest on few patients, so more coefficients would follow their noise.
COEFFICIENTS = {"flu": 40, "rsv": 24, "covid": 36}

# The fit's penalty is sized for counts, so rates are fitted as admissions among this many people.
_PEOPLE = 10_000_000

_SHARES = "\n".join(
    f"{name:<7}adults {ADULT_SHARE[name]:<6}hospital-onset {HOSPITAL_ONSET_SHARE[name]}"
    for name in ADULT_SHARE
)
_HEADING = f"""
Adults' community-onset admissions per day, per 100,000 people of all ages, in England.
The usual winter is 2023-24 and the hard one is 2022-23, each from 1 September to 31 August.
Written by `python -m hospsim.regions.refit.seasons`; do not edit.

The coefficients are those of a cubic B-spline, with evenly spaced knots, for the rate's logarithm.
Fitted to the UKHSA data dashboard's weekly admission rates for influenza and RSV (sentinel Trusts),
and to its daily COVID-19 admissions over {ENGLAND_PEOPLE:,} people. RSV has the timing of ages
{RSV_TIMING_AGE}, since children's peak comes first. Each all-age total is multiplied by the adults'
share, and by one less the hospital-onset share:

{_SHARES}

The adults' shares of influenza and RSV are derived from the rates by age of 2023-24. The other
shares are assumed.
Contains public sector information licensed under the Open Government Licence v3.0.
Source: UKHSA, NHS England.
"""


def observed_rates(folder: Path) -> dict[tuple[str, str], np.ndarray]:
    """Adults' daily community-onset admissions per 100,000, by virus and season."""
    rates, covid = read_table(folder / RATES_FILE), read_table(folder / COVID_FILE)
    return {
        (name, season): _all_ages(rates, covid, name, year)
        * ADULT_SHARE[name]
        * (1 - HOSPITAL_ONSET_SHARE[name])
        for name in ADULT_SHARE
        for season, year in OPENING_YEARS.items()
    }


def _all_ages(rates: Table, covid: Table, name: str, year: int) -> np.ndarray:
    if name == "covid":
        return _season(covid, "date", "admissions", year, step=1) * PER_PEOPLE / ENGLAND_PEOPLE
    if name == "flu":
        return _weekly(rates, "influenza", "all", year)
    timing = _weekly(rates, "rsv", RSV_TIMING_AGE, year)
    return timing / timing.sum() * _weekly(rates, "rsv", "all", year).sum()


def _weekly(rates: Table, pathogen: str, age: str, year: int) -> np.ndarray:
    rows, _ = rows_where(rates, (f"pathogen={pathogen}", f"age={age}"))
    return _season(rows, "week_start", "admissions_per_100k", year, step=7)


def _season(table: Table, dates: str, column: str, year: int, step: int) -> np.ndarray:
    """A value for each day, from rows that each cover `step` days. Blanks are bridged."""
    starts, values = read_days(table.named(dates)).numbers, read_numbers(table.named(column))
    by_day = {
        int(start) + offset: value / step
        for start, value in zip(starts, values, strict=True)
        if not np.isnan(value)
        for offset in range(step)
    }
    first, last = date(year, 9, 1), date(year + 1, 8, 31)
    wanted, known = range(first.toordinal(), last.toordinal() + 1), sorted(by_day)
    if sum(day not in by_day for day in wanted) > 7:
        raise InputError(f"'{table.path}' must give {column} from {first} to {last}.")
    return np.interp(wanted, known, [by_day[day] for day in known])


def main(arguments: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser(prog="python -m hospsim.regions.refit.seasons", description=__doc__)
    parser.add_argument("folder", type=user_path, metavar="FOLDER", help=f"has {RATES_FILE} and {COVID_FILE}")
    parser.add_argument("--out", type=user_path, metavar="PATH", help="default: the shipped curves")
    options = parser.parse_args(arguments)
    observed, scale = observed_rates(options.folder), PER_PEOPLE / _PEOPLE
    curves = {
        f"{name}-{season}": fit_curve(
            rates / scale, date(OPENING_YEARS[season], 9, 1), COEFFICIENTS[name], scale
        )
        for (name, season), rates in observed.items()
    }
    write_curves(options.out or shipped_path(SEASONS_FILE), _HEADING, curves)
    for (name, curve), rates in zip(curves.items(), observed.values(), strict=True):
        total, peak = total_error(curve.values(), rates), peak_error(curve.values(), rates)
        print(f"{name}: error in total {total:+.2%}, in peak {peak:+.2%}")


if __name__ == "__main__":
    run_command(main)
