"""The manual's commands run, and its generated page is current."""

import re
import shlex
from pathlib import Path

import pytest
from small import cli

from hospsim.scenario.reference import parameters_page

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page):
    return re.findall(r"^```(\w*) ?(\S*)\n(.*?)^```", page.read_text(encoding="utf-8"), re.M | re.S)


def briefly(command):
    """The default number of replicates takes long, and shows no more of whether a command works."""
    words = shlex.split(command, comments=True)
    if words[0] == "optimise" and "-n" not in words:
        return [*words, "-n", 16]
    by_default = (
        words[0] in ("run", "compare", "forecast") and "-n" not in words and "manifest" not in command
    )
    return [*words, "-n", 35] if by_default else words


@pytest.mark.parametrize(
    "page",
    [
        "README.md",
        "docs/tutorial.md",
        "docs/experiments.md",
        "docs/pathogens.md",
        "docs/costs.md",
        "docs/forecast.md",
    ],
)
def test_the_commands_and_examples_of_a_page_run(here, page, capsys):
    printed = []
    for language, name, text in blocks(ROOT / page):
        if name:
            (here / name).write_text(text)
        elif language == "python":
            exec(text, {})
            printed.append(capsys.readouterr().out)
        elif language == "console":
            commands = re.findall(r"^\$ hospsim (.*)", text, re.M)
            printed += [cli(*briefly(command)).stdout for command in commands]
    assert printed
    assert all(printed)


def test_the_readmes_first_command_ends_with_the_table(here):
    arguments = re.search(
        r"^python3 -m venv .*\.venv/bin/hospsim (.*)", (ROOT / "README.md").read_text(), re.M
    )
    printed = cli(*briefly(arguments[1])).stdout
    assert "35 replicates, 7 regions" in printed
    assert "Peak COVID beds" in printed


def test_the_page_of_parameters_is_current():
    assert (ROOT / "docs/parameters.md").read_text(encoding="utf-8") == parameters_page()


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    links = re.findall(r"\]\((?!http|#)([^)#]+)", page.read_text(encoding="utf-8"))
    assert [link for link in links if not (page.parent / link).exists()] == []
