"""A file's admissions as a wave of community-acquired admissions per bed."""

import math
from datetime import date

from ..errors import InputError, warn
from ..inputs.admissions import Admissions
from ..regions.england import match_region
from .placing import COMMUNITY_SHARE, FIRST_PUBLISHED, HALVING_DAYS
from .wave import Wave


def wave_of(series: Admissions, name: str, day_zero: date, beds: float | None) -> Wave:
    """`beds` are those that the counts belong to, and `day_zero` is the date of a series that has none."""
    values = series.values / _divisor(series, beds)
    extends_back = series.published and series.first_date == FIRST_PUBLISHED
    if series.published:
        values = values * COMMUNITY_SHARE
        warn(
            f"Published admissions include hospital-acquired cases, so they were scaled by {COMMUNITY_SHARE}."
        )
    if extends_back:
        warn(
            f"Nothing was published before {FIRST_PUBLISHED}, so admissions were extended backward, "
            f"halving every {HALVING_DAYS} days."
        )
    region = series.region
    name = region.name if region else series.area or name
    return Wave(name, series.first_date or day_zero, values, region, extends_back, series.cases)


def _divisor(series: Admissions, beds: float | None) -> float:
    if series.per_bed:
        if beds is not None:
            raise InputError("The admissions are already per bed, so --beds does not apply. Leave it out.")
        return 1.0
    if beds is not None:
        if not (math.isfinite(beds) and beds > 0):
            raise InputError(f"--beds must be a number above zero, not {beds:g}.")
        return beds
    if series.region is None:
        alike = match_region(series.area or "")
        doubt = (
            f" Nothing shows that this is England's {alike.name}; if it is, give --region '{alike.name}'."
            if alike
            else ""
        )
        whose = f" for '{series.area}'" if series.area else ""
        raise InputError(
            f"The admissions{whose} are counts. Give the number of beds they belong to with --beds.{doubt}"
        )
    if not series.published:
        warn(
            "The counts were divided by all of the region's beds. If they cover only part of it, give --beds."
        )
    return series.region.beds
