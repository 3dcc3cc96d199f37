"""DataFrames in place of files.

A frame is kept in memory as a Parquet file, under a name made from its contents. So it meets the readers and
checks of any file, a later change to it changes no scenario, and a result folder can hold a copy of it.
"""

import hashlib
import io
import re
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from ..errors import InputError
from .columns.cells import as_cell

_NAME = re.compile(r"dataframes/[0-9a-f]{12}/[a-z]+\.parquet")
_held: dict[str, bytes] = {}


def is_frame(value: Any) -> bool:
    """Tables of Arrow and Polars count too. Nothing is a frame until pandas has been imported."""
    pandas = sys.modules.get("pandas")
    return bool(pandas and isinstance(value, pandas.DataFrame | pandas.Series)) or hasattr(value, "to_pandas")


def as_pandas(frame: Any, role: str) -> Any:
    """A Series that has no name is called after its `role`."""
    import pandas as pd

    frame = frame if isinstance(frame, pd.DataFrame | pd.Series) else frame.to_pandas()
    if isinstance(frame, pd.Series):
        return frame.to_frame(role if frame.name is None else frame.name)
    return frame


def hold(frame: Any, role: str) -> str:
    """The name under which the readers find it. `role` says what it is for, such as "admissions"."""
    import pyarrow as pa
    import pyarrow.parquet as pq

    frame = as_pandas(frame, role)
    found = [*_index_columns(frame, role), *_columns(frame)]
    if not (found and len(frame)):
        raise InputError(f"The DataFrame of {role} is empty.")
    headings, columns = zip(*(_by_week(*each) for each in found), strict=True)
    written = io.BytesIO()
    table = pa.table(list(map(_cells, columns)), names=headings)
    # Packed tightly, a long table would look like a file that expands beyond its limit.
    pq.write_table(table, written, compression="none", use_dictionary=False, store_schema=False)
    name = _name_of(written.getvalue(), role)
    _held[name] = written.getvalue()
    return name


def held(path: Path) -> bytes | None:
    """The contents, if this is a frame's name. Any other name is a file's."""
    name = path.as_posix()
    if name not in _held and _NAME.fullmatch(name) and not path.exists():
        raise InputError(
            f"'{name}' was a DataFrame, and its copy in the result folder is missing or has been changed. "
            "Give the table again."
        )
    return _held.get(name)


def is_held(name: str) -> bool:
    return name in _held


def frames_in(text: str) -> dict[str, bytes]:
    """Those that a manifest, or any other text, names."""
    return {name: _held[name] for name in _NAME.findall(text) if name in _held} if _held else {}


def hold_again(frames: dict[str, bytes]) -> None:
    """In another process. A copy that has been changed is not the frame of its name."""
    _held.update({name: data for name, data in frames.items() if name == _name_of(data, Path(name).stem)})


def recover(text: str, folder: Path) -> None:
    """Hold the frames that `text` names, from their copies in a result folder."""
    absent = set(_NAME.findall(text)) - _held.keys()
    hold_again({name: (folder / name).read_bytes() for name in absent if (folder / name).is_file()})


def _name_of(data: bytes, role: str) -> str:
    return f"dataframes/{hashlib.sha256(data).hexdigest()[:12]}/{role}.parquet"


def _columns(frame: Any) -> Iterator[tuple[str, Any]]:
    for label, column in frame.items():
        yield " ".join(map(as_cell, label if isinstance(label, tuple) else [label])).strip(), column


def _index_columns(frame: Any, role: str) -> Iterator[tuple[str, Any]]:
    """All of the index but row numbers, and levels that only repeat a column."""
    headings = [heading for heading, _ in _columns(frame)]
    for place, name in enumerate(frame.index.names):
        level = frame.index.get_level_values(place).to_series()
        repeats = (
            level.tolist() == column.tolist() for _, column in frame.items() if column.dtype == level.dtype
        )
        if (name is None and level.dtype.kind in "iuf") or any(repeats):
            continue
        usual = "name" if role == "wards" else "date" if _holds_times(level) else ""
        yield as_cell(name) or usual * (usual not in headings), level


def _holds_times(column: Any) -> bool:
    return column.dtype.kind == "M" or column.dtype.name.startswith("period")


def _by_week(heading: str, column: Any) -> tuple[str, Any]:
    """A weekly period says which days it holds, as a date alone does not."""
    weekly = column.dtype.name.startswith("period[W")
    return ("week_beginning", column.dt.start_time) if weekly else (heading, column)


def _cells(column: Any) -> Any:
    """Numbers and times keep their types, and all else is text."""
    import pyarrow as pa

    if column.dtype.kind in "iufbM" and not hasattr(column, "sparse"):
        return pa.array(column.array, from_pandas=True)
    return pa.array(map(as_cell, column.astype(object).where(column.notna(), None)), pa.string())
