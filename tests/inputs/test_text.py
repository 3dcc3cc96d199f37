import pytest

from hospsim.errors import InputError, InputWarning
from hospsim.inputs.formats import text
from hospsim.inputs.formats.text import read_text

pytestmark = pytest.mark.filterwarnings("error")


@pytest.fixture
def path(tmp_path):
    return tmp_path / "input.txt"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"])
def test_marked_encodings_are_decoded(path, encoding):
    path.write_bytes("\ufeffHôpital\n".encode(encoding))
    assert read_text(path) == "Hôpital\n"


def test_any_line_end_becomes_a_newline(path):
    path.write_bytes("é\r\nb\rc\n".encode())
    assert read_text(path) == "é\nb\nc\n"


def test_windows_1252_is_read_with_a_warning(path):
    path.write_bytes("Hôpital €".encode("cp1252"))
    with pytest.warns(InputWarning, match="Windows-1252"):
        assert read_text(path) == "Hôpital €"


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"", "is empty"),
        (b"\xef\xbb\xbf \r\n", "is empty"),
        (b"\x89PNG\x00\x01", "binary"),
        (b"\xff\xfea\x00b", "damaged"),
        (b"PK\x03\x04rest", "Excel"),
        (b"PAR1\x15\x04", "Parquet"),
    ],
)
def test_files_without_text_are_refused(path, data, message):
    path.write_bytes(data)
    with pytest.raises(InputError, match=message):
        read_text(path)


def test_a_missing_file_suggests_its_neighbour(path):
    path.write_text("a")
    with pytest.raises(InputError, match=r"Did you mean .*input\.txt"):
        read_text(path.with_name("imput.txt"))


def test_a_folder_is_refused(tmp_path):
    with pytest.raises(InputError, match="is a folder"):
        read_text(tmp_path)


def test_a_name_that_no_file_can_have_is_refused(tmp_path):
    with pytest.raises(InputError, match="not the name of a file"):
        read_text(tmp_path / "a\0b")


def test_an_unreadable_path_is_refused(tmp_path):
    with pytest.raises(InputError, match="Cannot read"):
        read_text(tmp_path / ("long" * 100))


@pytest.mark.parametrize("limit", ["MAX_BYTES", "MAX_SETTINGS_BYTES"])
def test_an_oversized_file_is_refused(path, monkeypatch, limit):
    monkeypatch.setattr(text, limit, 4)
    path.write_text("12345")
    with pytest.raises(InputError, match="larger than"):
        read_text(path)
