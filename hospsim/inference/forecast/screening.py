"""Which observations a forecast can rest on, and what it says of the rest."""

from datetime import date

import numpy as np
from scipy.special import pdtr

from ...errors import InputError, warn
from ..series import WEEK, Series
from .request import Request

RECENT_DAYS = 84
_FEWEST_DAYS, _FEWEST_VALUES = 14, 3
_SUDDEN_CHANGE = 10  # beds, which do not all fill or fall free in a day
_INCOMPLETE = {"admissions": 0.5, "beds": 0.7}  # of the days before
_BY_CHANCE = 0.002
_LATE_DAYS = 3
_NEVER_ZERO = 4  # a day, after which three days of none are not chance
_LOW_WEEK = 0.5  # of the week before
_LEAP = 2  # times the highest of the days before


def screened(
    series: dict[str, Series], in_weeks: set[str], origin: date, request: Request
) -> dict[str, Series]:
    kinds = {f"{name}_{kind}": kind for name in request.settings.pathogens for kind in _INCOMPLETE}
    usable, faults = {}, {}
    for name, own in series.items():
        recent = own.between(origin.toordinal() - RECENT_DAYS + 1, origin.toordinal())
        recent = recent.in_weeks() if name in in_weeks else recent
        if name != "staff_absent" and len(recent):
            check_size(name, recent, request.beds)
        if name in kinds and len(recent):
            _warn_of_leap(name, recent)
            _warn_of_low_week(name, recent)
            if kinds[name] == "beds":
                recent = _without_incomplete_days(name, _without_no_returns(name, recent), "beds")
            elif not (request.given_admissions or name in in_weeks):
                recent = _without_incomplete_days(name, recent, "admissions")
        if name not in in_weeks and len(recent):
            _warn_of_zeros(name, recent)
        if fault := _fault(name, recent if len(recent) else own, origin):
            faults[name] = fault
        else:
            usable[name] = recent
    if not usable.keys() & kinds:
        reasons = [fault for name, fault in faults.items() if name in kinds]
        raise InputError(
            " ".join(reasons) or f"There are neither admissions nor occupied beds up to {origin}."
        )
    for fault in faults.values():
        warn(f"{fault} It is not used.")
    for name in (name for name, own in usable.items() if not own.means.any()):
        warn(
            f"{name} is zero throughout the recent weeks. If it is not reported, its forecast means nothing."
        )
    return usable


def _fault(name: str, recent: Series, origin: date) -> str | None:
    if (age := origin.toordinal() - recent.ends[-1]) > WEEK:
        return f"{name} is stale: it ends on {date.fromordinal(recent.ends[-1])}, {age} days before {origin}."
    days = recent.ends[-1] - recent.starts[0] + 1
    if days < _FEWEST_DAYS or len(recent) < _FEWEST_VALUES:
        return (
            f"There is too little of {name} up to {origin}: {len(recent)} value(s) over {days} day(s), "
            f"where a forecast needs at least {_FEWEST_VALUES} over {_FEWEST_DAYS} days."
        )
    return None


def check_size(name: str, series: Series, beds: float) -> None:
    if (most := series.means.max()) > beds:
        row = series.means.argmax()
        when = "a day in the week to" if series.spans[row] > 1 else "on"
        raise InputError(
            f"{name} is {most:,.0f} {when} {date.fromordinal(series.ends[row])}, and --beds is "
            f"{beds:,.0f}. Give all the hospital's beds."
        )


def _without_no_returns(name: str, series: Series) -> Series:
    """Situation reports print a zero for a hospital that sent nothing."""
    kept, before = np.ones(len(series), bool), 0.0
    for row, (beds, gap) in enumerate(zip(series.means, np.diff(series.ends, prepend=0), strict=True)):
        kept[row] = not (beds == 0 and before >= _SUDDEN_CHANGE and gap < WEEK)
        before = beds if kept[row] else before
    if not kept.all():
        warn(
            f"{name} falls at once to zero, last on {date.fromordinal(series.ends[~kept][-1])}. "
            f"Those {(~kept).sum()} day(s) are taken as not reported."
        )
    return series.take(kept)


def _without_incomplete_days(name: str, series: Series, kind: str) -> Series:
    """Returns may be a few days late, and a sheet may be filled with zeros to the end of its month."""
    zeros = len(series) - len(np.trim_zeros(series.means, "b"))
    for count in range(max(_LATE_DAYS, zeros), 0, -1):
        if len(series) > count and (usual := _level_before(series, count, kind)):
            days = f"{count} days of {name} look" if count > 1 else f"day of {name} looks"
            warn(
                f"The last {days} incomplete: {series.means[-1]:,.0f} on "
                f"{date.fromordinal(series.ends[-1])}, after about {usual:,.0f} a day in the week before. "
                "The forecast leaves that out; if it is right, the forecast is too high."
            )
            return series.take(slice(-count))
    return series


def _level_before(series: Series, count: int, kind: str) -> float | None:
    """If the last values fall suddenly far below it. The same weekdays count, so a quiet weekend does not."""
    first, last = series.ends[-count], series.means[-count:]
    week = series.between(first - WEEK, first - 1).means
    if len(week) < _FEWEST_VALUES:
        return None
    usual = min(np.median(week), week[:count].mean(), week[-1])
    chance = pdtr(last[0], usual) if kind == "beds" else pdtr(last.sum(), usual * min(count, _LATE_DAYS))
    return float(np.median(week)) if last.max() < _INCOMPLETE[kind] * usual and chance < _BY_CHANCE else None


def _warn_of_leap(name: str, series: Series) -> None:
    figures = series.means * series.spans[-1]
    last, before = figures[-1], figures[-1 - WEEK : -1]
    if len(before) and last > _LEAP * (most := before.max()) + _SUDDEN_CHANGE:
        warn(
            f"{name} leaps to {last:,.0f} on {date.fromordinal(series.ends[-1])}, after at most {most:,.0f} "
            "just before. The forecast starts from that figure, so check it."
        )


def _warn_of_low_week(name: str, series: Series) -> None:
    """A week is long enough for a true fall, so the figure is used."""
    if len(series) < 2 or series.ends[-1] - series.ends[-2] < WEEK:
        return
    before, last = series.means[-2:] * series.spans[-1]
    if last < _LOW_WEEK * before and pdtr(last, before) < _BY_CHANCE:
        warn(
            f"The last week of {name} may be incomplete: {last:,.0f} on {date.fromordinal(series.ends[-1])}, "
            f"after {before:,.0f}. The forecast starts from that figure. If it is wrong, leave the row out."
        )


def _warn_of_zeros(name: str, series: Series) -> None:
    """The reader fills days that have no row with zeros, and a trend takes their end for a new wave."""
    edges = np.flatnonzero(np.diff(series.means == 0, prepend=False, append=False)).reshape(-1, 2)
    for first, end in edges[::-1]:
        before = series.means[max(first - WEEK, 0) : first]
        if len(before) and end - first >= _LATE_DAYS and min(np.median(before), before[-1]) >= _NEVER_ZERO:
            start, last = (date.fromordinal(series.ends[row]) for row in (first, end - 1))
            warn(
                f"{name} is zero from {start} to {last}, after about {np.median(before):,.0f} a day. The "
                "forecast takes that as true, and is far out if it is not. Give days that were not "
                "reported a row with a blank cell."
            )
            return
