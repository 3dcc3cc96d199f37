"""What a user has settled about a file."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Choices:
    """What a user has settled about a file. Each has an option of its name."""

    area: str | None = None
    column: str | None = None
    date_column: str | None = None
    date_order: str | None = None
    sheet: str | None = None
