import json
import shutil
from pathlib import Path

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from small import cli, small

import hospsim
from hospsim import InputError
from hospsim.results.pricing import priced
from hospsim.scenario.keys.prices import Prices

pytestmark = pytest.mark.filterwarnings("ignore::hospsim.InputWarning")
QUICK = {"days": 40, "region": "London", "start_date": "2020-12-15", "history_days": 0}
QUICK |= {"screening.interval_days": 0}
WEEKLY = "screen-7d@2020-12-15.."


@pytest.fixture(scope="module")
def compared():
    return hospsim.compare(small(**QUICK), WEEKLY, replicates=6, progress=False)


def test_everything_used_is_priced_once():
    used = {"patient_tests": 10, "staff_tests": 20, "rapid_tests": 4, "strip_tests": 6, "surgical_masks": 100}
    used |= {"ffp3_masks": 7, "gowned_visits": 50, "air_cleaner_years": 0.5, "new_room_years": 3}
    used |= {"antiviral_courses": 2, "terminal_cleans": 3, "flu_staff_doses": 100, "rsv_staff_doses": 1}
    used |= {"mpox_staff_doses": 9, "extra_bed_days": 11, "closed_bed_days": 2, "staff_days_lost": 10}
    (row,) = priced(pa.Table.from_pylist([used]), Prices()).to_pylist()
    controls = 600 + 180 + 30 + 10 + 14 + 10 + 300 + 21_140.1 + 30 + 450 + 1994 + 150
    assert row["policy_cost"] == pytest.approx(controls)
    assert row["total_cost"] == pytest.approx(controls + 13 * 400 + 10 * 120)


def test_one_vaccines_price_leaves_the_others():
    doses = small(**{"prices.vaccine_dose.mpox": 80}).settings.prices.vaccine_dose
    assert doses == Prices().vaccine_dose | {"mpox": 80}


def test_a_comparison_gives_costs_and_the_cost_of_each_infection_averted(compared):
    rows, means = (
        compared.findings.set_index("outcome"),
        compared.summary.groupby("scenario")["total_cost"].mean(),
    )
    assert {"bed_days", "extra_bed_days", "closed_bed_days", "deaths", "hospital_onset"} < set(rows.index)
    extra = means[WEEKLY] - means["baseline"]
    assert extra > 0
    assert rows["per_averted"]["total_cost"] == pytest.approx(extra / rows["averted"]["hospital_infections"])
    assert "Cost of controls, GBP" in str(compared)
    assert "Prices are fixed" in str(compared)


def test_repricing_equals_a_new_run_and_leaves_the_folder_alone(compared, here):
    stored = {path: path.read_bytes() for path in compared.path.iterdir()}
    changes = {"prices.laboratory_test": 12, "prices.staff_shift": 333, "prices.currency": "EUR"}
    again = hospsim.compare(small(**QUICK, **changes), WEEKLY, replicates=6, progress=False)
    pd.testing.assert_frame_equal(hospsim.open_results(compared.path, changes).findings, again.findings)
    (here / "ours.toml").write_text('[prices]\ncurrency = "EUR"\nlaboratory_test = 12\nstaff_shift = 1\n')
    options = ["--prices", "ours.toml", "--set", "prices.staff_shift=333", "--out", "ours.html", "--json"]
    document = json.loads(cli("report", compared.path, *options).stdout)
    assert document["findings"][-1]["averted"] == pytest.approx(again.findings["averted"].iloc[-1])
    assert "EUR for each infection averted" in (here / "ours.html").read_text(encoding="utf-8")
    assert stored == {path: path.read_bytes() for path in compared.path.iterdir()}


def test_another_currency_names_the_prices_in_use_that_are_still_pounds(compared):
    prices = {"currency": "EUR", "staff_shift": 200}
    (text,) = (each for each in hospsim.open_results(compared.path, prices).cautions if "pounds" in each)
    assert "prices.laboratory_test" in text
    assert not any(name in text for name in ("staff_shift", "new_room"))


def test_doses_with_no_price_are_warned_of(compared, tmp_path):
    folder = shutil.copytree(compared.path, tmp_path / "copy")
    summary = pq.read_table(folder / "summary.parquet")
    pq.write_table(
        summary.append_column("mpox_staff_doses", [[5] * len(summary)]), folder / "summary.parquet"
    )
    assert "Set prices.vaccine_dose.mpox" in " ".join(hospsim.open_results(folder).cautions)
    results = hospsim.open_results(folder, {"vaccine_dose.mpox": 80})
    assert "mpox" not in " ".join(results.cautions)
    assert list(results.summary["policy_cost"]) == pytest.approx(list(compared.summary["policy_cost"] + 400))


def test_a_sweep_varies_a_price_and_keeps_it_when_another_is_changed():
    vary = {"prices.staff_shift": [0, 100]}
    results = hospsim.sweep(small(**QUICK), vary, outcomes="total_cost", replicates=2, progress=False)
    days = results.summary["staff_days_lost"].mean()
    assert results.findings["total_cost"].diff()[1] == pytest.approx(60 * days)
    halved = hospsim.open_results(results.path, {"shifts_per_day_off": 0.3})
    assert halved.findings["total_cost"].diff()[1] == pytest.approx(30 * days)
    with pytest.raises(InputError, match="This sweep varies"):
        hospsim.open_results(results.path, {"staff_shift": 1})


@pytest.mark.parametrize(
    ("option", "message"),
    [
        ("--set=prices.bedday=1", "Did you mean 'prices.bed_day'"),
        ("--set=prices.bed_day=-1", "at least 0"),
        ("--set=prices.bed_day=nan", "prices.bed_day"),
        ("--set=days=3", "without a new run"),
        ("--prices=absent.toml", "No such file"),
    ],
)
def test_bad_prices_are_refused(compared, option, message):
    assert message in cli("report", compared.path, option, code=2).stderr


def test_a_policy_cannot_have_prices_of_its_own():
    with pytest.raises(InputError, match="sets prices"):
        hospsim.compare(small(), "screen-7d+prices.laboratory_test=1")
    with pytest.raises(InputError, match="prices of its own"):
        hospsim.sweep(small(), {"policy.prices.bed_day": [1, 2]}, policies="screen-7d")


def test_an_older_folder_shows_no_money():
    stored = Path(__file__).parents[1] / "format2/compare"
    assert "GBP" not in str(hospsim.open_results(stored))
    with pytest.raises(InputError, match="nothing to price"):
        hospsim.open_results(stored, {"bed_day": 1})
