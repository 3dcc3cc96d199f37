import json
import re

import pandas as pd
import pytest
from small import SMALL, assert_same_tables, cli, flags, of, small

import hospsim
from hospsim import InputError
from hospsim.experiments.optimise.heats import Heat
from hospsim.experiments.optimise.packages import possible_packages
from hospsim.experiments.optimise.request import new_request

pytestmark = pytest.mark.filterwarnings("ignore::hospsim.InputWarning")
# Tests are the only control with a price, so masks are free.
KEYS = SMALL["england"] | {"days": 40, "prices.surgical_mask": 0, "prices.gowned_visit": 0}
KEYS |= {"region": "London", "start_date": "2020-12-15", "history_days": 0, "screening.interval_days": 0}
IDLE = "lateral_flow.sensitivity=0.5"
WEEKLY = "screen-7d@2020-12-15.."
POLICIES = ["masks-universal", WEEKLY, IDLE]
WITH = [part for policy in POLICIES for part in ("--with", policy)]


def search(**options):
    return hospsim.optimise(small(**KEYS), POLICIES, **{"replicates": 12, "progress": False} | options)


def words(results):
    return " ".join(str(results).split())


@pytest.fixture(scope="module")
def found():
    return search(budget=1e6, workers=2)


def test_the_best_package_leaves_out_what_does_nothing_and_is_confirmed_on_another_seed(found):
    best = found.best
    assert best["policies"] == ["masks-universal", WEEKLY]
    again = hospsim.compare(small(**KEYS), best["package"], replicates=12, seed=2, progress=False)
    pd.testing.assert_frame_equal(again.findings, found.confirmation)
    averted = again.findings.set_index("outcome")["averted"]
    assert (best["averted"], best["extra_cost"]) == (averted["hospital_infections"], -averted["policy_cost"])
    assert best["averted"] != best["search_averted"]
    assert "near tie with A+B+C" in words(found)


def test_the_search_runs_what_compare_would(found):
    compared = hospsim.compare(small(**KEYS), found.best["package"], replicates=12, progress=False)
    for name in ("baseline", found.best["package"]):
        pd.testing.assert_frame_equal(of(found.table("search"), name), of(compared.summary, name))


def test_the_command_keeps_to_the_budget_and_its_folder_reports_and_repeats(here):
    printed = cli(
        "optimise", *flags(KEYS), *WITH, "--budget", 2e4, "-n", 8, "--out", "a", "--json", "--no-report"
    )
    document = json.loads(printed.stdout)
    assert document["best"]["policies"] == ["masks-universal"]
    assert document["best"]["extra_cost"] <= 2e4 < document["frontier"][-1]["extra_cost"]
    assert (document["seed"], document["confirmation_seed"]) == (1, 2)
    cli("report", "a")
    page = (here / "a/report.html").read_text(encoding="utf-8")
    assert 'id="frontier"' in page
    assert "the best package is A: “Masks at all times”" in page
    cli("run", "a/manifest.json", "--out", "b", "--no-report")
    assert_same_tables(here / "a", here / "b")


def test_a_stopped_search_goes_on_to_the_same_tables_with_other_workers(found, tmp_path, monkeypatch):
    simulate, rounds = Heat.simulate, set()

    def watched(heat, runs):
        if heat.replicates.start and runs.stop > 4 and not rounds & {"resumed"}:
            raise KeyboardInterrupt
        rounds.add((len(heat.packages), heat.replicates.start))
        return simulate(heat, runs)

    monkeypatch.setattr(Heat, "simulate", watched)
    with pytest.raises(KeyboardInterrupt, match="goes on from there"):
        search(budget=1e6, out=tmp_path, workers=1)
    with pytest.raises(InputError, match="unfinished"):
        hospsim.open_results(tmp_path).report()
    with pytest.raises(InputError, match="differs in budget"):
        search(out=tmp_path)
    rounds = {"resumed"}
    search(budget=1e6, out=tmp_path, workers=1)
    assert (8, 0) not in rounds
    assert_same_tables(found.path, tmp_path)


def test_dask_gives_the_same_tables(found):
    distributed = pytest.importorskip("distributed")
    options = {"processes": False, "n_workers": 1, "dashboard_address": None, "set_as_default": False}
    with distributed.Client(**options) as client:
        results = search(budget=1e6, scheduler=client)
    assert_same_tables(found.path, results.path)


def test_other_prices_make_the_choice_again_and_say_that_it_is_not_confirmed(found):
    dear = hospsim.open_results(found.path, {"laboratory_test": 3000})
    assert (dear.best["policies"], dear.best["confirmed"]) == (["masks-universal"], False)
    assert "luck may flatter it" in words(dear)
    same = hospsim.open_results(found.path, {"laboratory_test": 60})
    assert same.best["confirmed"]
    assert same.best["extra_cost"] == pytest.approx(2 * found.best["extra_cost"], rel=0.02)


def test_a_confirmed_cost_over_the_budget_is_owned_up_to(found):
    results = hospsim.open_results(found.path)
    results.manifest["budget"] = found.best["search_extra_cost"]
    results.summary.loc[results.summary["scenario"] != "baseline", "policy_cost"] += 1e4
    assert not results.best["within_budget"]
    assert "passes the budget" in words(results)


def test_nothing_is_recommended_where_nothing_helps():
    results = hospsim.optimise(
        small(**KEYS), [WEEKLY, IDLE], minimise="total_cost", replicates=4, progress=False
    )
    assert [results.best[name] for name in ("policies", "extra_cost", "averted")] == [[], 0, 0]
    assert "add nothing" in words(results)
    assert not re.search(r"\bnan\b", words(results))


def test_packages_that_clash_or_are_refused_are_skipped_and_shared_policies_count_once():
    def possible(*policies):
        return possible_packages(new_request(small(), policies, None, "deaths", 4, 1))

    assert possible("masks-universal", "masks-patients") == (
        [(), (0,), (1,)],
        {"'masks-universal' and 'masks-patients' set masks.adherence_with_staff differently": 1},
    )
    assert len(possible("masks-universal@..2020-03-31", "masks-patients@2020-04-01..")[0]) == 4
    assert possible("screen-7d", "ppe-all-wards", "screen-7d+ppe-all-wards") == ([(), (0,), (1,), (2,)], {})
    packages, skipped = possible(*(f"masks-universal@new_cases>{level}" for level in range(1, 6)))
    assert (len(packages), skipped) == (31, {"a scenario may have at most 4 policies with triggers": 1})


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ([], "Name the policies"),
        ([*WITH, "--with", IDLE], "given twice"),
        (["--with", "screen-7d+ppe-all-wards", "--with", "ppe-all-wards+screen-7d"], "the same policy"),
        ([f"--with=pcr.sensitivity=0.{n}" for n in range(11)], "the limit is 10"),
        *(([*WITH, "--budget", budget], "zero or more") for budget in ("-1", "nan", "inf")),
        (
            ["--with", WEEKLY, "--with", "screen-3d@2020-12-15..", "--budget", 5],
            r"cheapest is screen-7d.* \d+,\d+ GBP",
        ),
        ([*WITH, "--minimise", "total_costs"], "Did you mean 'total_cost'"),
        ([*WITH, "--minimise", "region"], "Unknown column"),
        ([*WITH, "-n", 1], "at least 4"),
    ],
)
def test_bad_input_is_refused_before_a_folder_is_made(here, arguments, message):
    assert re.search(message, cli("optimise", *flags(KEYS), *arguments, code=2).stderr)
    assert not list(here.iterdir())


def test_a_community_model_is_refused():
    with pytest.raises(InputError, match="community model"):
        hospsim.optimise("bristol", "no-vaccine")
