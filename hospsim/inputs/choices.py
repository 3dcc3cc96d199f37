"""What a user has settled about a file."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, fields
from typing import Any

from ..errors import InputError, unknown

_WEEK_DATES = ("first", "last")


@dataclass(frozen=True)
class Choices:
    """Each has an option of its name."""

    area: str | None = None
    column: str | None = None
    date_column: str | None = None
    date_order: str | None = None
    sheet: str | None = None
    where: tuple[str, ...] = ()
    week_dates: str | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "where", as_conditions(self.where))
        if self.week_dates not in (None, *_WEEK_DATES):
            raise unknown("--week-dates", str(self.week_dates), _WEEK_DATES)


FILE_CHOICES = tuple(each.name for each in fields(Choices))
OBSERVED_CHOICES = tuple(name for name in FILE_CHOICES if name != "column")  # streams name their own columns


def as_conditions(given: Any) -> tuple[str, ...]:
    """`COLUMN=VALUE` texts, from one, from several, or from a mapping of columns to values."""
    if isinstance(given, Mapping):
        given = [f"{name}={each}" for name, value in given.items() for each in _listed(value)]
    conditions = tuple(_listed(given or ()))
    for each in conditions:
        if not (isinstance(each, str) and "=" in each[1:]):
            raise InputError(f"--where takes COLUMN=VALUE, not '{each}'.")
    return conditions


def _listed(value: Any) -> Iterable[Any]:
    return value if isinstance(value, list | tuple) else [value]
