"""The tables of a comparison: what each policy averts, what it costs, and how sure that is."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from ..results.across import across
from ..results.drivers import drivers
from ..results.folder import Folder, experiment_of, has_costs
from ..results.headlines import Headline, Headlines
from ..results.spending import prices_of
from ..results.summaries import headlines_of
from ..scenario.cross_checks.facts import periods
from ..scenario.phases import triggered
from ..scenario.scenario import Scenario
from .agreement import agreement, percent_tables
from .drivers import driver_blocks
from .groups import group_blocks
from .money import price_notes
from .names import Names
from .notes import kinds_of_uncertainty, route_split, scaled_up
from .text_table import Blocks, Table
from .wording import chance, interval, lowered, number, percent

_KINDS = {"not_known": "What is not known", "luck": "Luck", "monte_carlo": "Monte Carlo error"}


def comparison_blocks(folder: Folder, findings: pd.DataFrame, names: Names, called: str = "") -> Blocks:
    """`called` is a short name for the only policy."""
    headlines = headlines_of(folder)
    scenarios = {each.name: each for each in experiment_of(folder).scenarios}
    currency = prices_of(folder).currency if has_costs(folder) else ""
    for name, rows in findings.groupby("scenario", sort=False):
        found = {row.outcome: row for row in rows.itertuples()}
        if rows["changes_nothing"].all():
            yield f"{names.cited(name)} changes nothing here: every replicate is the same as the baseline's."
        else:
            yield from _policy(called or names.policy(name), headlines, found, currency)
            yield from _errors(
                called or names.cited(name), [(line, found[line.column]) for line in headlines.leading]
            )
            yield from _precautions(scenarios[str(name)])
            yield from _triggers(folder, scenarios[str(name)], names)
    yield from driver_blocks(folder, drivers(folder), names)
    if len(others := across(folder)):
        yield from percent_tables(others, headlines, names)
        yield from agreement(others, headlines, names)
    yield from group_blocks(folder, names)
    yield from scaled_up(folder, names)
    costs = " 'Each averted' is the extra for each infection averted." * bool(headlines.costs)
    total = " The total cost is that of the controls, with bed-days and staff days lost." * bool(currency)
    yield f"Figures are means over replicates. A negative number averted is a rise.{costs}{total}"
    yield from bed_day_doubts(experiment_of(folder).scenarios[0]) if currency else ()
    yield from price_notes(folder)
    yield from (f"{_KINDS[kind]}: {words}" for kind, words in kinds_of_uncertainty(folder).items())
    yield from route_split(folder)


def _policy(name: str, headlines: Headlines, found: dict[Any, Any], currency: str) -> Blocks:
    header = (name, "baseline", "policy", "averted", "95% interval", "percent", "helps", "one run")
    burdens = [
        line._replace(label="  " * line.part + line.label)
        for line in headlines.burdens
        if line.column in found
    ]
    yield Table(
        header,
        [
            _averted(line, found[line.column])
            for line in (*headlines.leading, *burdens, *headlines.by_pathogen)
        ],
    )
    used = [
        (line, row)
        for line in headlines.costs
        if (row := found.get(line.column)) and row.baseline + row.policy
    ]
    used += [
        (line._replace(label=f"{line.label}, {currency}"), found[line.column])
        for line in headlines.money
        if line.column in found
    ]
    if used:
        costs = ("", "baseline", "policy", "extra", "95% interval", "one run", "each averted")
        yield Table(costs, [_cost(line, row) for line, row in used])


def _averted(line: Headline, row: Any) -> tuple[str, ...]:
    return (
        *(line.label, number(row.baseline), number(row.policy), number(row.averted)),
        interval(row.expected_low, row.expected_high),
        percent(row.percent, row.expected_percent_low, row.expected_percent_high),
        *(chance(row.chance_helps), interval(row.low, row.high)),
    )


def _cost(line: Headline, row: Any) -> tuple[str, ...]:
    return (
        *(line.label, number(row.baseline), number(row.policy), number(0 - row.averted)),
        *(interval(0 - row.expected_high, 0 - row.expected_low), interval(0 - row.high, 0 - row.low)),
        number(row.per_averted),
    )


def _errors(name: str, rows: list[tuple[Headline, Any]]) -> Iterator[str]:
    parts = [
        f"{lowered(line.label)}, "
        + f"luck alone gives {interval(row.luck_low, row.luck_high)} and "
        * bool(row.luck_low < row.luck_high)
        + f"the Monte Carlo error is {number(row.monte_carlo_error)}"
        for line, row in rows[:2]
        if row.monte_carlo_error > 0
    ]
    if parts:
        yield f"For {'; for '.join(parts)}."
    same = [lowered(line.label) for line, row in rows if row.monte_carlo_error == row.averted == 0]
    if same:
        yield f"{name} makes no difference in any run for: {', '.join(same)}."
    if unclear := [
        lowered(line.label) for line, row in rows if not row.clear and lowered(line.label) not in same
    ]:
        yield (
            f"With this many replicates, the difference that {name} makes cannot be told from zero for: "
            f"{', '.join(unclear)}."
        )


def _precautions(scenario: Scenario) -> Iterator[str]:
    if efficacy := max(
        (f.s.precaution_efficacy for f in periods(scenario) if f.takes_precautions), default=0
    ):
        yield (
            f"Until their test, traced contacts take precautions that stop {efficacy:.0%} of transmission, "
            "whatever the test finds. Set tracing.precaution_efficacy = 0 to see what the tests do alone."
        )


def bed_day_doubts(scenario: Scenario) -> Iterator[str]:
    if any(f.s.stays.redrawn_at_onset != "none" for f in periods(scenario)):
        yield (
            "This hospital draws a stay again when symptoms begin, like its paper, which can shorten it. "
            "So its bed-days and their cost are unreliable. To add to stays instead, set stays.extra_days "
            "and stays.redrawn_at_onset = 'none'."
        )
    elif not any(f.s.stays.extra_days for f in periods(scenario)):
        yield "An infection adds nothing to a stay here, so it costs no bed-days: see stays.extra_days."


def _triggers(folder: Folder, scenario: Scenario, names: Names) -> Iterator[str]:
    if policies := triggered(scenario):
        runs = folder.table("summary", ["scenario", "triggered_days"])
        days = runs.loc[runs["scenario"] == scenario.name, "triggered_days"]
        yield from (
            f"{names.one(policy)} is in force {names.trigger(policy.trigger)}."
            for policy in policies
            if policy.trigger
        )
        yield (
            f"{'A trigger was' if len(policies) > 1 else 'It was'} on for {days.mean():,.0f} of the "
            f"{scenario.settings.days:,} days on average, and {days.min():,} to {days.max():,} in one run."
        )
