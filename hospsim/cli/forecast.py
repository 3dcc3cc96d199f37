from typing import Any

import click

from ..errors import InputError, collecting
from ..inputs.choices import FILE_CHOICES
from .options import files_of, policy_option, run_options, scenario_options, take_scenario
from .output import show


@click.command()
@scenario_options
@click.option("--observed", multiple=True, metavar="FILE", help="Occupied beds and other series; repeatable.")
@click.option(
    "--from", "from_date", metavar="DATE", help="The last day to use.  [default: the last observed]"
)
@click.option("--weeks", type=int, default=4, metavar="N", help="Weeks ahead, at most 8.  [default: 4]")
@click.option("--given-admissions", is_flag=True, help="Take the coming weeks' admissions from the file.")
@click.option("--backtest", type=int, default=0, metavar="N", help="Score the forecasts of the last N weeks.")
@click.option(
    "--threshold", type=float, metavar="N", help="Give the chance that cases fill more than N beds."
)
@policy_option
@run_options("Runs of the hospital, each on its own path of admissions.  [default: 200]")
def forecast(as_json: bool, report: bool, **options: Any) -> None:
    """Forecast a hospital's coming weeks.

    Gives beds, admissions, hospital-onset cases and staff absence, from recent admissions, occupied beds or
    both. --beds is the hospital's size. A policy begins on the first day of the forecast.

    \b
    hospsim forecast flu --observed sitrep.csv --beds 850 --threshold 60
    hospsim forecast covid --admissions ours.csv --beds 850 --backtest 6 --with masks-universal
    """
    from .. import api

    # These are not the scenario's, which would read the files whole and lay them on its own calendar.
    own = {name: options[name] for name in (*FILE_CHOICES, "beds")}
    admissions = _by_pathogen(options["admissions"])
    options |= dict.fromkeys(own) | {"admissions": ()}
    with collecting(quiet=True):
        scenario = take_scenario(options)
    show(api.forecast(scenario, admissions=admissions, **own, **options), as_json, report)


def _by_pathogen(given: tuple[str, ...]) -> dict[str, str] | str | None:
    files = files_of(given)
    if "admissions.file" not in files:
        return {key.partition(".")[0]: file for key, file in files.items()}
    if len(files) > 1:
        raise InputError("With several files, name the pathogen of each, as in --admissions flu=FILE.")
    return files["admissions.file"]
