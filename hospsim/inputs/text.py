"""The one place that opens and decodes users' text files."""

import codecs
import re
from pathlib import Path

from hospsim.errors import InputError, missing_file, warn

MAX_BYTES = 50_000_000

# UTF-32 comes first because its little-endian mark begins with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "UTF-32"),
    (codecs.BOM_UTF32_BE, "UTF-32"),
    (codecs.BOM_UTF16_LE, "UTF-16"),
    (codecs.BOM_UTF16_BE, "UTF-16"),
    (codecs.BOM_UTF8, "UTF-8"),
)
_BINARY_FORMATS = {
    b"PK\x03\x04": "an Excel workbook or a zip archive",
    b"\xd0\xcf\x11\xe0": "an Excel workbook or another Office file",
    b"PAR1\x15": "a Parquet file",
    b"\x1f\x8b": "a gzip archive",
    b"%PDF-": "a PDF file",
}
_CONTROL_CHARACTER = re.compile(r"[\x00-\x08\x0e-\x1f]")
_DOS_END_OF_FILE = "\x1a"


def read_text(path: Path) -> str:
    """The file's text, with no byte-order mark and with `\\n` for every line end."""
    data = _read_bytes(path)
    for signature, kind in _BINARY_FORMATS.items():
        if data.startswith(signature):
            raise InputError(f"'{path}' is {kind}, not text. Save its contents as text (CSV for a table).")
    text, encoding = _decode(path, data)
    text = text.lstrip("\ufeff").removesuffix(_DOS_END_OF_FILE)
    if _CONTROL_CHARACTER.search(text):
        raise _not_text(path)
    if not text.strip():
        raise InputError(f"'{path}' is empty.")
    if encoding == "Windows-1252":
        warn(f"'{path}' is not UTF-8, so it was read as Windows-1252. Check any accented names.")
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def _read_bytes(path: Path) -> bytes:
    try:
        if path.is_dir():
            raise InputError(f"'{path}' is a folder, not a file.")
        with path.open("rb") as file:
            data = file.read(MAX_BYTES + 1)
    except FileNotFoundError:
        raise missing_file(path) from None
    except OSError as error:
        raise InputError(f"Cannot read '{path}': {error.strerror}.") from None
    if len(data) > MAX_BYTES:
        raise InputError(f"'{path}' is larger than the limit of {MAX_BYTES / 1e6:g} MB.")
    return data


def _decode(path: Path, data: bytes) -> tuple[str, str]:
    marked = [encoding for mark, encoding in _MARKS if data.startswith(mark)]
    for encoding in marked[:1] or ["UTF-8", "Windows-1252"]:
        try:
            return data.decode(encoding), encoding
        except UnicodeDecodeError:
            continue
    raise _not_text(path)


def _not_text(path: Path) -> InputError:
    return InputError(f"'{path}' is binary, damaged or in an unknown encoding. Save it as UTF-8 text.")
