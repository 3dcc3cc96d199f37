from typing import Any

import click

from .options import events_option, policy_option, precision_option, run_options, scenario_options
from .output import carry_out


@click.command()
@scenario_options
@policy_option
@click.option("--across", multiple=True, metavar="PRESET,...", help="Compare them in these presets too.")
@events_option
@precision_option
@run_options("Paired replicates.  [default: 200 to 1,000 of a hospital]")
def compare(**options: Any) -> None:
    """Estimate what policies avert, and at what cost.

    \b
    hospsim compare utrecht --with screen-3d --with trace-7d+ppe-all-wards
    hospsim compare england --with ppe-all-wards --across masking,utrecht
    """
    from .. import api

    carry_out(api.compare, options)
