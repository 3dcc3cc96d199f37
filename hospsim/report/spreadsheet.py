"""Tables as CSV that a spreadsheet opens safely."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any

import pandas as pd

from ..results.files import replacing

_FORMULA_STARTS = ("=", "+", "-", "@")


def _as_text(cell: Any) -> Any:
    """A spreadsheet runs a cell that begins like a formula, unless an apostrophe comes first."""
    risky = isinstance(cell, str) and (
        cell.lstrip().startswith(_FORMULA_STARTS) or cell.startswith(("\t", "\r"))
    )
    return f"'{cell}" if risky else cell


def write_csv(path: Path, pieces: Iterable[pd.DataFrame]) -> None:
    """With the byte-order mark by which Excel knows UTF-8."""
    with replacing(path) as draft, draft.open("w", encoding="utf-8-sig", newline="") as file:
        for number, piece in enumerate(pieces):
            words = piece.select_dtypes(exclude=["number", "bool", "datetime"])
            safe = piece.assign(**{str(name): words[name].map(_as_text) for name in words})
            safe.rename(columns=_as_text).to_csv(file, index=False, header=not number)
