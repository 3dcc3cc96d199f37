"""Claiming a result folder, and filling it so that nothing finished is ever lost."""

import json
import shlex
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from datetime import UTC, datetime
from itertools import count
from pathlib import Path

import pyarrow as pa

from .._version import VERSION
from ..errors import InputError
from ..inputs.frames import frames_in
from . import parts
from .files import GROUP_CELLS, replacing, write_text
from .lock import in_use, locked, remove_lock
from .manifest import FORMAT, MANIFEST, Manifest, read_manifest

_SAVE_SECONDS = 2.0


class Writer:
    """Takes batches in the order of their runs, so what is done is always the first so many."""

    def __init__(self, folder: Path, manifest: Manifest) -> None:
        self.folder, self.manifest = folder, manifest
        parts.drop_unfinished(folder)
        self.saved = parts.runs_done(folder)
        self._held: list[dict[str, pa.Table]] = []
        self._held_cells = 0
        self._saved_at = time.monotonic()

    @property
    def complete(self) -> bool:
        return self.manifest["complete"]

    def add(self, tables: dict[str, pa.Table]) -> None:
        self._held.append(tables)
        self._held_cells += sum(len(table) * table.num_columns for table in tables.values())
        if self._held_cells >= GROUP_CELLS or time.monotonic() - self._saved_at > _SAVE_SECONDS:
            self.save()

    def save(self) -> None:
        held, self._held, self._held_cells = self._held, [], 0
        if held:
            # A suspended process loses its lease, and some file systems lock within one machine only.
            if parts.runs_done(self.folder) != self.saved:
                raise in_use(self.folder)
            runs = range(self.saved, self.saved + sum(len(tables["summary"]) for tables in held))
            parts.write_part(self.folder, runs, held)
            self.saved, self._saved_at = runs.stop, time.monotonic()

    def record(self, entries: Manifest) -> None:
        self.manifest = self.manifest | entries
        text = _readable_json(self.manifest)
        write_text(self.folder / MANIFEST, text)
        _copy_frames(text, self.folder)

    def finish(self) -> None:
        self.save()
        parts.join_parts(self.folder)
        self.record({"complete": True})


@contextmanager
def claim(folder: Path, identity: Manifest, provisional: Manifest | None = None) -> Iterator[Writer]:
    """Open a new folder, or one whose manifest has the same `identity`, for this process alone.

    A new manifest has the `provisional` entries too, which the work may change.
    """
    identity = json.loads(json.dumps(identity))
    earlier = _earlier(folder, identity)
    if earlier and earlier["complete"]:
        yield Writer(folder, earlier)
        return
    with locked(folder):
        earlier = _earlier(folder, identity)
        writer = Writer(folder, earlier or _new_manifest())
        if not earlier:
            writer.record(identity | (provisional or {}))
        yield writer
    if writer.complete:
        remove_lock(folder)


def _earlier(folder: Path, identity: Manifest) -> Manifest | None:
    if folder.exists() and not folder.is_dir():
        raise InputError(f"'{folder}' is a file. --out takes a folder.")
    if not (folder / MANIFEST).exists():
        if folder.exists() and any(not entry.name.startswith(".") for entry in folder.iterdir()):
            raise InputError(f"'{folder}' is not empty, and holds no hospsim result. Choose another --out.")
        return None
    manifest = read_manifest(folder / MANIFEST)
    expected = {"hospsim_version": VERSION, "precision": None} | {
        name: identity[name] for name in identity if name != "warnings"
    }
    if different := [name for name, value in expected.items() if manifest.get(name) != value]:
        raise InputError(
            f"'{folder}' holds a different experiment (it differs in {different[0].replace('_', ' ')}), "
            "and results are never overwritten. Choose another --out."
        )
    return manifest


def _copy_frames(manifest: str, folder: Path) -> None:
    """A table that was given as a DataFrame has no file of its own from which to repeat the work."""
    for name, data in frames_in(manifest).items():
        if not (copy := folder / name).exists():
            copy.parent.mkdir(parents=True, exist_ok=True)
            with replacing(copy) as draft:
                draft.write_bytes(data)


def _new_manifest() -> Manifest:
    from_shell = Path(sys.argv[0]).stem == "hospsim" or Path(sys.argv[0]).parent.name == "hospsim"
    return {
        "format": FORMAT,
        "hospsim_version": VERSION,
        "complete": False,
        "created": datetime.now(UTC).isoformat(timespec="seconds"),
        "command": shlex.join(["hospsim", *sys.argv[1:]]) if from_shell else None,
    }


def _readable_json(manifest: Manifest) -> str:
    """A line for each entry: indenting the series too would make the file many times longer."""
    lines = (f"  {json.dumps(name)}: {json.dumps(value)}" for name, value in manifest.items())
    return "{\n" + ",\n".join(lines) + "\n}\n"


@dataclass(frozen=True)
class NewFolder:
    """A folder under results/ that no other run has, made only once the input has been checked."""

    name: str

    def make(self) -> Path:
        stem = f"{self.name}-{datetime.now():%Y%m%d-%H%M%S}"
        try:
            Path("results").mkdir(exist_ok=True)
            for attempt in count(1):
                with suppress(FileExistsError):
                    folder = Path("results", stem if attempt == 1 else f"{stem}-{attempt}")
                    folder.mkdir()
                    break
        except OSError as error:
            raise InputError(f"Cannot write to 'results' here: {error.strerror}. Give --out.") from None
        return folder
