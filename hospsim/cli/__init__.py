"""The command line: a file for each command. Heavy imports wait until a command runs."""

import gc

import click

from .._version import VERSION
from .app import app
from .calibrate import calibrate
from .compare import compare
from .forecast import forecast
from .init import init
from .inspect import inspect
from .listing import listing
from .messages import PlainErrors
from .optimise import optimise
from .report import report
from .run import run
from .sensitivity import sensitivity
from .sweep import sweep
from .validate import validate


@click.group(
    cls=PlainErrors,
    commands=[
        run,
        compare,
        optimise,
        sweep,
        sensitivity,
        calibrate,
        forecast,
        app,
        report,
        validate,
        inspect,
        listing,
        init,
    ],
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
@click.version_option(VERSION, prog_name="hospsim")
def main() -> None:
    """Simulate infection in a hospital, and what a policy would prevent. Start with `hospsim run`."""
    gc.set_threshold(100_000)  # At the default, collecting takes a good part of the time to import.
