"""Step 4: the whole form as one call of the API, and as the files and command that make the same call."""

import os
import shlex
import shutil
import subprocess
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import tomli_w

from ...experiments.plans import DEFAULT_SEED
from ...results.headlines import INFECTIONS
from ...scenario.sources.documents import FORMAT
from .fields import Form, Number
from .hospital import Hospital
from .policies import BUDGET, field_of, read_policies, read_prices
from .wave import FILE_BEDS, Wave, winter_keys
from .wording import LABELS

SCENARIO, RESULT = "scenario.toml", "result"
KINDS = {
    "compare": "What would each policy prevent?",
    "optimise": "Which package of them is best?",
    "forecast": "What will the coming weeks bring?",
}
AIMS = {
    INFECTIONS: "Fewest infections in patients and staff",
    "patient_infections": "Fewest infections in patients",
    "total_cost": "Lowest total cost",
}
MOST_CANDIDATES = 8
REPLICATES = Number("replicates", "Simulated winters", 8, 1000, whole=True, blank="200 to 400")
WEEKS = Number("weeks", "Weeks ahead", 1, 8, whole=True, example="4")
THRESHOLD = Number("threshold", LABELS["threshold"], 0, 1_000_000, blank="None")


@dataclass(frozen=True)
class Question:
    """`kind` names a function of the API and its command, and `options` are the arguments of both."""

    kind: str
    options: dict[str, Any]
    documents: dict[str, dict[str, Any]]
    uploads: tuple[Path, ...]

    @property
    def arguments(self) -> list[str]:
        words = ["hospsim", self.kind, SCENARIO]
        for name, given in self.options.items():
            flag = "--with" if name == "policies" else f"--{name.replace('_', '-')}"
            for value in given if isinstance(given, tuple) else [given]:
                words += [flag, str(value)]
        return words

    @property
    def command(self) -> str:
        return (subprocess.list2cmdline if os.name == "nt" else shlex.join)(self.arguments)

    def write(self, folder: Path) -> list[Path]:
        """All that the command reads."""
        for name, document in self.documents.items():
            (folder / name).write_text(tomli_w.dumps(document), encoding="utf-8")
        copies = [Path(shutil.copy(upload, folder)) for upload in self.uploads]
        return [*(folder / name for name in self.documents), *copies]

    def field_at_fault(self, message: str) -> str:
        """For the errors that only the API can find."""
        if message.startswith("A budget"):
            return BUDGET.id
        for policy in self.options["policies"]:
            if f"'{policy}'" in message:
                return field_of(policy)
        has_file = "admissions" in self.documents[SCENARIO] or self.kind == "forecast"
        if has_file and "--beds" in message:
            return FILE_BEDS.id
        about_file = any(word in message for word in ("'wave-", "admissions", "series"))
        return "wave_file" if has_file and about_file else "run"


def read_question(form: Form, hospital: Hospital | None, wave: Wave) -> Question | None:
    """`form` already has the errors of the first two steps."""
    kind, policies, prices = form.choice("kind", KINDS), read_policies(form), read_prices(form)
    own = _forecast(form, wave) if kind == "forecast" else _winter(form, wave, kind, len(policies))
    options = {"policies": tuple(policies), **own, "replicates": form.number(REPLICATES)}
    season = {} if kind == "forecast" else winter_keys(form, wave)
    if form.errors or hospital is None:
        return None
    scenario = {"format": FORMAT, "preset": wave.preset, **hospital.keys, **season}
    scenario |= {"prices": prices} if prices else {}
    return Question(
        kind,
        {name: value for name, value in options.items() if value is not None}
        | {"seed": DEFAULT_SEED, "out": RESULT},
        {SCENARIO: scenario} | {name: document for name, document in policies.items() if document},
        tuple(filter(None, (hospital.file, wave.file))),
    )


def _winter(form: Form, wave: Wave, kind: str, policies: int) -> dict[str, Any]:
    if wave.file and wave.contents == "beds":
        form.errors["contents"] = "Only a forecast can work from occupied beds. This needs new admissions."
    if not policies:
        form.errors["policies"] = "Tick at least one policy."
    if kind == "compare":
        return {}
    if policies > MOST_CANDIDATES:
        form.errors["policies"] = f"The best package is sought among at most {MOST_CANDIDATES} policies."
    return {"budget": form.number(BUDGET), "minimise": form.choice("aim", AIMS)}


def _forecast(form: Form, wave: Wave) -> dict[str, Any]:
    weeks, threshold = form.number(WEEKS), form.number(THRESHOLD)
    if wave.source != "file":
        form.errors["source"] = "A forecast starts from your recent figures. Choose “My own file”."
    elif wave.per_bed:
        form.errors["wave_file"] = "A forecast needs counts, and these figures are per bed."
    if threshold is not None and wave.beds and threshold >= wave.beds:
        form.errors[THRESHOLD.id] = f"Give fewer than the {wave.beds:,} beds that there are."
    name = wave.file and wave.file.name
    return {
        "admissions": None if wave.contents == "beds" else name,
        "observed": None if wave.contents == "admissions" else name,
        **wave.settled,
        "beds": wave.beds and float(wave.beds),
        "weeks": weeks,
        "threshold": None if threshold is None else float(threshold),
    }
