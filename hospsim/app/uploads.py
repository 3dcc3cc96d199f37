"""Files from the browser, under names that are safe on any disk and in any command."""

import re
import shutil
import tempfile
from itertools import count
from pathlib import Path
from typing import Any

from ..errors import InputError

MOST_BYTES = 10_000_000
SUFFIXES = (".csv", ".xlsx", ".tsv", ".txt", ".json", ".parquet", ".gz")
TOO_LARGE = f"The file is larger than {MOST_BYTES // 10**6} MB. Save only the rows and columns that you need."
_numbers = count()


def keep(sent: Any, folder: Path, role: str) -> Path:
    """Move what Shiny received into the folder, as `role`-NAME. The name may tell the reader the virus."""
    try:
        (file,) = sent
        received, name = Path(file["datapath"]).resolve(), str(file["name"])
    except (KeyError, TypeError, ValueError):
        raise InputError("The file did not arrive. Choose it again.") from None
    if not _is_upload(received):
        raise InputError("The file did not arrive. Choose it again.")
    target = folder / "uploads" / str(next(_numbers)) / f"{role}-{_safe(name)}"
    target.parent.mkdir(parents=True)
    return Path(shutil.move(received, target))


def _is_upload(path: Path) -> bool:
    """A browser can set any input, and so could name any path in place of the one that Shiny gives."""
    shinys = path.parent.parent
    in_temporary = shinys.parent == Path(tempfile.gettempdir()).resolve()
    return in_temporary and shinys.name.startswith("fileupload-") and path.is_file()


def _safe(name: str) -> str:
    last = Path(re.sub(r"[^\w.-]+", "_", re.split(r"[/\\]", name)[-1]))
    suffix = last.suffix.lower()
    return last.stem[:50] + (suffix if suffix in SUFFIXES else ".txt")
