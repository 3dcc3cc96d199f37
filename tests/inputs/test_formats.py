"""What each format's cells become, and which rows are taken for data."""

import json
from datetime import UTC, date, datetime
from decimal import Decimal

import openpyxl
import pyarrow as pa
import pytest
from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH
from written import parquet, sheet, workbook, workbook_parts, zipped

from hospsim.errors import InputError
from hospsim.inputs.columns.cells import UNCALCULATED
from hospsim.inputs.table import read_table
from hospsim.scenario.sources.xml_import import read_xml

pytestmark = pytest.mark.filterwarnings("ignore::hospsim.errors.InputWarning")

DAYS = [f"2020-04-0{day}" for day in range(1, 6)]
ROWS = "".join(f"{day},3\n" for day in DAYS)
TABLE = [["date", "n"], *([day, 3] for day in DAYS)]
NO_VALUE = "<c><f>A1+1</f><v/></c>"
ZERO = "<c><f>A1+1</f><v>0</v></c>"
RECALCULATE = '<calcPr fullCalcOnLoad="1"/>'


@pytest.fixture
def read(tmp_path):
    def read(data):
        (tmp_path / "file").write_bytes(data.encode() if isinstance(data, str) else data)
        return read_table(tmp_path / "file")

    return read


def cells(table):
    return {column.name: column.cells for column in table.columns}


@pytest.mark.parametrize(
    "rows",
    [
        [[DAYS[0], 3], [NO_VALUE, 3], [NO_VALUE, 3]],
        [*TABLE[1:], [NO_VALUE, 3]],
        [*TABLE[1:], [NO_VALUE, NO_VALUE]],
        [*TABLE[1:], [NO_VALUE]],
        [[NO_VALUE, NO_VALUE], *TABLE[1:]],
        [*TABLE[1:3], [NO_VALUE, NO_VALUE], *TABLE[3:]],
        [[NO_VALUE, NO_VALUE]] * 3,
        [[day, NO_VALUE] for day in DAYS],
    ],
    ids=range(8),
)
def test_rows_of_formulas_without_values_are_data(read, rows):
    table = read(workbook(sheet(["Notes"], ["About this file"]), sheet(["date", "n"], *rows)))
    assert cells(table)["date"] == [UNCALCULATED if row[0] == NO_VALUE else row[0] for row in rows]
    assert sum(column.cells.count(UNCALCULATED) for column in table.columns) == str(rows).count(NO_VALUE)


def test_a_labelled_total_is_left_out_though_it_is_a_formula(read):
    assert cells(read(workbook(sheet(*TABLE, ["Total", NO_VALUE]))))["date"] == DAYS


@pytest.mark.parametrize(
    "rows",
    [
        [["area", DAYS[0], NO_VALUE, NO_VALUE], ["A", 1, 2, 3]],
        [["area", NO_VALUE, NO_VALUE], ["A", 1, 2], ["B", 1, 2]],
        [["area", *DAYS, NO_VALUE], ["A", 1, 2, 3, 4, 5, 6]],
        [["area", *DAYS[:2]], ["A", 1, 2], ["area", NO_VALUE, NO_VALUE], ["A", 1, 2]],
        [["date", NO_VALUE], *TABLE[1:]],
    ],
    ids=range(5),
)
def test_headings_without_values_are_refused(read, rows):
    with pytest.raises(InputError, match="a heading is a formula that has no stored value"):
        read(workbook(sheet(*rows)))


def test_a_wide_row_of_formulas_is_data(read):
    table = read(workbook(sheet(["area", *DAYS[:2]], ["All", NO_VALUE, NO_VALUE], ["A", 1, 2])))
    assert cells(table)["value"] == [UNCALCULATED, UNCALCULATED, "1", "2"]


@pytest.mark.parametrize(
    ("written", "settings", "expected"),
    [
        (['<c t="str"><f>""</f><v></v></c>', 2], "", ["", "2"]),
        (['<c t="str"><f>A1</f></c>', 2], "", [UNCALCULATED, "2"]),
        ([ZERO, ZERO], "", ["0", "0"]),
        ([ZERO, 0], RECALCULATE, [UNCALCULATED, "0"]),
        ([ZERO, "<c><f>1+1</f><v>2</v></c>"], RECALCULATE, ["0", "2"]),
        (['<c s="1"><f>A1</f><v>0</v></c>', "<c><f>1+1</f><v>2</v></c>"], RECALCULATE, [UNCALCULATED, "2"]),
    ],
    ids=range(6),
)
def test_what_a_formula_stores(read, written, settings, expected):
    rows = sheet(["date", "n"], *zip(DAYS, written, strict=False))
    assert cells(read(workbook(rows, settings=settings)))["n"] == expected


@pytest.mark.parametrize("epoch", [WINDOWS_EPOCH, MAC_EPOCH])
def test_dates_are_right_in_both_systems(tmp_path, epoch):
    book = openpyxl.Workbook()
    book.epoch = epoch
    for row in (["date", "n"], [date(2020, 4, 1), 1.5], [datetime(2020, 4, 2, 23, 59, 59), "=1+1"]):
        book.active.append(row)
    book.save(tmp_path / "file.xlsx")
    table = read_table(tmp_path / "file.xlsx")
    assert cells(table) == {"date": ["2020-04-01", "2020-04-02 23:59:59"], "n": ["1.5", UNCALCULATED]}
    assert table.columns[0].source.serial_zero == epoch.date()


def test_a_serial_a_hair_under_midnight_is_that_midnight(read):
    rows = ([f'<c s="1"><v>{serial}</v></c>', 3] for serial in (43921.99999, 43922.9999999999))
    assert cells(read(workbook(sheet(["date", "n"], *rows))))["date"] == DAYS[:2]


def test_runs_of_a_string_are_joined_without_its_pronunciation(read):
    parts = workbook_parts(sheet(["date", '<c t="s"><v>0</v></c>'], *TABLE[1:]))
    runs = "<x:r><x:t>new </x:t></x:r><x:r><x:t>cases</x:t></x:r><x:rPh><x:t>guide</x:t></x:rPh>"
    parts["xl/sharedStrings.xml"] = f'<x:sst xmlns:x="x"><x:si>{runs}</x:si></x:sst>'
    assert list(cells(read(zipped(parts)))) == ["date", "new cases"]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
@pytest.mark.parametrize("part", ["xl/0.xml", "xl/styles.xml", "docProps/core.xml"])
def test_a_workbook_may_not_declare_entities(read, part, encoding):
    parts = workbook_parts(sheet(*TABLE))
    declared = f'<!--{" " * 9000}--><!DOCTYPE a [<!ENTITY n "3">]>{parts.get(part, "<a/>")}'
    with pytest.raises(InputError, match="declares XML entities"):
        read(zipped(parts | {part: declared.encode(encoding)}))


@pytest.mark.parametrize(
    "doctype",
    [
        '[<!ENTITY n SYSTEM "{other}">]',
        'SYSTEM "{other}"',
        '[<!ATTLIST hcws a CDATA "1">]',
        '[<!ENTITY % n "">]',
    ],
)
def test_a_scenario_may_not_declare_entities(tmp_path, doctype):
    (other := tmp_path / "other").write_text('<!ENTITY n "5">')
    text = f"<!DOCTYPE p {doctype.format(other=other)}><p><hcws>60&n;</hcws></p>"
    (tmp_path / "file.xml").write_text(text, encoding="utf-16")
    with pytest.raises(InputError, match="not expanded"):
        read_xml(tmp_path / "file.xml", {})


@pytest.mark.parametrize("unit", ["ms", "ns"])
def test_a_time_in_a_zone_is_local_and_has_its_offset(read, unit):
    times = [datetime(2020, 3, 31, 22, tzinfo=UTC), datetime(2020, 4, 2, tzinfo=UTC)]
    table = read(parquet({"date": pa.array(times, pa.timestamp(unit, "+02:00")), "n": [1, 2]}))
    assert cells(table)["date"] == ["2020-04-01 00:00:00+02:00", "2020-04-02 02:00:00+02:00"]


@pytest.mark.parametrize("options", [{}, {"use_dictionary": False}, {"data_page_version": "2.0"}])
def test_parquet_types_become_text(read, options):
    columns = {
        "date": [date(2020, 4, day) for day in (1, 2, 3)],
        "list": [[1], [], None],
        "a.b": pa.DictionaryArray.from_arrays([2, None, 0], [" x ", "unused", "y"]),
        "float": [1.0, float("nan"), 2.5],
        "decimal": [Decimal("1.50"), None, Decimal("2.00")],
        "switch": [True, False, None],
        "nothing": [None] * 3,
    }
    table = read(parquet(columns, row_group_size=2, **options))
    assert {column.name: list(column.distinct) for column in table.columns} == {
        "date": DAYS[:3],
        "a.b": ["y", "", "x"],
        "float": ["1", "", "2.5"],
        "decimal": ["1.50", "", "2.00"],
        "switch": ["True", "False", ""],
        "nothing": [""],
    }


def test_a_field_without_a_name_keeps_its_place(read):
    table = read(parquet({"date": DAYS[:2], "n": [3, 4], "__index_level_0__": [7, 9]}))
    assert cells(table) == {"date": DAYS[:2], "n": ["3", "4"], "unnamed 3": ["7", "9"]}


def test_a_footer_at_odds_with_its_columns_is_refused(read):
    """Arrow ends the process if it is asked about such a column."""
    optional, required = b"\x25\x02\x18\x05count", b"\x25\x00\x18\x05count"
    with pytest.raises(InputError, match="not a Parquet file that can be read"):
        read(parquet({"count": [1, 2]}).replace(optional, required))


def test_long_cells_are_cut_and_stay_different(read):
    notes = read(json.dumps([{"n": 1, "note": "x" * 5000 + end} for end in "aba"])).named("note")
    assert notes.codes.tolist() == [0, 1, 0]
    assert max(map(len, notes.distinct)) <= 1000


def test_comments_above_the_header_are_titles(read):
    table = read(f"# Rates per head\nEngland\n## weekly\ndate,n\n# not a title\n{ROWS}")
    assert (table.title, len(table)) == ("Rates per head England weekly", 5)


@pytest.mark.parametrize(
    "row", ["2020-02-30,3", "2021-W53,NA", '"Apr 31, 2020",3', "31 Avr 2020,3", "1/4,3", "#REF!,3", "#VALUE!"]
)
@pytest.mark.parametrize("where", [0, 2, 5])
def test_a_bad_date_stays_in_the_table(read, row, where):
    lines = ROWS.splitlines()
    lines.insert(where, row)
    table = read("\n".join(["date,n", *lines]))
    assert (list(cells(table)), len(table)) == (["date", "n"], 6)


@pytest.mark.parametrize(
    ("text", "count"),
    [
        ("week,n\n2025/01,NA\n2025/02,3\n2025/03,4\n", 3),
        ("ward,beds\nA,NA\nB,3\nC,4\n", 3),
        (f"2020-03-31,<5\n{ROWS}", 6),
        (f"2020-02-30,5\n{ROWS}", 6),
        ("area,date,n,note\nA,2020-04-01,3,x\nA,2020-04-02,3,x\nA,soon,3\n", 3),
        (f"area,{','.join(DAYS)}\nA,1,2,3,4,5\nB,<5,<5,<5,<5,<5\nC,1,2,3,4,5\n", 15),
        (f"opened,closed,area,{','.join(DAYS)}\n2001-01-01,2030-01-01,A,1,2,3,4,5\n,,B,1,2,3,4,5\n", 10),
    ],
    ids=range(7),
)
def test_odd_rows_of_data_are_not_lost(read, text, count):
    assert len(read(text)) == count


@pytest.mark.parametrize(
    "note",
    ["Total 2020-21,15", "Last 7 days,15", "Updated 5 May 2021", ",15", "Mean,3", "Q2 2020,15", "v1.2"],
)
def test_footers_are_still_left_out(read, note):
    assert cells(read(f"date,n\n{ROWS}{note}\n"))["date"] == DAYS


@pytest.mark.parametrize("days", ["2021-W51,2021-W52,2021-W53", "2020-02-28,2020-02-30,2020-03-01"])
def test_a_bad_date_among_headings_is_not_a_label(read, days):
    table = read(f"area,{days},Total\nA,1,2,3,6\n")
    assert cells(table) == {"area": ["A"] * 3, "date": days.split(","), "value": ["1", "2", "3"]}


def test_cells_that_slipped_in_a_wide_table_are_refused(read):
    with pytest.raises(InputError, match="row 3: 4 cells"):
        read(f"area,{DAYS[0]},{DAYS[1]}\nA,1,2\nB,1,200,3\n")


def test_an_open_quotation_mark_does_not_swallow_the_last_row(read):
    with pytest.raises(InputError, match="row 2: a quotation mark is not closed"):
        read('date,n,note\n2020-04-01,3,"late\n2020-04-02,4,fine')
