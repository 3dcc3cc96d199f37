"""Fit the shipped pathogens to their criteria again, and write their ensembles."""

import argparse
import json
from importlib.resources import files
from pathlib import Path

from ... import api
from ...paths import user_path
from ...scenario.sources.documents import shipped_names
from .splines import run_command

_HEADING = """\
# The sets that `hospsim calibrate {name}` fitted.
# Written by `python -m hospsim.regions.refit.pathogens`; do not edit.
# Row n belongs with the n-th draw of every range in pathogens/{name}.toml and presets/winter.toml,
# so fit again after changing one of those.
"""


def refit(name: str, folder: Path) -> None:
    results = api.calibrate(name, replicates=1)
    keys = results.findings["key"].tolist()
    rows = "".join(f"    {json.dumps(row)},\n" for row in results.table("accepted", keys).to_numpy().tolist())
    listed = "".join(f'    "{key}",\n' for key in keys)
    text = f"{_HEADING.format(name=name)}\nkeys = [\n{listed}]\nrows = [\n{rows}]\n"
    (folder / f"{name}.toml").write_text(text, encoding="utf-8")
    print(name, *results.manifest["fit"]["notes"], sep="\n  ")


def main(arguments: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser(prog="python -m hospsim.regions.refit.pathogens", description=__doc__)
    parser.add_argument("names", nargs="*", metavar="PATHOGEN", help="default: all")
    parser.add_argument("--out", type=user_path, metavar="FOLDER", help="default: the shipped ensembles")
    options = parser.parse_args(arguments)
    for name in options.names or shipped_names("pathogens"):
        refit(name, options.out or Path(str(files("hospsim.params") / "ensembles")))


if __name__ == "__main__":
    run_command(main)
