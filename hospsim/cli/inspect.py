import json
from typing import Any

import click

from ..paths import user_path
from .options import file_options, json_option


@click.command()
@click.argument("file")
@click.option("--observed", is_flag=True, help="Read it as series to fit, and not as admissions.")
@click.option("--pathogen", metavar="NAME", help="The virus to read, such as flu, rsv, covid or norovirus.")
@file_options
@json_option
def inspect(file: str, as_json: bool, **settled: Any) -> None:
    """Show how a file of admissions or of observed series is read."""
    from ..report.inspection import describe_file, inspect_file

    found = inspect_file(user_path(file), **settled)
    click.echo(json.dumps(found) if as_json else describe_file(found))
