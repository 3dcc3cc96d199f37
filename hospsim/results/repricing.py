"""Other prices for runs that are already stored."""

import os
from collections.abc import Mapping
from itertools import groupby
from typing import Any

import pyarrow as pa

from ..errors import InputError
from ..paths import user_path
from ..scenario.keys.checking import validate
from ..scenario.keys.fields import Section
from ..scenario.keys.prices import Prices
from ..scenario.sources.documents import Document, flatten, nest, overlay, read_toml
from .manifest import Manifest
from .pricing import priced

PREFIX = "prices."
GivenPrices = Mapping[str, Any] | str | os.PathLike[str]


class _Priced(Section):
    """So that a message names the key as a scenario does."""

    prices: Prices


def read_prices(given: GivenPrices) -> Document:
    """Keys of [prices], with or without that prefix; or a file of them, which may be a whole scenario."""
    if isinstance(given, Mapping):
        return nest({name.removeprefix(PREFIX): value for name, value in flatten(nest(given))})
    if not isinstance(given, str | os.PathLike):
        raise InputError(
            f"prices are a dictionary, such as {{'bed_day': 600}}, or a file; not a {type(given).__name__}."
        )
    document = read_toml(user_path(given))
    if isinstance(document.get("prices"), dict):
        return document["prices"]
    if not document.keys() & Prices.model_fields.keys():
        raise InputError(f"'{given}' has no [prices] section.")
    return document


def prices_with(manifest: Manifest, changes: Document) -> Prices:
    stored = manifest["scenarios"][0]["settings"].get("prices", {})
    return validate(_Priced, {"prices": overlay(stored, changes)}).prices


def swept_prices(manifest: Manifest) -> list[str]:
    design = manifest.get("design")
    return [name for name in design["keys"] if name.startswith(PREFIX)] if design else []


def check_prices(manifest: Manifest, changes: Document) -> None:
    prices_with(manifest, changes)
    if both := [name for name, _ in flatten(changes, PREFIX) if name in swept_prices(manifest)]:
        raise InputError(f"This sweep varies {both[0]}, so that cannot be given one value.")


def repriced(runs: pa.Table, manifest: Manifest, changes: Document) -> pa.Table:
    """A price that a sweep varies keeps the value of each point."""
    if not (swept := swept_prices(manifest)):
        return priced(runs, prices_with(manifest, changes))
    design, pieces, start = manifest["design"], [], 0
    for point, rows in groupby(runs["point"].to_pylist()):
        values = zip(design["keys"], design["rows"][point], strict=True)
        own = read_prices({name: value for name, value in values if name in swept and value is not None})
        pieces.append(
            priced(runs.slice(start, len(list(rows))), prices_with(manifest, overlay(changes, own)))
        )
        start += len(pieces[-1])
    return pa.concat_tables(pieces)
