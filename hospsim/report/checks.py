"""Checks as text and as JSON."""

from collections.abc import Iterator, Sequence
from typing import Any

from ..results.cut_off import as_percent
from ..validation.checks import Check
from .text_table import paragraph, text_table

_HEADER = ("result", "reference", "hospsim", "+/-", "limit")
_RESULTS = {True: "within", False: "MISS", None: "-"}
_LAST_DAY = "last day"


def _row(check: Check) -> tuple[str, ...]:
    def shown(value: float) -> str:
        return format(value, f",{check.style.lstrip(',')}")

    return (
        check.quantity,
        _RESULTS[check.within],
        "-" if check.reference is None else shown(check.reference),
        *map(shown, check.estimate),
        " to ".join(map(shown, check.limits)) if check.limits else "-",
    )


def _block(preset: str, checks: list[Check]) -> str:
    """The figures, and then where each comes from."""
    figures = text_table((preset, *_HEADER), map(_row, checks), left=2)
    columns = 3 + any(check.last_day_share for check in checks)
    sources = (_source(check)[:columns] for check in checks)
    return f"{figures}\n\n{text_table((preset, 'source', 'role', _LAST_DAY)[:columns], sources, left=3)}"


def _source(check: Check) -> tuple[str, ...]:
    last_day = as_percent(check.last_day_share) if check.last_day_share else "-"
    return (check.quantity, check.source, "fitted" if check.fitted else "independent", last_day)


def _legend(checks: list[Check]) -> Iterator[str]:
    if any(check.limits is None for check in checks):
        yield "A row without a limit has no published figure to go by, and is not counted."
    if any(check.last_day_share for check in checks):
        yield (
            f"'{_LAST_DAY.capitalize()}' is the share of replicates whose peak falls on the run's last day, "
            "so that the true one may be later and higher."
        )


def check_table(found: Sequence[tuple[str, Check]]) -> str:
    blocks = [_block(preset, [check for name, check in found if name == preset]) for preset in dict(found)]
    roles = {"independent": False, "fitted": True}
    counts = [
        f"{sum(within)} of {len(within)} {role} figures"
        for role, fitted in roles.items()
        if (within := [bool(check.within) for _, check in found if check.limits and check.fitted == fitted])
    ]
    verdict = (
        f"{' and '.join(counts)} are within their limits. "
        "+/- is the Monte Carlo error. "
        "Agreement with a figure that was fitted to is no independent evidence."
    )
    return "\n\n".join([*blocks, paragraph(" ".join([verdict, *_legend([check for _, check in found])]))])


def check_records(found: Sequence[tuple[str, Check]]) -> list[dict[str, Any]]:
    return [
        {
            "preset": preset,
            "quantity": check.quantity,
            "reference": check.reference,
            "source": check.source,
            "value": float(check.estimate.value),
            "monte_carlo_error": float(check.estimate.error) if check.estimate.error >= 0 else None,
            "limits": check.limits,
            "fitted": check.fitted,
            "within": check.within,
            "last_day_share": check.last_day_share,
        }
        for preset, check in found
    ]
