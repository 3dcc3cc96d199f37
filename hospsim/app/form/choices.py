"""The reader's requests for an option, as lists to choose from."""

import hashlib
import re
import shlex
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

from ...inputs.choices import Choices
from ...inputs.columns.cells import Column, Table
from ...inputs.line_list import ROWS
from ...inputs.selection.where import ALL
from ...names import quoted
from .wording import LABELS, options_in

_MOST_LISTED = 5000
_ALL = {ALL: "All of them, added up"}
_FIXED = {
    "date_order": {"dmy": "Day first, as in 31/12/2025", "mdy": "Month first, as in 12/31/2025"},
    "week_dates": {"first": "The first day of the week", "last": "The last day of the week"},
}


@dataclass(frozen=True)
class Ask:
    """`values` has the words shown for each value of the `option`. `blank` is shown until one is chosen."""

    file: Path
    option: str
    label: str
    values: dict[str, str]
    blank: str = "Choose one"

    @property
    def id(self) -> str:
        """Its own for each file and list, so that no answer passes to another question."""
        return "ask_" + hashlib.sha256(ascii((self.file, self.label, self.values)).encode()).hexdigest()[:12]

    @property
    def listed(self) -> dict[str, str]:
        """By place, so that the file's text is only ever shown, and never comes back from the browser."""
        return {"": self.blank} | {str(place): words for place, words in enumerate(self.values.values())}

    def answered(self, choices: Choices, place: str) -> Choices:
        value = list(self.values)[int(place)]
        return replace(choices, **{self.option: (*choices.where, value) if self.option == "where" else value})  # type: ignore[arg-type]


def column_ask(table: Table) -> Ask:
    values = _names(table) | {ROWS: "None: each row is one admission"}
    return Ask(table.path, "column", LABELS["column"], values, "Let hospsim find it")


def asks_in(message: str, path: Path, table: Table | None) -> Iterator[Ask]:
    """What would settle this error or warning, with the likeliest first. The column is always asked for."""
    options = options_in(message)
    if "sheet" in options and (names := re.search(r"(?:sheets:|under) '(.*)'[^']*\. Choose", message)):
        yield Ask(path, "sheet", LABELS["sheet"], {name: name for name in names[1].split("', '")})
    if table is None:
        return
    for option in options:
        if option in _FIXED:
            yield Ask(path, option, LABELS[option], _FIXED[option])
        elif option == "date_column":
            yield Ask(path, option, LABELS[option], _names(table))
        elif option == "where":
            yield from _rows(message, table)
        elif option == "area":
            yield from _areas(message, table)


def _names(table: Table) -> dict[str, str]:
    return {column.name: column.name for column in table.columns[:_MOST_LISTED]}


def _cells(column: Column) -> list[str]:
    return sorted(column.distinct)[:_MOST_LISTED]


def _rows(message: str, table: Table) -> Iterator[Ask]:
    for column in table.columns:
        start = shlex.quote(f"{column.name}= ")[1:-2]
        if f"--where {start}" in message or f"--where '{start}" in message:
            cells = {cell: cell or "(blank)" for cell in _cells(column)}
            cells |= _ALL if column.condition(ALL) in message else {}
            values = {f"{column.name}={cell}": words for cell, words in cells.items()}
            yield Ask(table.path, "where", f"{LABELS['where']}, by {column.name}", values)


def _areas(message: str, table: Table) -> Iterator[Ask]:
    """The message names the first few, and the column that has most of those holds the rest."""

    def named(column: Column) -> int:
        return sum(quoted([cell]) in message for cell in column.distinct[:_MOST_LISTED] if cell)

    if named(column := max(table.columns, key=named)):
        values = {cell: cell for cell in _cells(column) if cell}
        yield Ask(table.path, "area", LABELS["area"], values | (_ALL if f"--area {ALL}" in message else {}))
