"""A hospital's observed series as weekly means, to set beside the same measures of a simulation."""

from datetime import date, timedelta

import pandas as pd

from ...errors import InputError, warn
from ...inputs import streams
from ...inputs.observed import read_observed
from ...scenario.design import Measure
from ..request import Request


def observed_weeks(request: Request) -> pd.DataFrame:
    """A row for each stream and week: `date`, `days` and the `observed` mean. A gap ends a week early."""
    settings = request.scenario.settings
    first = max(request.fit_from or date.min, settings.start_date)
    last = min(request.fit_to or date.max, settings.last_date)
    rows = []
    for stream, values in read_observed(request.observed, streams.HOSPITAL, request.choices).values.items():
        if not (request.fit_from or request.fit_to) and (left := sum(not first <= d <= last for d in values)):
            warn(f"{left:,} observed day(s) of {stream} lie outside the run, and are not used.")
        for week in _weeks(sorted(day for day in values if first <= day <= last)):
            rows.append((stream, week[0], len(week), sum(values[day] for day in week) / len(week)))
    if not rows:
        raise InputError(f"Nothing was observed from {first} to {last}, where the run and the fit overlap.")
    return pd.DataFrame(rows, columns=["stream", "date", "days", "observed"])


def _weeks(days: list[date]) -> list[list[date]]:
    weeks: list[list[date]] = []
    for day in days:
        if weeks and len(weeks[-1]) < 7 and day - weeks[-1][-1] == timedelta(1):
            weeks[-1].append(day)
        else:
            weeks.append([day])
    return weeks


def week_measures(weeks: pd.DataFrame) -> tuple[Measure, ...]:
    return tuple(
        Measure(
            name=f"{name} {day}",
            column=name,
            statistic="mean",
            start_date=day,
            end_date=day + timedelta(days - 1),
        )
        for name, day, days in zip(weeks["stream"], weeks["date"], weeks["days"], strict=True)
    )
