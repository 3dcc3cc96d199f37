from typing import Any

import click

from .options import events_option, outcome_option, pairs, policy_option, run_options, scenario_options
from .output import carry_out


@click.command()
@scenario_options
@click.option(
    "--vary", multiple=True, metavar="KEY=VALUES", help="A,B,C or LOW..HIGH or LOW..HIGH:log; repeatable."
)
@click.option("--samples", type=int, metavar="N", help="Points of the Latin hypercube over the ranges.")
@click.option("--design", metavar="FILE", help="A table with a column for each key and a row for each point.")
@policy_option
@outcome_option
@click.option("--daily/--no-daily", default=None, help="Keep the daily table.  [default: up to 10,000 runs]")
@events_option
@run_options("Replicates at each point.  [default: 50]")
def sweep(vary: tuple[str, ...], **options: Any) -> None:
    """Run a scenario over a grid, a Latin hypercube or your own design.

    \b
    hospsim sweep masking --vary community.prevalence=0.01,0.02,0.04 --with no-masks
    hospsim sweep masking --vary policy.screening.compliance=0.2,0.6,1 --with screen-7d
    hospsim sweep england --vary mixing.bay_rate_per_4h=1e-4..1e-2:log --samples 100 -n 7
    """
    from .. import api

    sheet = options["sheet"] if options["design"] and not options["admissions"] else None
    options["sheet"] = None if sheet else options["sheet"]
    carry_out(api.sweep, options, vary=pairs("--vary", vary), sheet=sheet)
