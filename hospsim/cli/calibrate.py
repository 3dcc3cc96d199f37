from typing import Any

import click

from ..errors import collecting
from ..inputs.choices import OBSERVED_CHOICES, Choices
from ..paths import user_path
from .options import files_of, pairs, run_options, scenario_options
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
    shared = {name: options[name] for name in OBSERVED_CHOICES}
    if not options["admissions"]:
        options |= dict.fromkeys(shared)
    elif options["where"] or options["area"]:
        _share_out(options, shared)
    return shared


def _share_out(options: dict[str, Any], shared: dict[str, Any]) -> None:
    """An area, and each condition, goes to the files that have a column for it."""
    from ..inputs.selection.where import applies, names_places
    from ..inputs.table import read_table

    choices = Choices(sheet=options["sheet"], where=options["where"])
    paths = [
        user_path(each)
        for each in (next(iter(files_of(options["admissions"]).values())), *options["observed"])
    ]
    with collecting(quiet=True):
        own, *theirs = (None if path.is_dir() else read_table(path, choices) for path in paths)
    observed = [table for table in theirs if table]
    mine = [each for each in choices.where if own and applies(own, each)]
    options["where"] = mine or None
    shared["where"] = [
        c for c in choices.where if c not in mine or any(applies(table, c) for table in observed)
    ]
    area = options["area"]
    if own and area and not names_places(own, area) and any(names_places(table, area) for table in observed):
        options["area"] = None
