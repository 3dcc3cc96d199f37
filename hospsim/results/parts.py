"""Tables while they are being written.

Until a run ends, each table is a folder of parts under the table's own name, so the usual readers open it.
A part is named by the runs that it holds. The summary's is written last, so its parts say what is done.
"""

import shutil
from pathlib import Path

import pyarrow as pa

from ..models.tables import TABLES
from .files import open_table, rename, write_table
from .splicing import splice

_WORTH_SPLICING = 1 << 18  # bytes in a part. Smaller ones are read faster once they are merged.


def table_path(folder: Path, name: str) -> Path:
    return folder / f"{name}.parquet"


def _joined(path: Path) -> Path:
    return path.with_name(f".{path.name}.joined")


def _spent(path: Path) -> Path:
    return path.with_name(f".{path.name}.spent")


def _parts(path: Path) -> list[Path]:
    return sorted(path.glob("[0-9]*-[0-9]*.parquet"))


def _end(part: Path) -> int:
    return int(part.stem.partition("-")[2])


def _read(part: Path) -> pa.Table:
    with open_table(part) as stored:
        return stored.read(use_threads=False)


def runs_done(folder: Path) -> int:
    path = table_path(folder, "summary")
    for whole in (path, _joined(path)):
        if whole.is_file():
            with open_table(whole) as stored:
                return stored.metadata.num_rows
    return max(map(_end, _parts(path)), default=0)


def table_files(folder: Path, name: str) -> list[Path]:
    """The files that hold a table's finished rows, in order."""
    path = table_path(folder, name)
    for whole in (path, _joined(path)):
        if whole.is_file():
            return [whole]
    done = runs_done(folder)
    return [part for part in _parts(path) if _end(part) <= done]


def drop_unfinished(folder: Path) -> None:
    done = runs_done(folder)
    for name in TABLES:
        for part in _parts(table_path(folder, name)):
            if _end(part) > done:
                part.unlink()


def write_part(folder: Path, runs: range, batches: list[dict[str, pa.Table]]) -> None:
    for name in TABLES:
        if name in batches[0]:
            path = table_path(folder, name)
            path.mkdir(exist_ok=True)
            part = path / f"{runs.start:09}-{runs.stop:09}.parquet"
            write_table(part, [batch[name] for batch in batches])


def _join(path: Path, parts: list[Path]) -> None:
    if sum(part.stat().st_size for part in parts) >= _WORTH_SPLICING * len(parts):
        splice(path, parts)
    else:
        write_table(path, map(_read, parts))


def join_parts(folder: Path) -> None:
    """Make each table one file. Stopped at any point, it can be called again."""
    for name in TABLES:
        path = table_path(folder, name)
        if path.is_dir():
            _join(_joined(path), _parts(path))
            rename(path, _spent(path))
        if _joined(path).exists():
            rename(_joined(path), path)
        shutil.rmtree(_spent(path), ignore_errors=True)
