"""Files that are either whole or absent, whenever the process or the disk gives out."""

import errno
import os
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq

from ..errors import InputError

GROUP_CELLS = 1 << 21  # of a row group: it bounds the memory of writing
_NO_SYNC = {errno.EINVAL, errno.ENOSYS, errno.EOPNOTSUPP, errno.ENOTSUP}
_RENAME_PAUSES = (0.01, 0.05, 0.25, 0.5, 1.0)  # seconds


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """A draft to write, which then takes the place of `path`. Parquet readers pass over dotted names."""
    draft = path.with_name(f".{path.name}.draft")
    try:
        yield draft
        _sync(draft)
        rename(draft, path)
    finally:
        with suppress(OSError):
            draft.unlink()


def _sync(path: Path) -> None:
    with path.open("rb+") as written:
        try:
            os.fsync(written.fileno())
        except OSError as error:
            if error.errno not in _NO_SYNC:
                raise


def rename(source: Path, target: Path) -> None:
    """Windows refuses while either is open, as a new file often is for a moment, in a virus scanner."""
    for pause in _RENAME_PAUSES:
        with suppress(PermissionError):
            source.replace(target)
            return
        time.sleep(pause)
    raise PermissionError(f"'{target}' cannot be replaced: it is protected, or open in another program")


def write_text(path: Path, text: str) -> None:
    with replacing(path) as draft:
        draft.write_text(text, encoding="utf-8", errors="backslashreplace")


def write_table(path: Path, pieces: Iterable[pa.Table]) -> None:
    """Stream tables of one schema into a Parquet file."""
    groups = _row_groups(pieces)
    first = next(groups)
    with (
        replacing(path) as draft,
        _local(draft, "wb") as file,
        pq.ParquetWriter(file, first.schema, write_statistics=False, write_page_index=False) as writer,
    ):
        writer.write_table(first)
        del first
        for group in groups:
            writer.write_table(group)


@contextmanager
def open_table(path: Path) -> Iterator[pq.ParquetFile]:
    try:
        with _local(path, "rb") as file:
            yield pq.ParquetFile(file)
    except pa.ArrowException as error:
        raise InputError(f"The table '{path}' is damaged: {error}") from None


def _local(path: Path, mode: str) -> pa.OSFile:
    """Given only a name, Arrow may take it for a URI, and refuses one that is not UTF-8."""
    return pa.OSFile(os.fsencode(path), mode)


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
