"""The one place that opens and decodes users' files."""

import codecs
import gzip
import io
import re
import zlib
from collections.abc import Iterator, Sequence
from pathlib import Path

from ...errors import InputError, missing_file, warn
from ..frames import held
from .budget import Budget

MAX_BYTES = 200_000_000
MAX_SETTINGS_BYTES = 10_000_000

# UTF-32 comes first because its little-endian mark begins with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "UTF-32"),
    (codecs.BOM_UTF32_BE, "UTF-32"),
    (codecs.BOM_UTF16_LE, "UTF-16"),
    (codecs.BOM_UTF16_BE, "UTF-16"),
    (codecs.BOM_UTF8, "UTF-8"),
)
_CODE_PAGES = (*(f"Windows-{page}" for page in (1252, 1250, 1251, 1253, 1254, 1257)), "cp932", "cp850")
ZIP, PARQUET = b"PK\x03\x04", b"PAR1\x15"
_BINARY_FORMATS = {
    ZIP: "an Excel workbook or a zip archive",
    b"\xd0\xcf\x11\xe0": "an old or protected Office file (save it as xlsx or CSV)",
    PARQUET: "a Parquet file",
    b"%PDF-": "a PDF file",
}
_CONTROL_CHARACTER = re.compile(r"[\x00-\x08\x0e-\x1a\x1c-\x1f]")
_DOS_END_OF_FILE = "\x1a"


def read_text(path: Path) -> str:
    """A file of settings: a scenario, a policy or criteria."""
    data, _ = read_bytes(path)
    if len(data) > MAX_SETTINGS_BYTES:
        raise InputError(
            f"'{path}' is larger than the limit of {MAX_SETTINGS_BYTES / 1e6:g} MB for settings."
        )
    return decode(path, data)


def read_bytes(path: Path) -> tuple[bytes, Budget]:
    """The contents, unpacked if gzipped, and what may still be spent on them."""
    if "\0" in str(path):
        raise InputError(f"{str(path)!r} is not the name of a file.")
    if (frame := held(path)) is not None:
        check_size(path, len(frame))
        return frame, Budget(path, len(frame))
    try:
        if path.is_dir():
            raise InputError(f"'{path}' is a folder, not a file.")
        check_size(path, path.stat().st_size)
        with path.open("rb") as file:
            data = file.read(MAX_BYTES + 1)
        budget = Budget(path, len(data))
        if data.startswith(b"\x1f\x8b"):
            data = gzip.GzipFile(fileobj=io.BytesIO(data)).read(min(MAX_BYTES, budget.bytes) + 1)
    except FileNotFoundError:
        raise missing_file(path) from None
    except (OSError, EOFError, zlib.error) as error:
        raise InputError(f"Cannot read '{path}': {getattr(error, 'strerror', None) or error}.") from None
    check_size(path, len(data))
    budget.unpack(len(data))
    return data, budget


def check_size(path: Path, size: int) -> None:
    if size > MAX_BYTES:
        raise InputError(f"'{path}' is larger than the limit of {MAX_BYTES / 1e6:g} MB, unpacked.")


def decode(path: Path, data: bytes, names: Sequence[str] = ()) -> str:
    """The text, with no byte-order mark and `\\n` for every line end. `names` help to tell its code page."""
    for signature, kind in _BINARY_FORMATS.items():
        if data.startswith(signature):
            raise InputError(f"'{path}' is {kind}, not text.")
    text, encoding = _decode(path, data, [name.casefold() for name in names if not name.isascii()])
    text = text.lstrip("\ufeff").removesuffix(_DOS_END_OF_FILE)
    if _CONTROL_CHARACTER.search(text):
        raise _not_text(path)
    if not text or text.isspace():
        raise InputError(f"'{path}' is empty.")
    if encoding in _CODE_PAGES:
        warn(f"'{path}' is not UTF-8, so it was read as {encoding}. Check any accented names.")
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def _encodings(data: bytes) -> Sequence[str]:
    if marked := [encoding for mark, encoding in _MARKS if data.startswith(mark)]:
        return marked[:1]
    head = data[:400]
    for encoding, high, low in (("UTF-16-LE", head[1::2], head[::2]), ("UTF-16-BE", head[::2], head[1::2])):
        if high.count(0) > len(high) / 2 and 0 not in low:
            return [encoding]
    return ["UTF-8", *_CODE_PAGES]


def _readings(data: bytes) -> Iterator[tuple[str, str]]:
    for encoding in _encodings(data):
        try:
            yield data.decode(encoding), encoding
        except UnicodeDecodeError:
            continue


def _decode(path: Path, data: bytes, names: list[str]) -> tuple[str, str]:
    first = next(_readings(data), None)
    if first is None:
        raise _not_text(path)
    if first[1] not in _CODE_PAGES or not names:
        return first
    return next((each for each in _readings(data) if all(n in each[0].casefold() for n in names)), first)


def _not_text(path: Path) -> InputError:
    return InputError(f"'{path}' is binary, damaged or in an unknown encoding. Save it as UTF-8 text.")
