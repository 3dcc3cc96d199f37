"""`hospsim inspect` on awkward files and on large ones: wall time and peak memory."""

import gzip
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from .timing import whole_process

USUAL_AREAS, DAYS = 200, 1000  # about the size of a dashboard's export for every NHS Trust
_DATES = pd.date_range("2020-03-19", periods=DAYS).strftime("%Y-%m-%d")


def lines() -> Iterator[str]:
    with TemporaryDirectory() as scratch:
        folder = Path(scratch)
        yield measured("one long string, Parquet", _long_string(folder / "long.parquet"))
        yield measured("9,000 headings, CSV", _many_headings(folder / "headings.csv"), "--area", "A7")
        deep = folder / "deep.toml"
        deep.write_text(".".join("a" * 5000) + " = 1\n")
        used = whole_process("run", str(deep), status=2)
        yield f"{'deep key, TOML (run refuses it)':40}{used.seconds:21.1f} s{used.megabytes:7.0f} MB"
        for form in ("csv", "csv.gz", "parquet", "json", "xlsx"):
            # A sheet cannot hold ten times the usual rows, and JSON of that size is over the limit.
            usual = USUAL_AREAS // 4 if form in ("json", "xlsx") else USUAL_AREAS
            yield from (export(folder, form, areas) for areas in (usual, 10 * usual))


def export(folder: Path, form: str, areas: int) -> str:
    """Measures a table with a row for each area and day."""
    codes = np.arange(areas).repeat(DAYS).astype(str)
    table = pd.DataFrame({"areaCode": "R" + codes, "areaName": "Trust " + codes, "areaType": "nhsTrust"})
    table["date"] = np.tile(_DATES, areas)
    table["admissions"] = np.random.default_rng(1).poisson(8, len(table))
    path = folder / f"export.{form}"
    if form == "parquet":
        table.to_parquet(path)
    elif form == "json":
        table.to_json(path, orient="records")
    elif form == "xlsx":
        table.to_excel(path, index=False)
    else:
        text = table.to_csv(index=False).encode()
        path.write_bytes(gzip.compress(text, 6) if form == "csv.gz" else text)
    return measured(f"{len(table):,} rows, {form}", path, "--area", "Trust 7")


def measured(name: str, path: Path, *options: str) -> str:
    used, size = whole_process("inspect", str(path), *options), path.stat().st_size / 1e6
    return f"{name:40}{size:8.2f} MB{used.seconds:10.1f} s{used.megabytes:7.0f} MB"


def _long_string(path: Path) -> Path:
    note = pa.DictionaryArray.from_arrays(np.zeros(DAYS, np.int32), ["x" * 3_000_000])
    counts = np.random.default_rng(1).poisson(8, DAYS)
    table = pa.table({"date": list(_DATES), "admissions": counts, "note": note})
    pq.write_table(table, path, compression="zstd", store_schema=False)
    return path


def _many_headings(path: Path) -> Path:
    header = ",".join(["date", "area", "admissions", *(f"extra{n}" for n in range(9000))])
    counts = np.random.default_rng(1).poisson(8, (25, DAYS))
    rows = (
        f"{day},A{area},{n}" for area, each in enumerate(counts) for day, n in zip(_DATES, each, strict=True)
    )
    path.write_text("\n".join([header, *rows]))
    return path
