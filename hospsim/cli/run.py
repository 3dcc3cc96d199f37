from typing import Any

import click

from .options import events_option, policy_option, precision_option, run_options, scenario_options
from .output import carry_out


@click.command()
@scenario_options
@policy_option
@events_option
@precision_option
@run_options("Replicates.  [default: 1,000 of a hospital]")
def run(**options: Any) -> None:
    """Simulate a scenario, and print medians and 95% intervals.

    SCENARIO is a preset (default: england), a TOML or XML file, or a result's manifest.json to repeat.
    """
    from .. import api

    carry_out(api.run, options)
