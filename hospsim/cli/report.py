from typing import Any

import click

from ..errors import InputError
from ..paths import user_path
from ..report.wording import printable
from .options import json_option, pairs
from .output import as_document


@click.command()
@click.argument("folder", metavar="DIR")
@click.option("--out", metavar="FILE", help="The HTML file to write.  [default: DIR/report.html]")
@click.option(
    "--export",
    "kinds",
    multiple=True,
    metavar="png|svg|csv|xlsx",
    help="Also write figures, tables or a workbook, to a folder so named beside the report; repeatable.",
)
@click.option(
    "--set", "changes", multiple=True, metavar="prices.KEY=VALUE", help="Another price; repeatable."
)
@click.option("--prices", metavar="FILE", help="A TOML file of other prices.")
@json_option
def report(
    folder: str,
    out: str | None,
    kinds: tuple[str, ...],
    changes: tuple[str, ...],
    prices: str | None,
    as_json: bool,
) -> None:
    """Write a result folder's report: one HTML file that opens offline.

    With other prices it prints the result too. They need no new run, and the stored tables stay as they are.
    """
    from ..api import open_results

    results = open_results(folder, _prices(prices, changes))
    beside = user_path(out).parent if out else results.path
    written = [path for kind in kinds for path in results.export(kind, beside / kind)]
    paths = "\n".join(printable(str(path)) for path in (*written, results.report(out)))
    if as_json:
        click.echo(as_document(results))
    else:
        click.echo(f"{results}\n\n{paths}" if prices or changes else paths)


def _prices(file: str | None, changes: tuple[str, ...]) -> dict[str, Any]:
    from ..results.repricing import PREFIX, read_prices
    from ..scenario.sources.documents import overlay, parse_value

    given = {name: parse_value(text) for name, text in pairs("--set", changes).items()}
    if others := [name for name in given if not name.startswith(PREFIX)]:
        raise InputError(f"Only {PREFIX}KEY can be changed without a new run, and not '{others[0]}'.")
    return overlay(read_prices(file) if file else {}, read_prices(given))
