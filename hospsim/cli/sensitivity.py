from typing import Any

import click

from .options import outcome_option, pairs, policy_option, run_options, scenario_options
from .output import carry_out


@click.command()
@scenario_options
@click.option("--vary", multiple=True, metavar="KEY=LOW..HIGH", help="Add :log for a log scale; repeatable.")
@click.option(
    "--samples", type=int, metavar="N", help="A power of two; each is keys + 3 points.  [default: 256]"
)
@policy_option
@outcome_option
@run_options("Replicates averaged at each point.  [default: 1]")
def sensitivity(vary: tuple[str, ...], **options: Any) -> None:
    """Find which keys drive an outcome, by Sobol indices.

    \b
    hospsim sensitivity masking --vary community.prevalence=0.01..0.04 --vary isolation.symptoms_days=1..7
    """
    from .. import api

    carry_out(api.sensitivity, options, vary=pairs("--vary", vary))
