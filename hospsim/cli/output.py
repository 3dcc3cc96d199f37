"""Printing a result."""

import json
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import click

from ..report.wording import printable
from .options import take_scenario

if TYPE_CHECKING:
    from ..api import Results


def carry_out(function: Callable[..., "Results"], options: dict[str, Any], **others: Any) -> "Results":
    """Call a function of the API with a command's options, and print what it finds."""
    as_json, with_report = options.pop("as_json"), options.pop("report")
    scenario = take_scenario(options)
    return show(function(scenario, **options, **others), as_json, with_report)


def show(results: "Results", as_json: bool, with_report: bool) -> "Results":
    where = f"Results are in {results.path}"
    if with_report:
        where = f"The report is {results.report()}\n{where}"
    click.echo(as_document(results) if as_json else f"{results}\n\n{printable(where)}")
    return results


def _records(table: Any) -> Any:
    days = {name: table[name].dt.strftime("%Y-%m-%d") for name in table.select_dtypes("datetime")}
    return json.loads(table.assign(**days).to_json(orient="records", double_precision=15))


def _search(results: "Results") -> dict[str, Any]:
    manifest, packages = results.manifest, results.findings
    return {
        **{name: manifest[name] for name in ("budget", "minimise", "search_replicates")},
        "seed": manifest["search_seed"],
        "confirmation_seed": manifest["seed"],
        "runs": manifest["runs"] + int(packages["replicates"].sum()),
        "best": results.best,
        "frontier": _records(packages[packages["frontier"]]),
        "skipped": manifest["search"]["skipped"],
        "confirmation": _records(results.confirmation),
    }


def as_document(results: "Results") -> str:
    from ..report.agreement import agreement
    from ..report.notes import kinds_of_uncertainty
    from ..results.drivers import drivers
    from ..results.folder import has_costs, has_table
    from ..results.spending import prices_of
    from ..results.summaries import headlines_of

    kept = ("kind", "hospsim_version", "seed", "replicates", "runs", "fit", "reference_date", "location")
    document = {
        **{name: results.manifest[name] for name in kept if name in results.manifest},
        "out": str(results.path),
        "findings": _records(results.findings),
        "cautions": results.cautions,
    }
    if has_costs(results):
        document["prices"] = prices_of(results).model_dump()
    if results.manifest["kind"] == "optimise":
        document |= _search(results)
    if results.manifest["kind"] in ("compare", "optimise"):
        document["uncertainty"] = kinds_of_uncertainty(results)
        document["drivers"] = _records(drivers(results))
    for name in (name for name in ("threshold", "effects", "backtest") if has_table(results, name)):
        document[name] = _records(results.table(name))
    if len(results.across):
        document["across"] = _records(results.across)
        document["agreement"] = list(agreement(results.across, headlines_of(results)))
    if len(results.national):
        document["national"] = _records(results.national)
    return json.dumps(document, indent=2)
