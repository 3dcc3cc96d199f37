import json

import click

from .options import json_option, seed_option, worker_options


@click.command()
@click.argument("presets", nargs=-1, metavar="[PRESET]...")
@seed_option
@worker_options
@json_option
def validate(
    presets: tuple[str, ...], seed: int | None, workers: int | None, scheduler: str | None, as_json: bool
) -> None:
    """Run the published comparisons again, and show the misses too."""
    from ..report.checks import check_records, check_table
    from ..validation.suite import run_checks

    found = run_checks(presets, seed, workers, scheduler)
    click.echo(json.dumps(check_records(found), indent=2) if as_json else check_table(found))
