"""Reading a result folder."""

import os
from collections.abc import Iterator, Sequence
from functools import cached_property

import pandas as pd
import pyarrow as pa

from ..errors import InputError, missing_file
from ..paths import user_path
from .files import open_table
from .manifest import MANIFEST, Experiment, read_manifest
from .parts import table_files
from .pricing import COSTS, can_be_priced
from .repricing import GivenPrices, check_prices, read_prices, repriced

SEARCH = "search"  # the table of the runs from which a package was chosen
PRICED_TABLES = ("summary", SEARCH)
_ABSENT = {"events": "run with --events to keep them", "daily": "sweep with --daily to keep it"}


class Folder:
    """The tables are read when first asked for. An unfinished folder gives the runs that were finished."""

    def __init__(self, path: str | os.PathLike[str], prices: GivenPrices | None = None) -> None:
        given = user_path(path)
        self.path = given.parent if given.name == MANIFEST else given
        if not self.path.exists():
            raise missing_file(self.path)
        if not (self.path / MANIFEST).exists():
            raise InputError(f"'{self.path}' is not a result folder: it has no {MANIFEST}.")
        self.manifest = read_manifest(self.path / MANIFEST)
        self.new_prices = {} if prices is None else read_prices(prices)
        if self.new_prices:
            _check_repricing(self)

    @property
    def complete(self) -> bool:
        return self.manifest["complete"]

    @cached_property
    def summary(self) -> pd.DataFrame:
        return self.table("summary")

    @cached_property
    def daily(self) -> pd.DataFrame:
        return self.table("daily")

    @cached_property
    def events(self) -> pd.DataFrame:
        return self.table("events")

    @cached_property
    def _experiment(self) -> Experiment:
        return Experiment.from_json(self.manifest)

    def table(self, name: str, columns: Sequence[str] | None = None) -> pd.DataFrame:
        """Any table of the folder, or only some of its columns."""
        pieces = list(read_pieces(self, name, columns))
        return pa.concat_tables(pieces).to_pandas(date_as_object=False)


def experiment_of(folder: Folder) -> Experiment:
    return folder._experiment


def has_table(folder: Folder, name: str) -> bool:
    return bool(table_files(folder.path, name))


def has_costs(folder: Folder) -> bool:
    return has_table(folder, "summary") and can_be_priced(next(_stored(folder, "summary")).column_names)


def _check_repricing(folder: Folder) -> None:
    if not has_costs(folder):
        raise InputError(
            f"'{folder.path}' has nothing to price. Only finished runs of a hospital count what they use, "
            f"and an older folder must first be run again: hospsim run {folder.path / MANIFEST}"
        )
    check_prices(folder.manifest, folder.new_prices)


def table_columns(folder: Folder, name: str) -> list[str]:
    """Older folders lack the newer ones."""
    return next(read_pieces(folder, name)).column_names


def read_pieces(folder: Folder, name: str, columns: Sequence[str] | None = None) -> Iterator[pa.Table]:
    """A table a row group at a time, for those too large to hold."""
    if not (folder.new_prices and name in PRICED_TABLES and set(COSTS) & set(columns or COSTS)):
        yield from _stored(folder, name, columns)
        return
    for piece in _stored(folder, name):
        yield repriced(piece, folder.manifest, folder.new_prices).select(columns or piece.column_names)


def _stored(folder: Folder, name: str, columns: Sequence[str] | None = None) -> Iterator[pa.Table]:
    try:
        files = table_files(folder.path, name)
        if not files:
            hint = (
                _ABSENT.get(name, "it was never written") if folder.complete else "nothing has finished yet"
            )
            raise InputError(f"'{folder.path}' has no {name} table: {hint}.")
        for path in files:
            with open_table(path) as stored:
                for group in range(stored.num_row_groups):
                    yield stored.read_row_group(group, columns and list(columns))
    except OSError as error:
        raise InputError(f"The {name} table in '{folder.path}' is damaged: {error}") from None
