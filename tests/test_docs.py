"""The manual's examples run, what it names exists, and its generated page is current."""

import json
import re
import runpy
import shlex
import tomllib
from pathlib import Path

import pytest
from small import cli

import hospsim
from hospsim.cli import main
from hospsim.inference.hospital.criteria import _from_file as read_criteria
from hospsim.scenario.reference import parameters_page
from hospsim.scenario.sources.documents import shipped_text

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def text_of(page):
    return (ROOT / page).read_text(encoding="utf-8")


def blocks(page):
    return re.findall(r"^```(\w*) ?(\S*)\n(.*?)^```", text_of(page), re.M | re.S)


def unnamed_toml(page):
    return [text for language, name, text in blocks(page) if language == "toml" and not name]


def briefly(command):
    """The default number of replicates takes long, and shows no more of whether a command works."""
    words = shlex.split(command, comments=True)
    if words[0] == "optimise" and "-n" not in words:
        return [*words, "-n", 16]
    by_default = (
        words[0] in ("run", "compare", "forecast") and "-n" not in words and "manifest" not in command
    )
    return [*words, "-n", 35] if by_default else words


def report_flags(page, command):
    """A report takes longer than a short run, so only the pages that send the reader to one write it."""
    simulates = command.split()[0] in ("run", "compare", "optimise", "sweep")
    return ["--no-report"] if simulates and page not in ("README.md", "docs/tutorial.md") else []


@pytest.mark.parametrize(
    "page",
    [
        "README.md",
        "docs/tutorial.md",
        "docs/python.md",
        "docs/scenarios.md",
        "docs/files.md",
        "docs/experiments.md",
        "docs/pathogens.md",
        "docs/costs.md",
        "docs/forecast.md",
    ],
)
def test_the_commands_and_examples_of_a_page_run(here, page, capsys):
    printed = []
    for language, name, text in blocks(page):
        if name:
            (here / name).write_text(text)
        elif language == "python":
            exec(text, {})
            printed.append(capsys.readouterr().out)
        elif language == "console":
            commands = re.findall(r"^\$ hospsim (.*)", text, re.M)
            printed += [cli(*briefly(command), *report_flags(page, command)).stdout for command in commands]
    assert printed
    assert all(printed)


def test_the_readmes_first_command_ends_with_the_table(here):
    arguments = re.search(
        r"^python3 -m venv .*\.venv/bin/hospsim (.*)", (ROOT / "README.md").read_text(), re.M
    )
    printed = cli(*briefly(arguments[1])).stdout
    assert "35 replicates, 7 regions" in printed
    assert "Peak COVID beds" in printed


def test_every_command_has_the_options_that_the_manual_gives_it():
    """This covers those that are too slow to run, or need a user's files."""
    text = "\n".join(map(text_of, PAGES)).replace("\\\n", " ")
    # A line of prose may begin with the name too, but has no options.
    shown = re.findall(r"(?:^\$ |`|^(?=.* --))hospsim ([a-z]+)([^`\n]*)", text, re.M)
    assert len(shown) > 50
    for name, rest in shown:
        options = {flag for each in main.commands[name].params for flag in (*each.opts, *each.secondary_opts)}
        assert set(re.findall(r"(?<=[ \[])--?[a-z][a-z-]*", rest)) <= options | {"--help"}, name + rest


def test_every_key_that_the_manual_names_exists():
    keys = set()
    for section, rows in re.findall(
        r"^### ([a-z_.]+)\n(.*?)(?=^#)", text_of("docs/parameters.md"), re.M | re.S
    ):
        keys |= {f"{section}.{name}" for name in re.findall(r"^\| `(\w+)`", rows, re.M)}
    keys |= {"stays.case_days", "patients.case_death", "admissions.lookalike_prob"}  # second names
    sections = "|".join({key.partition(".")[0] for key in keys})
    named = re.findall(
        rf"[` ]((?:{sections})\.(?!(?:csv|md|toml|parquet|py)\b)[a-z][a-z_0-9]*)",
        "\n".join(map(text_of, PAGES)),
    )
    assert len(named) > 100
    assert set(named) - keys - {key.rpartition(".")[0] for key in keys} == set()


def test_the_files_of_the_browsers_tutorial_can_be_read(here):
    for _, name, text in blocks("docs/app.md"):
        if name:
            (here / name).write_text(text)
    assert hospsim.load("flu", {"wards": "wards.csv"}).settings.bed_count == 28 + 28 + 24
    assert json.loads(cli("inspect", "ours.csv", "--pathogen", "flu", "--json").stdout)["total"] == 77


def test_the_manuals_ensemble_and_trigger_are_as_it_says(here):
    ensemble, trigger = unnamed_toml("docs/scenarios.md")
    (here / "own.toml").write_text(ensemble)
    assert hospsim.load("own.toml").ensemble.keys == ("pcr.sensitivity", "isolation.symptoms_days")
    shipped = tomllib.loads(shipped_text("policies", "masks-triggered"))
    assert tomllib.loads(trigger) == {name: shipped[name] for name in ("trigger", "masks")}


def test_the_manuals_criteria_can_be_read(here):
    found = []
    for text in unnamed_toml("docs/calibration.md"):
        (here / "criteria.toml").write_text(text)
        found.append(read_criteria(here / "criteria.toml").criteria)
    assert [(own[-1].low, own[-1].high) for own in found] == [(0.15, 0.3), (0.18, 0.26)]
    assert [each.name for each in found[1]].count("recorded cases of hospital onset") == 1


def test_the_api_reference_has_every_public_name():
    listed = re.findall(r"^::: hospsim\.(\w+)", text_of("docs/api.md"), re.M)
    assert sorted(listed) == sorted(set(hospsim.__all__) - {"__version__"})


def test_a_block_that_names_a_file_is_shown_under_that_name():
    hook = runpy.run_path(ROOT / "docs/hooks.py")["on_page_markdown"]
    assert (
        hook("```toml our-own.toml\n```\n```toml\n```") == '```toml title="our-own.toml"\n```\n```toml\n```'
    )


def test_the_page_of_parameters_is_current():
    assert text_of("docs/parameters.md") == parameters_page()


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    links = re.findall(r"\]\((?!http|#)([^)#]+)", text_of(page))
    assert [link for link in links if not (page.parent / link).exists()] == []
