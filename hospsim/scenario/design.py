"""Designs: the points at which a sweep runs a scenario, and what is measured there."""

from datetime import date
from typing import Any, Literal

from .keys.fields import Section

Statistic = Literal["sum", "mean", "max", "last", "change", "incidence"]


IN_POLICY = "policy."  # before a key: it is varied inside the policies, and not in the baseline


def split_point(values: dict[str, Any]) -> tuple[dict[str, Any], dict[str, Any]]:
    """The baseline's values, and the policies'."""
    own = {name: value for name, value in values.items() if not name.startswith(IN_POLICY)}
    return own, {name.removeprefix(IN_POLICY): value for name, value in values.items() if name not in own}


class Range(Section):
    low: float
    high: float
    log: bool = False
    whole: bool = False

    def __str__(self) -> str:
        return f"{self.low:g}..{self.high:g}{':log' if self.log else ''}"


class Design(Section):
    """A row of values for each point. Points share replicate numbers unless `first_replicates` is given."""

    method: Literal["grid", "latin-hypercube", "table", "sobol"]
    keys: tuple[str, ...]
    rows: tuple[tuple[Any, ...], ...]
    ranges: dict[str, Range] = {}  # noqa: RUF012
    first_replicates: tuple[int, ...] = ()

    def point(self, index: int) -> dict[str, Any]:
        """A blank leaves the scenario's own value."""
        pairs = zip(self.keys, self.rows[index], strict=True)
        return {name: value for name, value in pairs if value is not None}


class Measure(Section):
    """A statistic of a daily column between two dates, both included.

    `change` is its rise over them, and `incidence` the rise in a share over the part that was still left.
    """

    name: str
    column: str
    statistic: Statistic = "sum"
    start_date: date | None = None
    end_date: date | None = None
