"""Whatever a file holds, each parser gives a reading or an InputError."""

import csv
import gzip
import io
import json
import os
from contextlib import suppress

import numpy as np
import pyarrow as pa
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from written import parquet, sheet, workbook, workbook_parts, zipped

import hospsim
from hospsim.errors import InputError
from hospsim.inputs.formats.text import read_text
from hospsim.inputs.table import read_table
from hospsim.scenario.keys.published_names import XML_KEYS
from hospsim.scenario.sources.documents import nest, parse_value
from hospsim.scenario.sources.xml_import import read_xml

pytestmark = pytest.mark.filterwarnings("ignore::hospsim.errors.InputWarning")
seeded = settings(
    max_examples=int(os.environ.get("HOSPSIM_EXAMPLES", 30)),
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=list(HealthCheck),
)

WORDS = ["", "date", "n", "Total", "# note", "#", "NA", "2020-04-01", "2020-04-02", "2020-02-30", "3", "1,5"]
WORDS += ["2020-W53", '"', '="01"', "=formula", "#REF!", "a b", "sep=;", "\ufeff", "\n"]
CELLS = st.sampled_from(WORDS)
TEXTS = st.text("a1,.=[{'\" \r\n\x00\x1a\ufeffé€\U0001f600")
GRIDS = st.lists(st.lists(CELLS, max_size=5), max_size=7)
SHEET_CELLS = st.builds(
    "<c {}>{}<v>{}</v></c>".format,
    st.sampled_from(["", 's="1"', 's="9"', 't="s"', 't="b"', 't="d"', 't="str"', 'r="C9"', 'r="9"', 'r="?"']),
    st.sampled_from(["", "<f/>"]),
    st.sampled_from(
        ["", "0", "-1", "0.5", "43922", "1e300", "nan", "inf", "x", "2020-04-01T10:00:00", "PT1H"]
    ),
)
ARROW_TYPES = [pa.int64(), pa.date32(), pa.time32("s"), pa.time64("ns"), pa.duration("ns"), pa.float32()]
ARROW_TYPES += [pa.timestamp("ns"), pa.timestamp("ms", "UTC"), pa.timestamp("us", "No/Where"), pa.uint64()]
KEYS = [
    "days",
    "wards",
    "staff",
    "count",
    "0",
    "9",
    "bays",
    "preset",
    "format",
    "model",
    "ensemble",
    "family",
]
KEYS += ["admissions", "file", "start_date", "keys", "stays", "staff.count", "wards.0", "wards.bays"]
NAMES = st.lists(st.sampled_from(KEYS), min_size=1, max_size=3).map(".".join)
TOML_VALUES = st.recursive(
    st.sampled_from(["1", "-1", "nan", "1e400", "true", '"a"', '""', '"\\u0000"', "2020-04-01", "10:00:00"]),
    lambda inner: (
        st.lists(inner, max_size=2).map(lambda values: f"[{','.join(values)}]")
        | st.builds("{{{} = {}}}".format, NAMES, inner)
    ),
    max_leaves=4,
)


@st.composite
def damaged(draw, sound):
    """Now and then, with a few bytes changed, cut out or put in."""
    data = bytearray(draw(sound))
    for _ in range(draw(st.integers(0, 3))):
        start = draw(st.integers(0, len(data)))
        data[start : start + draw(st.integers(0, 2))] = draw(st.binary(max_size=2))
    return bytes(data)


def as_text(grid, delimiter=","):
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter).writerows(grid)
    return text.getvalue().encode()


@pytest.fixture(scope="module")
def write(tmp_path_factory):
    folder = tmp_path_factory.mktemp("properties")

    def write(data, name="file"):
        (folder / name).write_bytes(data)
        return folder / name

    return write


def assert_sound_or_refused(path):
    with suppress(InputError):
        table = read_table(path)
        assert len(table) > 0
        for column in table.columns:
            assert len(column.codes) == len(column.row_numbers) == len(table)
            assert list(column.distinct) == list(dict.fromkeys(column.cells))
            assert "".join([column.name, *column.distinct]).encode()


@seeded
@given(damaged(st.builds(str.encode, TEXTS, st.sampled_from(["utf-8", "utf-16", "utf-16-be", "utf-32"]))))
def test_decoding(write, data):
    with suppress(InputError):
        text = read_text(write(data))
        assert text.strip() and "\r" not in text


@seeded
@given(damaged(st.builds(as_text, GRIDS, st.sampled_from(",;\t| ")) | GRIDS.map(as_text).map(gzip.compress)))
def test_delimited_text(write, data):
    assert_sound_or_refused(write(data))


@seeded
@given(st.lists(CELLS, max_size=2), GRIDS, GRIDS)
def test_outlines(write, labels, above, below):
    days = [[*labels, "2020-04-01", "2020-04-02"], [*labels, "1", "2"]]
    assert_sound_or_refused(write(as_text([*above, *days, *below])))


@seeded
@given(st.lists(st.tuples(st.dates(), st.integers(0, 999) | st.just("NA")), min_size=1, max_size=8))
def test_no_dated_row_is_lost(write, rows):
    rows = [["2020-04-01", "1"]] * 9 + [[str(day), str(count)] for day, count in rows]
    for ordered in (rows, rows[::-1]):
        table = read_table(write(as_text([["date", "n"], *ordered])))
        assert [list(row) for row in zip(*(c.cells for c in table.columns), strict=True)] == ordered


@seeded
@given(
    damaged(
        st.recursive(
            st.none() | st.floats() | st.integers() | CELLS | st.just("\ud800"),
            lambda inner: (
                st.lists(inner, max_size=3)
                | st.dictionaries(
                    st.sampled_from(["columns", "data", "fields", ""]) | CELLS, inner, max_size=3
                )
            ),
            max_leaves=12,
        ).flatmap(lambda v: st.sampled_from([v, [v, v], {"a": v, "b": v}]).map(json.dumps).map(str.encode))
    )
)
def test_json(write, data):
    assert_sound_or_refused(write(data))


@st.composite
def parquet_files(draw):
    numbers = draw(st.lists(st.integers(-(2**63), 2**63 - 1), max_size=4))
    kind = draw(st.sampled_from(ARROW_TYPES))
    typed = pa.array(np.array(numbers, np.int64).astype(f"int{kind.bit_width}")).view(kind)
    texts = pa.array([draw(st.none() | CELLS) for _ in numbers], pa.string())
    options = {
        "use_dictionary": draw(st.booleans()),
        "compression": draw(st.sampled_from(["none", "snappy"])),
    }
    return parquet({draw(CELLS): typed, draw(CELLS): texts}, row_group_size=3, **options)


@seeded
@given(damaged(parquet_files()))
def test_parquet(write, data):
    assert_sound_or_refused(write(data))


@st.composite
def workbooks(draw):
    rows = draw(st.lists(st.lists(SHEET_CELLS | CELLS, max_size=4), max_size=5))
    parts = workbook_parts(sheet(*rows), settings='<calcPr fullCalcOnLoad="1"/>', strings=["date"])
    name = draw(st.sampled_from(sorted(parts)))
    return zipped(parts | {name: draw(damaged(st.just(parts[name].encode())))})


@seeded
@given(workbooks() | damaged(st.just(workbook(sheet(["date", "n"], ["2020-04-01", 3]), ""))))
def test_workbooks(write, data):
    assert_sound_or_refused(write(data))


@seeded
@given(
    damaged(
        st.lists(st.builds("{} = {}\n".format, NAMES, TOML_VALUES), max_size=2).map("".join).map(str.encode)
    )
)
def test_toml(write, data):
    with suppress(InputError):
        assert hospsim.load(write(data, "file.toml")).settings.days > 0


@seeded
@given(st.dictionaries(NAMES, TOML_VALUES | TEXTS, min_size=1, max_size=3))
def test_settings_on_the_command_line(pairs):
    with suppress(InputError):
        assert nest({name: parse_value(text) for name, text in pairs.items()})


@st.composite
def xml_files(draw):
    values = st.sampled_from(["1", "0", "-1", "0.5", "1e308", "nan", "inf", "", "x", "&n;", "<a/>"])
    leaves = draw(st.dictionaries(st.sampled_from([*XML_KEYS, "other", "a:hcws"]), values, max_size=4))
    start = draw(st.sampled_from(["", '<?xml version="1.0" encoding="x"?>', "<!DOCTYPE p>"]))
    return f"{start}<p>{''.join(f'<{tag}>{text}</{tag}>' for tag, text in leaves.items())}</p>".encode()


@seeded
@given(damaged(xml_files()))
def test_xml(write, data):
    with suppress(InputError):
        changes, tags = read_xml(write(data), {"count": 4, "bays": 4, "beds_per_bay": 6, "single_rooms": 2})
        assert changes.keys() >= tags.keys() > set()
