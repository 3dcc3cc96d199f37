"""What the settings of every model have in common."""

from datetime import date, timedelta
from typing import ClassVar

from .fields import REQUIRED, Count, Section, key


class Settings(Section):
    default_replicates: ClassVar[int] = 1000
    has_events: ClassVar[bool] = False
    keeps_baseline: ClassVar[bool] = False  # a scenario's `past` is itself before any policy at all
    datable: ClassVar[tuple[str, ...]] = ()  # the keys and sections that a dated policy may change

    model: str = key(REQUIRED, "The engine")
    description: str = key("", "Shown by `hospsim list`")
    start_date: date = key(REQUIRED, "Day 0 of the results", ge=date(1900, 1, 1), le=date(2150, 1, 1))
    days: Count = key(REQUIRED, "Days counted", ge=1, le=36_500)
    region: str = key("all", "An English region, or all of them (--region)")

    @property
    def by_chance(self) -> bool:
        """Whether two runs with the same parameters may differ."""
        return True

    @property
    def pathogen_names(self) -> tuple[str, ...]:
        """Those that a key may begin with."""
        return ()

    @property
    def first_simulated_date(self) -> date:
        return self.start_date

    @property
    def last_date(self) -> date:
        return self.start_date + timedelta(self.days - 1)

    def day_of(self, when: date) -> int:
        """The engine's number for a date: it counts from the start of any warm-up."""
        return (when - self.first_simulated_date).days
