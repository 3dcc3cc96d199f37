import re
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from rich.cells import cell_len
from small import cli, small

import hospsim
from hospsim.report.text_table import paragraph, text_table

LONG = "masks-universal@2020-03-20..2020-04-10+" + "+".join(
    ["staff-cohorting", "ppe-all-wards", "sick-leave"]
)
STORED = sorted(path.parent for path in Path(__file__).parents[1].glob("format*/*/manifest.json"))


def widest(text):
    return max(map(cell_len, text.splitlines()))


@settings(max_examples=25, derandomize=True, deadline=None)
@given(st.lists(st.text("ab 病.", max_size=130), min_size=2, max_size=12), st.integers(1, 4))
def test_any_table_fits_and_keeps_each_figure_whole(header, left):
    figures = [
        [f"-{row},{place:03},000 to {row},999,{place:03}" for place in range(len(header))] for row in (1, 2)
    ]
    text = text_table(header, [[*header[::-1][:left], *row[left:]] for row in figures], left)
    assert widest(text) <= 80
    assert all(text.count(figure) == 1 for row in figures for figure in row[left:])


def test_a_table_that_goes_on_repeats_what_tells_its_rows_apart():
    header = ["point", "key", "policy", *(f"outcome_number_{n}" for n in range(5))]
    rows = [["0", "0.5", policy, *[str(n)] * 5] for n, policy in enumerate(["baseline", "masks"])]
    first, second = text_table(header, rows, left=3).split("\n\n")
    assert first.splitlines()[-1].split() == ["0", "masks", "0.5", "1", "1"]
    assert second.splitlines()[-1].split() == ["0", "masks", "1", "1", "1"]


def test_a_paragraph_breaks_a_name_that_is_longer_than_a_line():
    text = paragraph(f"{'病' * 50} and {LONG} too")
    assert widest(text) <= 80
    assert "".join(text.split()) == f"{'病' * 50}and{LONG}too"


def test_results_with_long_names_fit_and_lose_no_figure():
    results = hospsim.compare(small(days=45), [LONG], replicates=3)
    text, row = str(results), results.findings.set_index("outcome").loc["total_cost"]
    assert widest(text) <= 80
    assert LONG in "".join(text.split())
    assert all(f"{abs(row[name]):,.0f}" in text for name in ("baseline", "policy", "averted", "low", "high"))
    vary = {"mixing.staff_to_staff_per_contact": [0.001], "policy.masks.adherence_with_patients": [0.5, 1]}
    text = str(hospsim.sweep(small(days=45), vary, policies=LONG, replicates=2))
    assert widest(text) <= 80
    assert len(re.findall(r"\d \+/- \d", text)) >= 8


@pytest.mark.parametrize("folder", STORED, ids=lambda path: "/".join(path.parts[-2:]))
def test_stored_results_fit(folder):
    assert widest(str(hospsim.open_results(folder))) <= 80


def test_list_and_inspect_fit(here):
    assert widest(cli("list").stdout) <= 80
    path = here / f"{'admissions of a trust with a long name ' * 3}.csv"
    path.write_text("day,admissions\n" + "".join(f"{day},{day % 9}\n" for day in range(144)))
    assert widest(cli("inspect", path).stdout) <= 80
