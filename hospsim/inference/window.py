"""The observations that fall within a run, and within the dates chosen for a fit."""

from collections.abc import Mapping
from datetime import date

from ..errors import InputError
from .request import Request


def fitted_dates(request: Request) -> tuple[date, date]:
    settings = request.scenario.settings
    first = max(request.fit_from or date.min, settings.start_date)
    last = min(request.fit_to or date.max, settings.last_date)
    if first > last:
        raise InputError(
            f"--fit-from and --fit-to leave no day of the run, {settings.start_date} to {settings.last_date}."
        )
    return first, last


def between(values: Mapping[date, float], first: date, last: date) -> dict[date, float]:
    return {day: values[day] for day in sorted(values) if first <= day <= last}


def nothing_to_fit(request: Request) -> InputError:
    first, last = fitted_dates(request)
    return InputError(f"The observed files have nothing to fit between {first} and {last}.")
