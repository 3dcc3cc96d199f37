"""The wave as it was read."""

from datetime import date

from matplotlib.figure import Figure

from ..report.figures.canvas import COLOURS, DASHES, date_axis
from .form.wave import Curve, Wave


def chart(wave: Wave) -> Figure:
    parts = {f"Admissions a day{', per bed' * wave.per_bed}": wave.admissions, "Observed": wave.observed}
    parts = {title: curves for title, curves in parts.items() if curves}
    figure = Figure(layout="tight")
    for axes, (title, curves) in zip(
        figure.subplots(len(parts), squeeze=False).flat, parts.items(), strict=True
    ):
        for place, curve in enumerate(curves):
            style = {"color": COLOURS[place % len(COLOURS)], "linestyle": DASHES[place % len(DASHES)]}
            axes.plot(curve.days, curve.values, label=curve.name, **style)
        if isinstance(curves[0].days[0], date):
            date_axis(axes, most=6)
        axes.set(xlabel="", ylim=(0, 1.5 * max(max(each.values) for each in curves) or 1))
        axes.set_title(title, loc="left", fontsize=10)
        axes.tick_params(labelsize=8)
        axes.spines[["top", "right"]].set_visible(False)
        axes.legend(loc="upper left", ncols=2, frameon=False, fontsize=8, borderaxespad=0.3)
    return figure


def in_words(wave: Wave) -> list[str]:
    """What the chart shows of a file, to check against it."""
    unit = "admissions per bed" if wave.per_bed else "admissions"
    totals = [f"{each.name}: {sum(each.values):,.8g} {unit}, {_span(each)}." for each in wave.admissions]
    return totals + [
        f"{each.name}: at most {max(each.values):,.6g}, {_span(each)}." for each in wave.observed
    ]


def _span(curve: Curve) -> str:
    first, last = (
        f"{day.day} {day:%B %Y}" if isinstance(day, date) else f"day {day}"
        for day in (curve.days[0], curve.days[-1])
    )
    return f"from {first} to {last}"
