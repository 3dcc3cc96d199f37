"""Small files that stand for huge ones are answered or refused, under caps on memory and processor time."""

import gzip
import json
import os
import struct
import subprocess
import sys
import zipfile
from datetime import date, timedelta

import numpy as np
import pyarrow as pa
import pytest
from written import parquet, sheet, workbook, workbook_parts, zipped

from hospsim.errors import InputError
from hospsim.inputs.formats import budget
from hospsim.inputs.table import read_table
from hospsim.scenario.sources.documents import nest, parse_value

# Each file gets 15 s of processor time. One thread, since each thread reserves address space.
CAPPED = """
import json, pathlib, resource, sys, time, warnings
resource.setrlimit(resource.RLIMIT_AS, (1_500_000_000, 1_500_000_000))
import hospsim
from hospsim.errors import InputError
from hospsim.inputs.table import read_table
from hospsim.results.manifest import read_manifest
warnings.simplefilter("ignore")
for path in sorted(pathlib.Path(sys.argv[1]).iterdir()):
    _, hard = resource.getrlimit(resource.RLIMIT_CPU)
    resource.setrlimit(resource.RLIMIT_CPU, (int(time.process_time()) + 15, hard))
    try:
        if path.suffix in (".toml", ".xml"):
            found = f"{hospsim.load(path).settings.staff.count} staff"
        else:
            found = f"{len((read_manifest if path.suffix == '.manifest' else read_table)(path))} rows"
    except InputError as error:
        found = str(error)
    print(json.dumps([path.name, found]), flush=True)
"""
ONE_THREAD = {"OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1", "MALLOC_ARENA_MAX": "1"}
ONE_THREAD |= {"ARROW_DEFAULT_MEMORY_POOL": "system"}
DAYS = [str(date(2000, 1, 1) + timedelta(day)) for day in range(9000)]
ROWS = "".join(f"{day},3\n" for day in DAYS)
HEADINGS = "date,n," + ",".join(f"h{n}" for n in range(9000)) + "\n"
TABLE = sheet(["date", "n"], *([day, 3] for day in DAYS[:5]))
LONG = "x" * 1_000_000
DEEP = ".".join("a" * 5000)


def repeated(text, count):
    return pa.DictionaryArray.from_arrays(np.zeros(count, np.int32), [text])


def beside_counts(extra, **options):
    return parquet({"date": DAYS[: len(extra)], "n": [3] * len(extra), "extra": extra}, **options)


def delta_encoded():
    text = pa.chunked_array([pa.array([LONG])] * 100)
    return beside_counts(text, use_dictionary=False, column_encoding={"extra": "DELTA_BYTE_ARRAY"})


def understated_page():
    """The first page claims 2 GB, and the footer does not."""
    data = parquet({"n": [LONG * 2]}, use_dictionary=False, compression="zstd")
    return data[:7] + b"\xfe\xff\xff\xff\x0f" + data[11:]


def understated_part():
    data = bytearray(zipped(workbook_parts(TABLE + " " * 5_000_000)))
    struct.pack_into("<I", data, data.rindex(b"PK\x01\x02") + 24, 2000)
    return data


def packed(start, piece, times):
    """Gzip's members are joined end to end, so the whole is never made here."""
    return gzip.compress(start.encode()) + gzip.compress(piece.encode()) * times


def with_part(name, part):
    return zipped(workbook_parts(TABLE) | {name: part})


FILES = {
    "long string.parquet": (lambda: beside_counts(repeated(LONG, 5000), store_schema=False), "5000 rows"),
    "delta strings.parquet": (delta_encoded, "100 rows"),
    "binary.parquet": (lambda: beside_counts(repeated(b"x" * 10**6, 5000)), "5000 rows"),
    "nested.parquet": (lambda: beside_counts([[0] * 1000] * 100), "100 rows"),
    "run lengths.parquet": (lambda: parquet({"n": np.zeros(5_000_000, np.int8)}), "more rows than the limit"),
    "row groups.parquet": (lambda: beside_counts([1] * 2000, row_group_size=1), "2000 rows"),
    "columns.parquet": (lambda: parquet({f"h{n}": [1, 2] for n in range(2000)}), "2 rows"),
    "understated.parquet": (understated_page, "more bytes than the limit"),
    "headings.csv": (lambda: HEADINGS + ROWS * 3, "27000 rows"),
    "one long row.csv": (lambda: HEADINGS + ROWS + "2030-01-01" + ",1" * 9001, "more cells"),
    "days over short rows.csv": (lambda: f"area,{','.join(DAYS)}\n" + "A,1\n" * 9000, "more cells"),
    "long cell.csv": (lambda: f"date,n,note\n2020-01-01,3,{LONG}\n2020-01-02,3,a\n", "2 rows"),
    "spaces.csv": (lambda: f"date,n\n{ROWS}{' ' * 1_000_000}\n1{' 111' * 200_000}x\n", "9000 rows"),
    "many columns.csv": (lambda: "a," * 100_000 + "\n1,2\n", "more columns than the limit"),
    "blank lines.gz": (lambda: packed("date,n\n", "\n" * 10**6, 20), "more lines than the limit"),
    "one line.gz": (lambda: packed("date,n\n", "ab," * 10**6, 5), "longer than the limit"),
    "one row of many lines.gz": (lambda: packed("date,n\n", f'"{LONG[:999]}\n",' * 999, 12), "longer than"),
    "repetitive.gz": (lambda: packed("date,n\n", "2020-01-01,3\n" * 10**5, 150), "more bytes than the limit"),
    "tiny values.gz": (lambda: packed("[", "[]," * 10**6, 5), "more JSON values than the limit"),
    "own keys.json": (lambda: json.dumps([{f"k{n}": 1} for n in range(9000)]), "more cells"),
    "long names.json": (lambda: json.dumps([{LONG: {f"k{n}": 1 for n in range(3000)}}]), "1 rows"),
    "shared string.xlsx": (
        lambda: workbook(
            sheet(["date", "n", "note"], *([day, 3, '<c t="s"><v>0</v></c>'] for day in DAYS)), strings=[LONG]
        ),
        "9000 rows",
    ),
    "far cell.xlsx": (
        lambda: workbook(TABLE + '<row r="2000000000"><c r="XFD2000000000" t="str"><v>end</v></c></row>'),
        "5 rows",
    ),
    "sheets.xlsx": (lambda: workbook(TABLE, *[""] * 2000), "5 rows"),
    "long tag.xlsx": (lambda: workbook(f'{TABLE}<row a="{LONG * 8}"/>'), "tag longer than the limit"),
    "namespace.xlsx": (lambda: workbook(f'{TABLE}<a xmlns="{LONG}">{"<b/>" * 50_000}</a>'), "5 rows"),
    "understated.xlsx": (understated_part, "Bad CRC"),
    "bzip2.xlsx": (lambda: zipped(workbook_parts(TABLE), zipfile.ZIP_BZIP2), "packed by a method"),
    "deep key.toml": (lambda: f"{DEEP} = 1", "nested deeper"),
    "deeper key.toml": (lambda: '"a" . ' * 200_000 + "a = 1", "nested deeper"),
    "deep header.toml": (lambda: f"[{DEEP}]", "nested deeper"),
    "dots in quotes.toml": (lambda: f'"{DEEP[:901]}" = 1', "nested deeper"),
    "deep array.toml": (lambda: "a = " + "[" * 5000 + "]" * 5000, "nested deeper"),
    "deep inline.toml": (lambda: "a = " + "{a=" * 100 + "1" + "}" * 100, "nested deeper"),
    "dots in a comment.toml": (lambda: f"# {DEEP}\nstaff.count = 5000", "5000 staff"),
    "open quotes.toml": (lambda: 'a = "' + '\\"' * 500_000, "not valid TOML"),
    "long number.toml": (lambda: "days = " + "9" * 5000, "100 digits"),
    "long hexadecimal.toml": (lambda: "days = 0x" + "f" * 5000, "100 digits"),
    "long key.toml": (lambda: f"[{LONG}]\n" + "".join(f"k{n}=1\n" for n in range(5000)), "key longer"),
    "many keys.toml": (lambda: "[wards]\n" + "".join(f"k{n}=1\n" for n in range(20_000)), "more keys than"),
    "many values.toml": (lambda: "a = [" + "1," * 10**6 + "]", "more keys and values"),
    "deep.xml": (lambda: "<a>" * 50_000 + "<hcws>5000</hcws>" + "</a>" * 50_000, "5000 staff"),
    "many names.xml": (lambda: f"<a>{''.join(f'<k{n}>1</k{n}>' for n in range(50_000))}</a>", "more param"),
    "deep.manifest": (lambda: '{"past":' * 500 + "1" + "}" * 500, "nested deeper"),
}


def test_files_that_blow_up_are_answered_or_refused_under_caps(tmp_path):
    pytest.importorskip("resource", reason="this system cannot cap a process")
    if sys.platform != "linux":
        pytest.skip("only Linux enforces a cap on address space")
    for name, (make, _) in FILES.items():
        data = make()
        (tmp_path / name).write_bytes(data.encode() if isinstance(data, str) else data)
    command = [sys.executable, "-c", CAPPED, tmp_path]
    done = subprocess.run(command, capture_output=True, text=True, env=os.environ | ONE_THREAD)
    found = dict(map(json.loads, done.stdout.splitlines()))
    assert done.returncode == 0, (min(FILES.keys() - found.keys(), default=None), done.stderr)
    assert {name: found[name] for name, (_, words) in FILES.items() if words not in found[name]} == {}


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: packed("date,n\n", "2020-01-01,3\n" * 30_000, 1), "rows"),
        (lambda: packed("date,n\n", ",,,,\n" * 30_000, 1), "rows"),
        (lambda: with_part("xl/sharedStrings.xml", f"<sst>{'<si/>' * 50_000}</sst>"), "XML elements"),
        (lambda: with_part("xl/styles.xml", f"<cellXfs>{'<xf/>' * 50_000}</cellXfs>"), "XML elements"),
        (lambda: workbook(TABLE + '<row><c r="XFD1"><v>1</v></c></row>' * 100), "rows"),
        (delta_encoded, "text"),
        (
            lambda: parquet({"n": range(9000)}, use_dictionary=False, column_encoding="DELTA_BINARY_PACKED"),
            "different cells",
        ),
    ],
    ids=range(7),
)
def test_work_is_kept_in_proportion_to_the_stored_size(tmp_path, monkeypatch, make, words):
    monkeypatch.setattr(budget, "FREE_STEPS", 20_000)
    monkeypatch.setattr(budget, "STEPS_PER_BYTE", 0)
    (tmp_path / "file").write_bytes(make())
    with pytest.raises(InputError, match=f"expands to more {words} than the limit"):
        read_table(tmp_path / "file")


def test_an_ordinary_export_pays_for_itself(tmp_path, monkeypatch):
    monkeypatch.setattr(budget, "FREE_STEPS", 0)
    monkeypatch.setattr(budget, "FREE_BYTES", 0)
    counts = np.random.default_rng(1).poisson(20, (20, 200)).tolist()
    rows = [
        (f"Trust {t}", day, n) for t, each in enumerate(counts) for day, n in zip(DAYS, each, strict=False)
    ]
    text = "area,date,n\n" + "".join(f"{area},{day},{n}\n" for area, day, n in rows)
    columns = dict(zip(("area", "date", "n"), map(list, zip(*rows, strict=True)), strict=True))
    for data in (text.encode(), gzip.compress(text.encode()), parquet(columns)):
        (tmp_path / "file").write_bytes(data)
        assert len(read_table(tmp_path / "file")) == 4000


def test_a_blank_column_takes_no_memory(tmp_path):
    (tmp_path / "file").write_text("date,n,spare\n" + ROWS)
    spare = read_table(tmp_path / "file").named("spare")
    assert (spare.distinct, spare.codes.shape, spare.codes.strides) == ([""], (9000,), (0,))


@pytest.mark.parametrize("text", ["[" * 5000, f"{{{DEEP} = 1}}", "9" * 5000], ids=range(3))
def test_a_value_on_the_command_line_has_the_same_limits(text):
    with pytest.raises(InputError, match="than the limit"):
        parse_value(text)


@pytest.mark.parametrize(
    "changes", [{DEEP[:901]: 1}, {"wards." + "9" * 5000: 1}, {"days": 10**5000}], ids=range(3)
)
def test_a_changed_key_has_the_same_limits(changes):
    with pytest.raises(InputError, match="than the limit"):
        nest(changes)
