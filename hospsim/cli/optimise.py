from typing import Any

import click

from .options import policy_option, run_options, scenario_options
from .output import carry_out


@click.command()
@scenario_options
@policy_option
@click.option(
    "--budget", type=float, metavar="AMOUNT", help="The most that the controls may cost over the baseline's."
)
@click.option(
    "--minimise",
    metavar="COLUMN",
    default="hospital_infections",
    help="A summary column, such as total_cost.  [default: hospital_infections, of patients and staff]",
)
@run_options("Paired replicates of the finalists, and again of the winner.  [default: 200 or more]")
def optimise(**options: Any) -> None:
    """Find the best combination of policies within a budget.

    \b
    hospsim optimise masking --with screen-7d --with trace-7d --with ppe-all-wards --budget 500000
    hospsim optimise masking --with screen-7d --with ppe-all-wards --minimise total_cost
    """
    from .. import api

    carry_out(api.optimise, options)
