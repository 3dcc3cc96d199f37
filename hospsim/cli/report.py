import click

from ..paths import user_path
from ..report.wording import printable


@click.command()
@click.argument("folder", metavar="DIR")
@click.option("--out", metavar="FILE", help="The HTML file to write.  [default: DIR/report.html]")
@click.option(
    "--export",
    "kinds",
    multiple=True,
    metavar="png|svg|csv",
    help="Also write the figures or the tables, to a folder of that name beside the report; repeatable.",
)
def report(folder: str, out: str | None, kinds: tuple[str, ...]) -> None:
    """Write a result folder's report: one HTML file that opens offline."""
    from ..api import open_results

    results = open_results(folder)
    beside = user_path(out).parent if out else results.path
    written = [path for kind in kinds for path in results.export(kind, beside / kind)]
    for path in (*written, results.report(out)):
        click.echo(printable(str(path)))
