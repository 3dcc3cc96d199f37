"""Sums of money in words, and the prices behind them."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from ..results.folder import Folder, has_costs
from ..results.pricing import POLICY_COST, TOTAL_COST
from ..results.repricing import PREFIX, swept_prices
from ..results.spending import items_in_use, prices_of
from ..scenario.sources.documents import flatten
from .wording import interval, listed, number, setting


def money(value: float, currency: str) -> str:
    return f"{number(value)} {currency}"


def _within(row: Any) -> str:
    """The interval of a change, signed so that the change itself is positive."""
    ends = sorted(end if row.averted > 0 else -end for end in (row.expected_low, row.expected_high))
    wide = pd.notna(row.expected_low) and number(ends[0]) != number(ends[1])
    return f" ({interval(*ends)})" if wide else ""


def _more_or_less(row: Any, currency: str) -> str:
    if row.averted == 0:
        return "the same"
    amount = f"{money(abs(row.averted), currency)} {'less' if row.averted > 0 else 'more'}{_within(row)}"
    return amount if row.clear else f"{amount}, which cannot be told from no change"


def _burden(row: Any, what: str) -> str:
    return f"{number(abs(row.averted))} {'fewer' if row.averted > 0 else 'more'} {what}{_within(row)}"


def burden_sentences(rows: dict[Any, Any]) -> Iterator[str]:
    """`rows` are a policy's findings, by outcome."""
    names = {
        "bed_days": "bed-days lost",
        "deaths": "deaths",
        "hospital_onset": "recorded hospital-onset cases",
    }
    found = {what: rows[column] for column, what in names.items() if column in rows}
    if clear := [_burden(row, what) for what, row in found.items() if row.clear]:
        yield f"There are {listed(clear)}."
    if unclear := [what for what, row in found.items() if not row.clear]:
        yield f"It makes no clear difference to {listed(unclear, 'or')}."


def cost_sentences(rows: dict[Any, Any], currency: str) -> Iterator[str]:
    controls, total = rows[POLICY_COST], rows[TOTAL_COST]
    each = f", or {money(controls.per_averted, currency)} for each infection averted"
    yield f"The controls cost {_more_or_less(controls, currency)}{each * (controls.per_averted > 0)}."
    yield f"With bed-days and staff days, the total is {_more_or_less(total, currency)}."


def price_notes(folder: Folder) -> Iterator[str]:
    if not has_costs(folder):
        return
    prices, swept = prices_of(folder), swept_prices(folder.manifest)
    used = [
        f"{item.label} {setting(item.each)}"
        for item in items_in_use(folder)
        if item.each is not None and not any(PREFIX + key in swept for key in item.keys)
    ]
    each = f" Those in use, in {prices.currency}: {'; '.join(used)}." * bool(used)
    yield (
        "Prices are fixed, not drawn, so no interval carries doubt about them, and most of the defaults are "
        f"assumed.{each} Deaths and illness have no price. To try others, with no new run: "
        "hospsim report DIR --set prices.KEY=VALUE"
    )


def repricing_note(folder: Folder) -> Iterator[str]:
    if folder.new_prices:
        changes = ", ".join(
            f"{name} = {setting(value)}" for name, value in flatten(folder.new_prices, PREFIX)
        )
        yield f"Repriced with {changes}. The stored tables keep the prices of the run."
