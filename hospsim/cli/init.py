import click

from ..paths import user_path
from .messages import say


@click.command()
@click.argument("names", nargs=-1, required=True, metavar="[PRESET] FILE")
def init(names: tuple[str, ...]) -> None:
    """Write a preset (default: england) as a scenario file to edit."""
    from ..scenario.templates import write_template

    if len(names) > 2:
        raise click.UsageError("Give a file, or a preset and a file.")
    write_template(names[0] if len(names) == 2 else None, user_path(names[-1]))
    say(f"Wrote {names[-1]}. Edit it, then: hospsim run {names[-1]}")
