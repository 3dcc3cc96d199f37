from datetime import datetime

import openpyxl
import pandas as pd
import pytest
from small import cli, small

import hospsim
from hospsim.report import workbook


@pytest.fixture(scope="module")
def comparison():
    return hospsim.compare(small(days=20), ["masks-universal"], replicates=3)


def about(path):
    return list(openpyxl.load_workbook(path)["about"].values)


def test_the_workbook_holds_the_findings_the_runs_and_the_mean_day(comparison, tmp_path):
    (path,) = comparison.export("xlsx", tmp_path)
    sheets = pd.read_excel(path, sheet_name=None)
    assert list(sheets) == ["about", "findings", "summary", "daily"]
    for name in ("findings", "summary"):
        pd.testing.assert_frame_equal(sheets[name], getattr(comparison, name), check_dtype=False)
    means = comparison.daily.groupby(["scenario", "date"], sort=False)["occupied_beds"].mean()
    assert sheets["daily"]["occupied_beds"].tolist() == pytest.approx(means.tolist())
    assert isinstance(sheets["daily"]["date"][0], datetime)
    assert "daily.csv" in dict(about(path))["Left out"]


def test_the_command_writes_the_workbook_and_every_day_as_csv(comparison):
    printed = cli("report", comparison.path, "--export", "xlsx", "--export", "csv").stdout
    assert str(comparison.path / "xlsx/results.xlsx") in printed.splitlines()
    daily = pd.read_csv(comparison.path / "csv/daily.csv", parse_dates=["date"])
    pd.testing.assert_frame_equal(daily, comparison.daily, check_dtype=False)


def test_text_in_a_workbook_is_never_a_formula_or_an_error(tmp_path):
    words = ["=1+1", "+cmd|x", "@SUM(A1)", "#N/A", "007", "病棟"]
    table = pd.DataFrame({"=name": [*words, "a\x1bb"], "value": [*range(5), float("nan"), float("inf")]})
    workbook.write_workbook(tmp_path / "w.xlsx", [("=A1", "=A2")], [workbook.Sheet("t", "", [table])])
    book = openpyxl.load_workbook(tmp_path / "w.xlsx")
    assert [cell.value for cell in book["t"]["A"]] == ["=name", *words, "a\\x1bb"]
    assert [cell.value for cell in book["t"]["B"]][-3:] == [4, None, "inf"]
    assert {cell.data_type for cell in (*book["t"]["A"], *book["about"][1])} == {"s"}


@pytest.mark.parametrize(("limit", "value"), [("MOST_ROWS", 5), ("MOST_CELLS", 10)])
def test_a_sheet_that_is_cut_short_says_so(tmp_path, monkeypatch, limit, value):
    monkeypatch.setattr(workbook, limit, value)
    pieces = [pd.DataFrame({"a": range(first, first + 3), "b": 0}) for first in (0, 3, 6)]
    workbook.write_workbook(tmp_path / "w.xlsx", [], [workbook.Sheet("long", "Rows.", pieces)])
    assert pd.read_excel(tmp_path / "w.xlsx", "long")["a"].tolist() == [0, 1, 2, 3, 4]
    assert "first 5 of its 9 rows" in about(tmp_path / "w.xlsx")[0][1]
