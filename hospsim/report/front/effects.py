"""What a policy does, for the first page. `Rows` are its findings, by outcome."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from ...results.drivers import FEWEST_SETS, drivers
from ...results.folder import Folder, experiment_of, has_costs
from ...results.pricing import POLICY_COST, TOTAL_COST
from ...results.spending import prices_of
from ...results.summaries import by_scenario, headlines_of, model_of
from ...results.uncertainty import FEWEST_REPLICATES, sets_of
from ..assumptions import main_limit
from ..drivers import two_figures
from ..names import PlainNames
from ..wording import chance, listed, lowered, outcome_name, percent, raised, rough
from .parts import UNCLEAR, Cell, Ledger, unclear_note

Rows = dict[str, Any]
_SURE, _PROBABLE = 0.975, 0.75
_MOST_DRIVERS = 2


def outcomes(folder: Folder) -> dict[str, str]:
    """The two that matter most, by column."""
    return {
        line.column: lowered(outcome_name(line.column) if line.part else line.label)
        for line in headlines_of(folder).foremost
    }


def usual_burden(folder: Folder, rows: Rows) -> str:
    counts = [f"{rough(rows[column].baseline)} {what}" for column, what in outcomes(folder).items()]
    return f"With no new policy, there are about {listed(counts)}."


def _verb(row: Any, good: str, bad: str) -> str:
    """As sure as the chance that the effect has that sign."""
    verb, sure = (good, row.chance_helps) if row.averted > 0 else (bad, 1 - row.chance_helps)
    return f"may {verb}" if sure < _PROBABLE else f"probably {verb}s" if sure < _SURE else f"{verb}s"


def on_people(folder: Folder, rows: Rows) -> str:
    """To follow the policy's name."""
    named, clauses = outcomes(folder), list[tuple[str, str]]()
    for column, what in named.items():
        if (row := rows[column]).clear:
            share = f" ({percent(abs(row.percent))})" if pd.notna(row.percent) else ""
            clauses.append((_verb(row, "prevent", "add"), f"about {rough(abs(row.averted))} {what}{share}"))
    if len(clauses) > 1 and clauses[0][0] == clauses[1][0]:
        return f"{clauses[0][0]} {listed([amount for _, amount in clauses])}"
    unclear = [what for column, what in named.items() if not rows[column].clear]
    rest = [f"makes no clear difference to {listed(unclear, 'or')}"] if unclear else []
    return ", and ".join([*map(" ".join, clauses), *rest])


def on_beds_and_money(folder: Folder, rows: Rows) -> str:
    """A sentence about the policy, without its full stop."""
    if not has_costs(folder):
        old = model_of(folder) == "hospital"
        return f"{'These older results count' if old else 'This model counts'} no bed-days or money"
    beds, controls, total = rows["bed_days"], rows[POLICY_COST], rows[TOTAL_COST]
    currency = prices_of(folder).currency
    if not (beds.clear or controls.clear or total.clear):
        return "It makes no clear difference to bed-days or to costs"
    days = f"about {rough(abs(beds.averted))} {'more ' * (beds.averted < 0)}bed-days"
    days = f"{_verb(beds, 'free', 'take')} {days}" if beds.clear else "makes no clear difference to bed-days"
    cost = f"about {rough(abs(controls.averted))} {currency} {'more' if controls.averted < 0 else 'less'}"
    net = f"it {_verb(total, 'save', 'lose')} about {rough(abs(total.averted))} {currency}"
    return (
        f"It {days}, and its controls cost {cost if controls.clear else 'much the same'}; once bed-days "
        f"and staff days are valued, {net if total.clear else 'there is no clear saving or loss'}"
    )


def ledger(folder: Folder, policies: dict[str, Rows], names: PlainNames, described: bool = True) -> Ledger:
    columns = {column: (f"{raised(what)} prevented", 1) for column, what in outcomes(folder).items()}
    if model_of(folder) == "hospital":
        columns |= {"bed_days": ("Bed-days freed", 1)} if has_costs(folder) else {}
        columns |= {"staff_days_lost": ("Staff days saved", 1)}
    note = "Averages against no new policy; a minus sign means the reverse."
    if has_costs(folder):
        currency = prices_of(folder).currency
        columns |= {POLICY_COST: (f"Extra cost, {currency}", -1), TOTAL_COST: (f"Net saving, {currency}", 1)}
        note += (
            " The net saving is the value of the bed-days and staff days, less the extra cost of controls."
        )
    cells = [
        [
            Cell(names.policy(name), names.description(name) * described),
            *(_cell(rows[column], sign) for column, (_, sign) in columns.items()),
        ]
        for name, rows in policies.items()
    ]
    note += " The small figures are 95% intervals." * any(cell.small for row in cells for cell in row[1:])
    note += unclear_note(cells)
    title = "Infections, bed-days and money" if has_costs(folder) else "What is prevented"
    return Ledger(title, ["Policy", *(label for label, _ in columns.values())], cells, note)


def _cell(row: Any, sign: int) -> Cell:
    low, high = sorted([sign * row.expected_low, sign * row.expected_high])
    mark = UNCLEAR * (not row.clear and row.monte_carlo_error != 0)
    return Cell(rough(sign * row.averted) + mark, _range(low, high) * (rough(low) != rough(high)))


def _range(low: float, high: float) -> str:
    return f"{rough(low)} to {rough(high)}"


def how_sure(folder: Folder, rows: Rows, name: str, runs: int) -> Iterator[str]:
    """`name` is the policy's, as a sentence has it."""
    claims = {column: f"lowers {what}" for column, what in outcomes(folder).items()}
    claims |= {TOTAL_COST: "saves money overall"} if has_costs(folder) else {}
    known = {claim: rows[column].chance_helps for column, claim in claims.items()}
    if chances := [(claim, chance(value)) for claim, value in known.items() if pd.notna(value)]:
        (first, likely), *others = chances
        rest = "".join(f"; that it {claim}, {value}" for claim, value in others)
        yield f"The chance that {name} {first} is {likely}{rest}."
    column, what = next(iter(outcomes(folder).items()))
    if not ((row := rows[column]).clear or row.changes_nothing):
        yield "No clear difference is not proof of none: more runs may show a small effect."
    elif sets_of(folder).by_chance and row.low < row.high:
        yield f"With luck added, a single run prevents {_range(row.low, row.high)} {what} (95% of runs)."
    yield _rests_on(folder, runs)


def _rests_on(folder: Folder, runs: int) -> str:
    sets, count = sets_of(folder), f"{runs:,} run{'s' * (runs > 1)}"
    if sets.count == 1:
        return "These figures rest on a single set of parameters, so how far off they may be is not measured."
    if runs < FEWEST_REPLICATES:
        return f"With only {count} of each choice, how far off these figures may be is not measured."
    return (
        f"The intervals come from {count}{', so few that they are rough' * (not sets.separable(runs))}. "
        "They cover doubt about the model's values, but not about its structure or any prices."
    )


def depends_on(folder: Folder, name: str, names: PlainNames) -> Iterator[str]:
    found, named = drivers(folder), outcomes(folder)
    own: list[Any] = list(found[found["scenario"] == name].itertuples())
    # After the first comes an assumed value, if any matters: a hospital may know it.
    for row in [*own[:1], *sorted(own[1:], key=lambda row: not row.assumed)][:_MOST_DRIVERS]:
        low, high = (f" ({two_figures(value)})" * row.assumed for value in (row.low, row.high))
        yield (
            f"{raised(names.key(row.key))}, which is {'assumed' if row.assumed else 'fitted'}. If it is "
            f"low{low}, {rough(row.averted_at_low)} {named[row.outcome]} are prevented; "
            f"if high{high}, {rough(row.averted_at_high)}."
        )
    if not own:
        yield _no_driver(folder, len(by_scenario(folder).get(name, ())))
    yield main_limit(experiment_of(folder).scenarios[0])


def _no_driver(folder: Folder, runs: int) -> str:
    if model_of(folder) != "hospital" or sets_of(folder).count < FEWEST_SETS or not runs:
        return "Which of the model's values matters most is not measured here."
    if runs < FEWEST_SETS:
        return f"It takes at least {FEWEST_SETS} runs to tell which of the model's values matters most."
    return "No single value of the model stands out in these runs. More runs may show one."
