"""The report: one HTML file that needs no other, and runs no script."""

import base64
import shlex
from importlib.resources import files
from typing import Any

import jinja2
import pandas as pd

from ..results.cautions import cautions
from ..results.folder import Folder
from ..results.manifest import MANIFEST
from ..scenario.cross_checks.fitted import NOT_CONVERGED
from .answer import answer
from .assumptions import assumptions
from .figures import plates_of
from .figures.canvas import image
from .terminal import blocks, title
from .wording import printable

_HEADINGS = {
    "compare": "What would these policies prevent?",
    "optimise": "Which package of policies is best?",
    "sweep": "How does the outcome vary?",
    "sensitivity": "What drives the outcome?",
    "calibrate": "How well does the model fit?",
    "forecast": "What will the coming weeks bring?",
}


def _shown(value: Any) -> Any:
    return printable(value) if type(value) is str else value


def report_page(folder: Folder, findings: pd.DataFrame) -> str:
    manifest = folder.manifest
    environment = jinja2.Environment(autoescape=True, undefined=jinja2.StrictUndefined, finalize=_shown)
    template = environment.from_string((files(__package__) / "page.html").read_text(encoding="utf-8"))
    plates, warnings = plates_of(folder, findings), cautions(folder)
    return template.render(
        heading=_HEADINGS.get(manifest["kind"], "What happens in this wave?"),
        subject=title(folder),
        answer=answer(folder, findings),
        alarms=[text for text in warnings if text.startswith(NOT_CONVERGED)],
        cautions=[text for text in warnings if not text.startswith(NOT_CONVERGED)],
        plates=[(plate, base64.b64encode(image(plate.figure, "svg")).decode()) for plate in plates],
        blocks=blocks(folder, findings),
        assumptions=assumptions(folder),
        manifest=manifest,
        repeat="scenarios" in manifest and shlex.join(["hospsim", "run", str(folder.path / MANIFEST)]),
    )
