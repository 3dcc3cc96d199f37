"""Which observations a forecast can rest on, and what it says of the rest."""

from datetime import date

import numpy as np
from scipy.special import pdtr

from ...errors import InputError, warn
from ..series import WEEK, Series
from .request import Request

RECENT_DAYS = 84
_FEWEST_DAYS, _FEWEST_VALUES = 14, 3
_SUDDEN_EMPTYING = 10  # beds, which do not all fall free in a day
_INCOMPLETE = {"admissions": 0.5, "beds": 0.7}  # of the days before
_BY_CHANCE = 0.002


def screened(
    series: dict[str, Series], in_weeks: set[str], origin: date, request: Request
) -> dict[str, Series]:
    kinds = {f"{name}_{kind}": kind for name in request.settings.pathogens for kind in _INCOMPLETE}
    usable, faults = {}, {}
    for name, own in series.items():
        recent = own.between(origin.toordinal() - RECENT_DAYS + 1, origin.toordinal())
        if name in in_weeks:
            recent = recent.in_weeks()
        elif name in kinds and len(recent):
            _check_size(name, recent, request.beds)
            if kinds[name] == "beds":
                recent = _without_incomplete_day(name, _without_no_returns(name, recent), "beds")
            elif not request.given_admissions:
                recent = _without_incomplete_day(name, recent, "admissions")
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


def _check_size(name: str, series: Series, beds: float) -> None:
    if (most := series.means.max()) > beds:
        day = date.fromordinal(series.ends[series.means.argmax()])
        raise InputError(
            f"{name} is {most:,.0f} on {day}, and --beds is {beds:,.0f}. Give all the hospital's beds."
        )


def _without_no_returns(name: str, series: Series) -> Series:
    """Situation reports print a zero for a hospital that sent nothing."""
    kept, before = np.ones(len(series), bool), 0.0
    for row, (beds, gap) in enumerate(zip(series.means, np.diff(series.ends, prepend=0), strict=True)):
        kept[row] = not (beds == 0 and before >= _SUDDEN_EMPTYING and gap < WEEK)
        before = beds if kept[row] else before
    if not kept.all():
        warn(
            f"{name} falls at once to zero, last on {date.fromordinal(series.ends[~kept][-1])}. "
            f"Those {(~kept).sum()} day(s) are taken as not reported."
        )
    return series.take(kept)


def _without_incomplete_day(name: str, series: Series, kind: str) -> Series:
    """The same weekday counts too, so that a quiet Sunday is not taken for a late return."""
    week = series.between(series.ends[-1] - WEEK, series.ends[-1] - 1).means
    if len(week) < _FEWEST_VALUES:
        return series
    last, usual = series.means[-1], min(np.median(week), week[0], week[-1])
    if last >= _INCOMPLETE[kind] * usual or pdtr(last, usual) > _BY_CHANCE:
        return series
    warn(
        f"The last day of {name}, {date.fromordinal(series.ends[-1])}, looks incomplete: {last:,.0f}, after "
        f"about {np.median(week):,.0f} a day in the week before. It is left out; if it is right, the "
        "forecast is too high."
    )
    return series.take(slice(-1))
