import json

import click

from .options import json_option


@click.command("list")
@json_option
def listing(as_json: bool) -> None:
    """Show the presets, pathogens, policies and regions."""
    from ..regions.england import regions
    from ..report.text_table import text_table
    from ..scenario.sources.documents import descriptions

    found = {kind: descriptions(kind) for kind in ("presets", "pathogens", "policies")}
    found["regions"] = {region.name: f"{region.beds:,} general and acute beds" for region in regions()}
    tables = (text_table((kind, ""), entries.items(), left=2) for kind, entries in found.items())
    click.echo(json.dumps(found, indent=2) if as_json else "\n\n".join(tables))
