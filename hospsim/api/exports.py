"""A result's figures and tables as files for other programs."""

import os
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ..errors import unknown
from ..paths import user_path
from ..report.spreadsheet import write_csv
from ..results.files import replacing
from ..results.folder import has_table, read_pieces

if TYPE_CHECKING:
    from .results import Results

_KINDS = ("png", "svg", "csv")
_EXPORTED = ("summary", "groups", "accepted", "fit", "forecast", "effects", "threshold", "backtest")


def export(results: "Results", kind: str, folder: str | os.PathLike[str] | None) -> list[Path]:
    if kind not in _KINDS:
        raise unknown("format", kind, _KINDS)
    target = user_path(folder) if folder else results.path / kind
    target.mkdir(parents=True, exist_ok=True)
    return _tables(results, target) if kind == "csv" else _figures(results, target, kind)


def _tables(results: "Results", target: Path) -> list[Path]:
    tables: dict[str, Any] = {"findings": [results.findings]}
    tables |= {name: [rows] for name in ("across", "national") if len(rows := getattr(results, name))}
    for name in filter(lambda name: has_table(results, name), _EXPORTED):
        tables[name] = (piece.to_pandas() for piece in read_pieces(results, name))
    for name, pieces in tables.items():
        write_csv(target / f"{name}.csv", pieces)
    return [target / f"{name}.csv" for name in tables]


def _figures(results: "Results", target: Path, kind: str) -> list[Path]:
    from ..report.figures.canvas import image

    figures = {target / f"{name}.{kind}": figure for name, figure in results.figures().items()}
    for path, figure in figures.items():
        with replacing(path) as draft:
            draft.write_bytes(image(figure, kind))
    return list(figures)
