"""Results in a notebook, and the life of their temporary folder."""

import gc
import inspect
import pickle
import tempfile

import pandas as pd
import pytest
from small import small

import hospsim

NAME = "<b>Rooms</b> & more"


@pytest.fixture(autouse=True)
def temporary(tmp_path, monkeypatch):
    (folder := tmp_path / "temporary").mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(folder))
    return folder


def run():
    return hospsim.run(small(days=20), replicates=2, progress=False)


@pytest.fixture(scope="module")
def compared(tmp_path_factory):
    policy = {NAME: {"beds.single_room_share": 1.0}}
    return hospsim.compare(small(), policy, replicates=4, out=tmp_path_factory.mktemp("ours"), progress=False)


@pytest.mark.parametrize(
    "paths_of",
    [
        lambda results: [results.report()],
        lambda results: results.export("csv"),
        lambda results: [results.path / "summary.parquet"],
        lambda results: [pickle.loads(pickle.dumps(results)).path / "summary.parquet"],
    ],
    ids=["report", "export", "path", "pickle"],
)
def test_a_path_outlives_the_results_that_gave_it(paths_of):
    paths = paths_of(run())
    gc.collect()
    assert paths
    assert all(path.stat().st_size for path in paths)


def test_a_folder_that_nobody_was_told_of_is_removed(temporary):
    results = run()
    shown = [str(results), repr(results), results._repr_html_(), results.cautions, results.daily]
    assert str(temporary) not in str(shown)
    assert len(list(temporary.iterdir())) == 1
    del results
    gc.collect()
    assert list(temporary.iterdir()) == []


def test_a_plot_is_a_figure_that_displays(compared):
    figure = compared.plot()
    assert any("Rooms" in label.get_text() for axes in figure.axes for label in axes.get_yticklabels())
    assert figure._repr_png_().startswith(b"\x89PNG")
    with pytest.raises(hospsim.InputError, match="Did you mean 'course'"):
        compared.plot("coarse")


def test_the_summary_displays_as_tables_with_names_as_text(compared):
    page = compared._repr_html_()
    assert "<table>" in page
    assert "&lt;b&gt;Rooms&lt;/b&gt; &amp; more" in page
    assert "<b>" not in page


def test_a_table_gives_the_columns_asked_for(compared):
    assert list(compared.table("daily", compared.daily.columns[[3, 1]])) == list(
        compared.daily.columns[[3, 1]]
    )
    with pytest.raises(hospsim.InputError, match="Did you mean 'covid_beds'"):
        compared.table("daily", ["covid_bed"])


def test_prices_may_be_a_series(compared):
    dearer = hospsim.open_results(compared.path, pd.Series({"staff_shift": 900}))
    assert dearer.summary.equals(hospsim.open_results(compared.path, {"staff_shift": 900}).summary)
    assert dearer.summary["total_cost"].sum() > compared.summary["total_cost"].sum()


def test_every_public_member_is_described():
    for kind in (hospsim.Results, hospsim.Scenario):
        members = {name: getattr(kind, name) for name in dir(kind) if name[0] != "_"}
        defined = {name: each for name, each in members.items() if callable(each) or hasattr(each, "__get__")}
        assert defined
        assert [name for name, each in defined.items() if not inspect.getdoc(each)] == []
