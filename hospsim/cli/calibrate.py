from typing import Any

import click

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
@click.option("--with", "policies", multiple=True, metavar="POLICY", help="Fit under a policy; repeatable.")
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
    hospsim calibrate flu --beds 850 --observed sitrep.csv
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
    from ..inputs.sharing import shared_out
    from ..scenario.sources.documents import shipped_names

    shared = {name: options[name] for name in OBSERVED_CHOICES}
    if not options["admissions"]:
        # In a scenario that may name its own file of admissions, --beds describes that.
        own_file = any("admissions.file" in text for text in options["changes"])
        if options["scenario"] in shipped_names("presets") and not own_file:
            shared["beds"] = options["beds"]
        options |= dict.fromkeys(shared)
        return shared
    admissions = user_path(next(iter(files_of(options["admissions"]).values())))
    own, theirs = shared_out(Choices(**shared), admissions, list(map(user_path, options["observed"])))
    options |= {"where": list(own.where) or None, "area": own.area}
    return shared | {"where": theirs.where}
