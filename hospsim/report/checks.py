"""Checks as text and as JSON."""

from collections.abc import Sequence
from typing import Any

from ..validation.checks import Check
from .text_table import paragraph, text_table

_HEADER = ("source", "role", "result", "reference", "hospsim", "+/-", "limit")


def _row(check: Check) -> tuple[str, ...]:
    def shown(value: float) -> str:
        return format(value, f",{check.style.lstrip(',')}")

    return (
        *(check.quantity, check.source, "fitted" if check.fitted else "independent"),
        "within" if check.within else "MISS",
        "-" if check.reference is None else shown(check.reference),
        *map(shown, check.estimate),
        " to ".join(map(shown, check.limits)),
    )


def check_table(found: Sequence[tuple[str, Check]]) -> str:
    blocks = [
        text_table((preset, *_HEADER), (_row(check) for name, check in found if name == preset), left=4)
        for preset in dict(found)
    ]
    roles = {"independent": False, "fitted": True}
    counts = [
        f"{sum(within)} of {len(within)} {role} figures"
        for role, fitted in roles.items()
        if (within := [check.within for _, check in found if check.fitted == fitted])
    ]
    verdict = (
        f"{' and '.join(counts)} are within their limits. "
        "+/- is the Monte Carlo error. "
        "Agreement with a figure that was fitted to is no independent evidence."
    )
    return "\n\n".join([*blocks, paragraph(verdict)])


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
        }
        for preset, check in found
    ]
