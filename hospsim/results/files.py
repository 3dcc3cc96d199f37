"""Files that are either whole or absent, whenever the process or the disk gives out."""

import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq

GROUP_CELLS = 1 << 21  # of a row group: it bounds the memory of writing


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """A draft to write, which then takes the place of `path`. Parquet readers pass over dotted names."""
    draft = path.with_name(f".{path.name}.draft")
    try:
        yield draft
        with draft.open("rb+") as written:
            os.fsync(written.fileno())
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def write_text(path: Path, text: str) -> None:
    with replacing(path) as draft:
        draft.write_text(text, encoding="utf-8")


def write_table(path: Path, pieces: Iterable[pa.Table]) -> None:
    """Stream tables of one schema into a Parquet file."""
    groups = _row_groups(pieces)
    first = next(groups)
    with replacing(path) as draft, pq.ParquetWriter(draft, first.schema) as writer:
        writer.write_table(first)
        del first
        for group in groups:
            writer.write_table(group)


def _row_groups(pieces: Iterable[pa.Table]) -> Iterator[pa.Table]:
    held: list[pa.Table] = []
    rows = 0
    for piece in pieces:
        held.append(piece)
        rows += len(piece)
        if rows * piece.num_columns >= GROUP_CELLS:
            yield pa.concat_tables(held)
            held, rows = [], 0
    if held:
        yield pa.concat_tables(held)
