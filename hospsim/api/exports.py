"""A result's figures and tables as files for other programs."""

import os
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import TYPE_CHECKING

import pandas as pd

from ..errors import unknown
from ..paths import user_path
from ..report.spreadsheet import write_csv
from ..results.files import replacing
from ..results.folder import has_table, read_pieces

if TYPE_CHECKING:
    from .results import Results

_KINDS = ("png", "svg", "csv", "xlsx")
_DERIVED = {
    "findings": "The numbers behind the report's tables.",
    "confirmation": "The chosen package against the baseline, on replicates that the search did not use.",
    "across": "The same comparison in other presets.",
    "national": "Infections scaled by beds to England, or to the region.",
}
_STORED = {
    "summary": "A row for each run, with its totals and peaks.",
    "daily": "A row for each day of each run.",
    "wards": "Infections by run, ward and week.",
    "groups": "Admissions and deaths by run, day, age and vaccination status.",
    "search": "A row for each run of the search.",
    "accepted": "A row for each accepted set of parameters.",
    "fit": "Each observation beside the fit's median and 90% interval.",
    "forecast": "The forecast's quantiles, in the format of the forecast hubs.",
    "weeks": "The forecast's median and 90% interval, by target and week.",
    "observed": "The recent weeks of your own series.",
    "effects": "What each policy averts over all the weeks.",
    "threshold": "The chance of passing the threshold in each week, and by its end.",
    "backtest": "Earlier forecasts, with their scores and those of a flat forecast.",
}
_ONLY_IN_CSV = ("daily", "wards", "groups")  # many rows for each run

_Tables = dict[str, Iterable[pd.DataFrame]]


def export(results: "Results", kind: str, folder: str | os.PathLike[str] | None) -> list[Path]:
    if kind not in _KINDS:
        raise unknown("format", kind, _KINDS)
    target = user_path(folder) if folder else results.path / kind
    target.mkdir(parents=True, exist_ok=True)
    if kind == "xlsx":
        return [_workbook(results, target / "results.xlsx")]
    return _csv(results, target) if kind == "csv" else _figures(results, target, kind)


def _tables(results: "Results") -> _Tables:
    derived = [name for name in _DERIVED if name != "confirmation" or results.manifest["kind"] == "optimise"]
    tables: _Tables = {
        name: [rows] for name in derived if len(rows := getattr(results, name)) or name == "findings"
    }
    return tables | {name: _pieces(results, name) for name in _STORED if has_table(results, name)}


def _pieces(results: "Results", name: str) -> Iterator[pd.DataFrame]:
    return (piece.to_pandas() for piece in read_pieces(results, name))


def _csv(results: "Results", target: Path) -> list[Path]:
    tables = _tables(results)
    for name, pieces in tables.items():
        write_csv(target / f"{name}.csv", pieces)
    return [target / f"{name}.csv" for name in tables]


def _workbook(results: "Results", path: Path) -> Path:
    from ..report.answer import answer
    from ..report.names import PlainNames
    from ..report.terminal import title
    from ..report.workbook import Sheet, write_workbook
    from ..results.courses import daily_means

    tables, meanings, names = _tables(results), _DERIVED | _STORED, PlainNames(results)
    sheets = [
        Sheet(name, meanings[name], pieces)
        for name, pieces in tables.items()
        if name not in (*_ONLY_IN_CSV, "weeks")  # the weeks are the findings
    ]
    if "daily" in tables:
        sheets.append(Sheet("daily", "Each day's mean over the runs.", [daily_means(results)]))
    about = [
        ("Result", title(results)),
        *(("Answer", sentence) for sentence in answer(results, results.findings, names)),
        *(
            (name, f"{words}. {names.description(name)}")
            for name, words in names.titles.items()
            if words != name
        ),
        *(("Warning", caution) for caution in results.cautions),
        ("Made by", f"hospsim {results.manifest['hospsim_version']}. These are results of a model."),
    ]
    if long := [f"{name}.csv" for name in _ONLY_IN_CSV if name in tables]:
        about.append(
            ("Left out", f"The days and weeks of single runs. The CSV export has them: {', '.join(long)}.")
        )
    write_workbook(path, about, sheets)
    return path


def _figures(results: "Results", target: Path, kind: str) -> list[Path]:
    from ..report.figures.canvas import image

    figures = {target / f"{name}.{kind}": figure for name, figure in results.figures().items()}
    for path, figure in figures.items():
        with replacing(path) as draft:
            draft.write_bytes(image(figure, kind))
    return list(figures)
