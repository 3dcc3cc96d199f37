import re
from types import SimpleNamespace

import pytest
from small import small

import hospsim
from hospsim.report.front import effects, front_page
from hospsim.report.front.cautions import divided
from hospsim.report.front.fitting import type_size
from hospsim.report.glossary import KEYS, SIGNALS
from hospsim.report.names import PlainNames
from hospsim.report.wording import rough
from hospsim.results.findings import by_policy
from hospsim.scenario.keys import trigger
from hospsim.scenario.keys.checking import schema_keys
from hospsim.scenario.keys.hospital import HospitalSettings
from hospsim.scenario.sources.documents import shipped_names
from hospsim.scenario.sources.policies import read_policy

MASKS = "masks-universal"


def front_of(results):
    return front_page(results, results.findings, PlainNames(results))


def sentences(front):
    return re.split(r"(?<=\.) (?=[A-Z“])", " ".join(front.answer))


@pytest.fixture(scope="module")
def comparison():
    policies = ["no-masks", "masks.adherence_with_staff=0.01", MASKS, f"{MASKS}@2020-04-20..", "ffp3"]
    return hospsim.compare(small(), policies, replicates=12)


def test_every_shipped_policy_has_a_title_of_its_own():
    titles = {read_policy(name).title for name in shipped_names("policies")}
    assert len(titles - {""}) == len(shipped_names("policies"))


def test_the_glossary_has_real_keys_and_every_one_that_can_drive_an_answer():
    assert set(KEYS) <= set(schema_keys(HospitalSettings))
    assert set(SIGNALS) == set(trigger.SIGNALS)
    drawn = [
        key.partition(".")[2] if key.count(".") > 1 else key for key in hospsim.load("winter").ensemble.keys
    ]
    assert [key for key in drawn if not any(f".{known}." in f".{key}." for known in KEYS)] == []


def test_a_comparison_leads_with_its_best_policy_and_its_own_figures(comparison):
    front, rows = front_of(comparison), by_policy(comparison.findings)[MASKS]
    assert len(sentences(front)) == 2
    assert front.answer[0].startswith("“Masks at all times” does most against patient infections")
    assert f"about {rough(rows['patient_infections'].averted)} patient infections" in front.answer[0]
    assert f"controls cost about {rough(-rows['policy_cost'].averted)} GBP more" in front.answer[1]
    (table,), (whole,) = front.ledgers, front.further
    first = dict(zip(table.header, (cell.text.rstrip("†") for cell in table.rows[0]), strict=True))
    assert first["Extra cost, GBP"] == rough(-rows["policy_cost"].averted)
    assert first["Net saving, GBP"] == rough(rows["total_cost"].averted)
    assert first["Bed-days freed"] == rough(rows["bed_days"].averted)
    assert (len(table.rows), len(whole.rows)) == (4, 5)
    assert whole.rows[0][0].small.startswith("Staff wear masks with patients and colleagues")
    assert "single set of parameters" in front.sure[-1]


def test_policies_and_keys_are_put_into_words(comparison):
    names = PlainNames(comparison)
    assert names.policy(f"{MASKS}@2020-04-20..") == "Masks at all times, from 20 April 2020"
    assert names.policy("masks.adherence_with_staff=0.01") == (
        "The share of time that staff wear masks with colleagues: 0.01"
    )
    assert names.key("covid.disease.latent_days.mean").endswith("infectious, on average (COVID)")
    assert names.key("staff.swap_prob_per_day") == "staff swap probability per day"


def test_a_users_own_name_stays_and_two_alike_are_told_apart(here):
    for name, share in (("a", 0.5), ("b", 1)):
        (here / f"{name}.toml").write_text(f"title = 'Masks'\nmasks.adherence_with_staff = {share}\n")
    results = hospsim.compare(
        small(days=2), ["a.toml", "b.toml", {"Our plan": [MASKS, "ffp3"]}], replicates=1
    )
    assert list(PlainNames(results).titles.values())[1:] == ["Masks (a.toml)", "Masks (b.toml)", "Our plan"]


@pytest.mark.parametrize(
    ("averted", "helps", "clear", "words"),
    [
        (40, 0.99, True, "prevents about 40 patient infections (10%) and about 40 staff"),
        (40, 0.9, True, "probably prevents about 40"),
        (40, 0.6, True, "may prevent about 40"),
        (-40, 0.01, True, "adds about 40"),
        (-40, 0.2, True, "probably adds about 40"),
        (40, 0.99, False, "makes no clear difference to patient infections or staff infections"),
    ],
)
def test_the_verb_is_as_sure_as_the_result(comparison, averted, helps, clear, words):
    row = SimpleNamespace(averted=averted, percent=averted / 4, chance_helps=helps, clear=clear)
    assert effects.on_people(comparison, dict.fromkeys(effects.outcomes(comparison), row)).startswith(words)


def test_policies_that_cannot_be_told_apart_are_not_ranked_as_if_they_could():
    results = hospsim.compare(small(), {"One": MASKS, "Other": MASKS}, replicates=12)
    assert "“One” does most against patient infections, though “Other” may do" in front_of(results).answer[0]


def test_the_first_page_has_the_warnings_in_words_and_shrinks_to_hold_them(comparison):
    first, _ = divided(comparison, PlainNames(comparison))
    assert any(text.startswith("“No masks” changes nothing") for text in first)
    repriced = hospsim.open_results(comparison.path, {"bed_day": 1})
    assert "Repriced with" in divided(repriced, PlainNames(repriced))[0][-1]
    front = front_of(comparison)
    assert any("bed-days" in text for text in front.doubts)
    assert type_size(front, ["word " * 40] * 8, "", 2) < type_size(front, [], "", 2) == 10


def test_a_search_names_its_package_or_says_that_there_is_none():
    results = hospsim.optimise(small(), [MASKS], budget=1e5, replicates=12)
    cheap, dear = (
        front_of(hospsim.open_results(results.path, {"surgical_mask": price})) for price in (0, 900)
    )
    assert "the best package is “Masks at all times”" in cheap.answer[0]
    assert "there is no package" in dear.answer[0]
    assert "not recommended" in dear.sure[0]
    assert len(sentences(cheap)) == len(sentences(dear)) == 2


def test_a_forecast_gives_bed_days_their_value_and_all_its_tables(here):
    rows = "".join(f"2025-11-{day:02},{20 + day}\n" for day in range(1, 29))
    (here / "beds.csv").write_text(f"date,covid_beds\n{rows}")
    scenario = small(**{"prices.bed_day": 500})
    results = hospsim.forecast(scenario, "beds.csv", beds=140, weeks=2, policies=[MASKS], replicates=2)
    front, days = front_of(results), 7 * results.findings.query("target == 'covid_beds'")["median"].sum()
    assert len(sentences(front)) == 2
    assert f"about {rough(days)} bed-days, worth {rough(500 * days)} GBP" in front.answer[1]
    assert front.ledgers[1].rows[0][0].text == "Masks at all times"
    assert {path.stem for path in results.export("csv")} == {
        "findings",
        "forecast",
        "weeks",
        "observed",
        "effects",
    }
