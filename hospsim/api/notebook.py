"""Results as a notebook displays them. Users' names are escaped, as in the report."""

import base64
from collections.abc import Iterable, Sequence
from functools import partial
from html import escape

import pandas as pd
from matplotlib.figure import Figure

from ..report.answer import answer
from ..report.figures.canvas import Plate, image
from ..report.names import PlainNames
from ..report.terminal import blocks, title
from ..report.text_table import Table
from ..report.wording import printable
from ..results.cautions import cautions
from ..results.folder import Folder


class Figures(dict[str, Figure]):
    """Figures by name, which display whether or not pyplot has been set up."""

    def __init__(self, plates: Iterable[Plate]) -> None:
        self._plates = list(plates)
        super().__init__((plate.name, plate.figure) for plate in self._plates)
        for figure in self.values():
            vars(figure)["_repr_png_"] = partial(image, figure, "png")

    def _repr_html_(self) -> str:
        return "\n".join(_plate(plate) for plate in self._plates if plate.name in self)


def summary_html(folder: Folder, findings: pd.DataFrame) -> str:
    names = PlainNames(folder)
    detail = blocks(folder, findings, names)
    parts = [
        _tag("strong", title(folder)),
        *(_tag("p", sentence) for sentence in answer(folder, findings, names)),
        *(_tag("p", f"Warning: {text}") for text in cautions(folder)),
        *(_tag("p", each) if isinstance(each, str) else _table(each) for each in detail),
    ]
    # Jupyter would read what lies between two dollar signs as mathematics.
    return "\n".join(['<div class="tex2jax_ignore mathjax_ignore">', *parts, "</div>"])


def _tag(name: str, text: str, attributes: str = "") -> str:
    return f"<{name}{attributes}>{escape(printable(text))}</{name}>"


def _table(table: Table) -> str:
    def row(name: str, cells: Sequence[str]) -> str:
        sides = ["left; white-space: pre-wrap"] * table.left + ["right"] * len(cells)
        each = (
            _tag(name, cell, f' style="padding: 0.2em 0.6em; text-align: {side}"')
            for cell, side in zip(cells, sides, strict=False)
        )
        return f"<tr>{''.join(each)}</tr>"

    body = "".join(row("td", cells) for cells in table.rows)
    return f"<table><thead>{row('th', table.header)}</thead><tbody>{body}</tbody></table>"


def _plate(plate: Plate) -> str:
    data, words = base64.b64encode(image(plate.figure, "png")).decode(), escape(printable(plate.title))
    picture = f'<img alt="{words}" style="max-width: 100%" src="data:image/png;base64,{data}">'
    return f"<h4>{words} ({_tag('code', plate.name)})</h4>{picture}{_tag('p', plate.caption)}"
