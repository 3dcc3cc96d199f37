from collections.abc import Sequence
from typing import Any

import click

from ..errors import collecting
from ..paths import user_path
from .options import pairs, run_options, scenario_options
from .output import carry_out


@click.command()
@scenario_options
@click.option("--observed", multiple=True, metavar="FILE", help="Series to fit; repeatable.")
@click.option("--fit-from", metavar="DATE", help="First day of the observed series to use.")
@click.option("--fit-to", metavar="DATE", help="Last day of the observed series to use.")
@click.option("--criteria", metavar="FILE", help="Ranges that outcomes must fall in, instead of --observed.")
@click.option("--vary", multiple=True, metavar="KEY=LOW..HIGH", help="A free parameter (:log); repeatable.")
@click.option("--method", metavar="NAME", help="How to fit, where the model has several ways.")
@click.option("--samples", type=int, metavar="N", help="Parameter sets in each round.")
@click.option("--iterations", type=int, metavar="N", help="Most rounds, or the length of each chain.")
@click.option("--chains", type=int, metavar="N", help="MCMC chains.")
@click.option("--particles", type=int, metavar="N", help="Particles of the filter.")
@run_options("Replicates of the fitted scenario.  [default: 200 of a hospital]")
def calibrate(vary: tuple[str, ...], **options: Any) -> None:
    """Fit a scenario to criteria or to observed series.

    Writes the accepted sets, and scenario.toml, which draws from them. Exits with 1 if none is accepted.

    \b
    hospsim calibrate england
    hospsim calibrate england --admissions ours.csv --beds 850 --observed beds.csv
    """
    from .. import api
    from ..inference.calibrate import SCENARIO_FILE
    from .messages import say

    shared = _for_observed(options) if options["observed"] else {}
    results = carry_out(api.calibrate, options, vary=pairs("--vary", vary), **shared)
    if not results.manifest["fit"]["passed"]:
        raise SystemExit(1)
    say(f"To use the fit: hospsim run {results.path / SCENARIO_FILE}")


def _for_observed(options: dict[str, Any]) -> dict[str, Any]:
    """The file options describe the observed files too, and only them if there is no file of admissions."""
    shared = {
        name: options[name] for name in ("area", "date_column", "date_order", "sheet", "where", "week_dates")
    }
    if not options["admissions"]:
        options |= dict.fromkeys(shared)
    elif options["where"]:
        own = _applying(options["where"], [options["admissions"]], options["sheet"])
        theirs = _applying(options["where"], options["observed"], options["sheet"])
        shared["where"] = [each for each in options["where"] if each in theirs or each not in own]
        options["where"] = own or None
    return shared


def _applying(conditions: list[str], files: Sequence[str], sheet: str | None) -> list[str]:
    """Those whose column is in any of the files."""
    from ..inputs.choices import Choices
    from ..inputs.selection.where import applies
    from ..inputs.table import read_table

    choices = Choices(sheet=sheet, where=tuple(conditions))
    with collecting(quiet=True):
        tables = [read_table(path, choices) for path in map(user_path, files) if not path.is_dir()]
    return [each for each in choices.where if any(applies(table, each) for table in tables)]
