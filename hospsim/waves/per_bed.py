"""A file's admissions as admissions per bed on a run's calendar."""

import math
from datetime import date, timedelta

import numpy as np

from ..errors import InputError, warn
from ..inputs.admissions import Admissions
from ..regions.england import match_region
from .placing import COMMUNITY_SHARE, FIRST_PUBLISHED, HALVING_DAYS, lay_on_run


def daily_per_bed(series: Admissions, start: date, days: int, beds: float | None) -> np.ndarray:
    """Community-acquired admissions per bed on each day of a run. `beds` are those the counts belong to."""
    values = series.values / _divisor(series, beds)
    first_day = (series.first_date - start).days if series.first_date else 0
    _check_overlap(series, first_day, start, days)
    extend_back = series.published and series.first_date == FIRST_PUBLISHED and first_day > 0
    if series.published:
        values = values * COMMUNITY_SHARE
        warn(
            f"Published admissions include hospital-acquired cases, so they were scaled by {COMMUNITY_SHARE}."
        )
    if extend_back:
        warn(
            f"Nothing was published before {FIRST_PUBLISHED}, so admissions were extended backward, "
            f"halving every {HALVING_DAYS} days."
        )
    elif first_day > 0:
        warn(f"The admissions begin on {series.first_date}, so the run's first {first_day} day(s) have none.")
    if (days_after := days - first_day - len(values)) > 0:
        last_date = start + timedelta(days=days - days_after - 1)
        warn(f"The admissions end on {last_date}, so the run's last {days_after} day(s) have none.")
    return lay_on_run(values, first_day, days, extend_back=extend_back)


def _divisor(series: Admissions, beds: float | None) -> float:
    if series.per_bed:
        if beds is not None:
            raise InputError("The admissions are already per bed, so --beds does not apply. Leave it out.")
        return 1.0
    if beds is not None:
        if not (math.isfinite(beds) and beds > 0):
            raise InputError(f"--beds must be a number above zero, not {beds:g}.")
        return beds
    region = match_region(series.area) if series.area else None
    if region is None:
        whose = f" for '{series.area}'" if series.area else ""
        raise InputError(
            f"The admissions{whose} are counts. Give the number of beds they belong to with --beds."
        )
    if not series.published:
        warn(
            "The counts were divided by all of the region's beds. If they cover only part of it, give --beds."
        )
    return region.beds


def _check_overlap(series: Admissions, first_day: int, start: date, days: int) -> None:
    if series.first_date and not -len(series.values) < first_day < days:
        last_date = series.first_date + timedelta(days=len(series.values) - 1)
        raise InputError(
            f"The admissions ({series.first_date} to {last_date}) do not overlap the run "
            f"({days} days from {start}). Change the run's start date or use other data."
        )
