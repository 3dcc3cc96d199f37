"""The options that commands share."""

import os
import re
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

import click

from ..errors import InputError

_Command = TypeVar("_Command", bound=Callable[..., Any])

_KEY_OF_OPTION = {
    "region": "region",
    "area": "admissions.area",
    "column": "admissions.column",
    "date_column": "admissions.date_column",
    "date_order": "admissions.date_order",
    "sheet": "admissions.sheet",
    "where": "admissions.where",
    "week_dates": "admissions.week_dates",
    "beds": "admissions.file_beds",
}


def _percentage(text: str) -> float:
    try:
        return float(text.strip().removesuffix("%"))
    except ValueError:
        raise ValueError(f"'{text}' is not a number of percent, such as 2.") from None


def _together(*decorators: Callable[[Any], Any]) -> Callable[[_Command], _Command]:
    def apply(command: _Command) -> _Command:
        for decorator in reversed(decorators):
            command = decorator(command)
        return command

    return apply


file_options = _together(
    click.option("--area", metavar="NAME", help="The area to take from the file, by name or code."),
    click.option("--column", metavar="NAME", help="The file's column of admissions."),
    click.option("--date-column", metavar="NAME", help="The file's column of dates."),
    click.option("--date-order", metavar="dmy|mdy", help="Day or month first, where dates leave it open."),
    click.option("--sheet", metavar="NAME", help="The workbook's sheet."),
    click.option(
        "--where",
        multiple=True,
        metavar="COLUMN=VALUE",
        callback=lambda context, option, given: list(given) or None,
        help="Keep these rows of the file; repeatable.",
    ),
    click.option("--week-dates", metavar="first|last", help="A weekly row's date is that day of its week."),
)
scenario_options = _together(
    click.argument("scenario", default="england"),
    click.option("--region", metavar="NAME|all", help="One English region, or all of them."),
    click.option(
        "--admissions",
        multiple=True,
        metavar="[PATHOGEN=]FILE",
        help="Your own admissions, or a community result; repeatable, for each pathogen.",
    ),
    file_options,
    click.option("--beds", type=float, metavar="N", help="The beds of the hospital that the files describe."),
    click.option("--set", "changes", multiple=True, metavar="KEY=VALUE", help="Change a key; repeatable."),
)
policy_option = click.option(
    "--with",
    "policies",
    multiple=True,
    metavar="POLICY",
    help="A shipped policy, a file or KEY=VALUE. Join with +; date with @2020-04-01..2020-06-30; repeatable.",
)
events_option = click.option("--events", is_flag=True, help="Keep every event (a large table).")
precision_option = click.option(
    "--precision",
    type=_percentage,
    metavar="PERCENT",
    help="Add replicates until the headline's Monte Carlo error is this share of it; -n is then the most.",
)
outcome_option = click.option(
    "--outcome", "outcomes", multiple=True, metavar="COLUMN", help="A summary column to report; repeatable."
)
seed_option = click.option("--seed", type=int, metavar="N", help="Seed of all random numbers.  [default: 1]")
json_option = click.option("--json", "as_json", is_flag=True, help="Print JSON instead of a table.")
worker_options = _together(
    click.option(
        "--workers", type=int, metavar="N", help="Threads or local processes.  [default: all cores]"
    ),
    click.option("--scheduler", metavar="ADDRESS|local", help="Run on a Dask cluster."),
)


def run_options(replicates: str) -> Callable[[_Command], _Command]:
    return _together(
        click.option("-n", "--replicates", type=int, metavar="N", help=replicates),
        seed_option,
        worker_options,
        click.option(
            "--out", metavar="DIR", help="Folder to fill, or to go on with.  [default: new, in results/]"
        ),
        json_option,
        click.option("--report/--no-report", default=True, help="Write report.html.  [default: report]"),
    )


def pairs(option: str, given: tuple[str, ...]) -> dict[str, str]:
    found: dict[str, str] = {}
    for text in given:
        name, equals, value = (part.strip() for part in text.partition("="))
        if not name or not equals:
            raise InputError(f"{option} takes KEY=VALUE, not '{text}'.")
        if found.setdefault(name, value) != value:
            raise InputError(f"{option} gives {name} twice, as {found[name]} and as {value}.")
    return found


def files_of(given: tuple[str, ...]) -> dict[str, str]:
    """By key. A file's own name may hold an equals sign."""
    found: dict[str, str] = {}
    for text in given:
        match = None if os.path.exists(text) else re.fullmatch(r"([A-Za-z][\w-]*)=(.+)", text)
        name = f"{match[1].casefold()}.admissions.file" if match else "admissions.file"
        if name in found:
            raise InputError(
                "--admissions names two files for one pathogen. Write --admissions flu=FILE for each."
            )
        found[name] = match[2] if match else text
    return found


def take_scenario(options: dict[str, Any]) -> Any:
    """Remove the scenario's options, and give the scenario: its name alone if they change nothing."""
    from ..api import load
    from ..results.writer import NewFolder
    from ..scenario.sources.documents import parse_value

    changes = {name: parse_value(text) for name, text in pairs("--set", options.pop("changes")).items()}
    given = [(option, name, options.pop(option)) for option, name in _KEY_OF_OPTION.items()]
    for option, name, value in [
        *given,
        *(("admissions", *each) for each in files_of(options.pop("admissions")).items()),
    ]:
        if value is not None and changes.setdefault(name, value) != value:
            raise InputError(f"--{option.replace('_', '-')} and --set give {name} two different values.")
    source = options.pop("scenario")
    options["out"] = options["out"] or NewFolder(Path(source).stem)
    return load(source, changes) if changes else source
