"""The report: one HTML file that needs no other, and runs no script."""

import base64
import shlex
from importlib.resources import files
from typing import Any

import jinja2
import pandas as pd

from ..results.folder import Folder
from ..results.manifest import MANIFEST
from ..scenario.cross_checks.fitted import NOT_CONVERGED
from .answer import answer
from .assumptions import assumptions
from .figures import plates_of
from .figures.canvas import PAPER_INCHES, PHONE_INCHES, Plate, drawn_at, image
from .front import front_page
from .front.cautions import divided
from .front.fitting import SMALLEST_FIGURE, type_size
from .front.parts import Front
from .names import PlainNames
from .terminal import blocks, title
from .text_table import Table
from .wording import printable, raised


def _shown(value: Any) -> Any:
    return printable(value) if type(value) is str else value


def _picture(plate: Plate) -> str:
    return base64.b64encode(image(plate.figure, "svg")).decode()


def _lead(front: Front) -> dict[str, Any] | None:
    """The first page's figure, as paper and a phone each need it."""
    with drawn_at(PAPER_INCHES):
        plate = front.draw()
    with drawn_at(PHONE_INCHES):
        narrow = front.draw()
    if plate is None or narrow is None:
        return None
    inches = plate.figure.get_figheight()
    return {"plate": plate, "inches": inches, "wide": _picture(plate), "narrow": _picture(narrow)}


def _type_size(front: Front, warnings: list[str], lead: dict[str, Any] | None) -> float:
    return type_size(front, warnings, *((lead["plate"].caption, lead["inches"]) if lead else ("", 0)))


def report_page(folder: Folder, findings: pd.DataFrame) -> str:
    manifest, names = folder.manifest, PlainNames(folder)
    environment = jinja2.Environment(autoescape=True, undefined=jinja2.StrictUndefined, finalize=_shown)
    template = environment.from_string((files(__package__) / "page.html").read_text(encoding="utf-8"))
    front = front_page(folder, findings, names)
    lead, (warnings, later) = _lead(front), divided(folder, names)
    warnings += front.doubts
    return template.render(
        front=front,
        lead=lead,
        type_size=_type_size(front, warnings, lead),
        smallest_figure=SMALLEST_FIGURE,
        later=later,
        alarms=[text for text in warnings if text.startswith(NOT_CONVERGED)],
        cautions=[text for text in warnings if not text.startswith(NOT_CONVERGED)],
        subject=title(folder),
        answer=answer(folder, findings, names),
        plates=[(plate, _picture(plate)) for plate in plates_of(folder, findings, names)],
        blocks=list(blocks(folder, findings, names)),
        assumptions=assumptions(folder, names),
        keys=Table(
            ("In this report", "Key"), [(raised(words), key) for key, words in names.keys_used.items()], 2
        ),
        manifest=manifest,
        repeat="scenarios" in manifest and shlex.join(["hospsim", "run", str(folder.path / MANIFEST)]),
    )
