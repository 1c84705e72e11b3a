"""The two figures of a comparison. Both take, for each method, the ratio of its value to the best in each case."""

import math
from collections.abc import Collection, Iterable, Mapping, Sequence
from itertools import product
from typing import Any

import numpy as np
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.ticker import AutoLocator, LogLocator, NullLocator, StrMethodFormatter

from planar_bench.benchmark.comparing.statistics import CONFIDENCE, estimate
from planar_bench.present.plot.style import COLOURS, MARKERS, method_style
from planar_bench.present.words.text import shortened
from planar_bench.problem.objectives import LCC

Ratios = Mapping[str, Sequence[float]]

# The left panel ends here, so that differences of a few percent can be seen.
CLOSE = 1.3
# The runner's clock tells no less.
LEAST_SECONDS = 1e-4
_LINES = ("-", "--", ":")
# For the runs that stand out. No built-in method has these.
_BOLD_COLOURS = ("#E6007E", "#2B00FF", "#00A100", "#8A2BE2", "#B8860B", "#00A5B8")
_LONGEST_NAME = 60


def profile_figure(
    ratios: Ratios, best: str = "the best known", measure: str = LCC.words.short, bold: Sequence[str] = ()
) -> Figure:
    """The performance profile: the share of cases within each factor of the `best`. The runs in `bold` stand out."""
    figure, (near, whole) = _panels(ratios, sharey=True)
    least, most = min(1.0, *map(min, ratios.values())), max(2.0, *map(max, ratios.values()))
    for index, (name, style) in enumerate(_styles(ratios, bold).items()):
        own = ratios[name]
        steps = np.r_[least, np.sort(own), 2 * most]
        shares = 100 * np.r_[0, np.arange(1, len(own) + 1), len(own)] / len(own)
        line = {"linestyle": _LINES[index % len(_LINES)], "linewidth": 1.1 if bold else 1.5, "zorder": 3 - index / 100}
        line |= {"linestyle": "-", "linewidth": 2.4, "zorder": 4} if name in bold else {}
        for ax in (near, whole):
            ax.step(steps, shares, where="post", markevery=0.15, markersize=3, **style, **line)
    cases = max(map(len, ratios.values()))
    near.set(xlim=(least - 0.005, CLOSE), title="Near the best", ylabel=f"Share of {cases} cases within it (%)")
    whole.set(xscale="log", xlim=(0.95 * least, 1.1 * most), title="The whole range")
    _plain_ticks(whole.xaxis)
    for ax in (near, whole):
        ax.set_xlabel(f"{measure} ÷ {best}")
    _legend(figure, near.lines, ratios)
    return figure


def quality_figure(
    ratios: Ratios,
    seconds: Mapping[str, float],
    best: str = "the best known",
    measure: str = LCC.words.short,
    bold: Sequence[str] = (),
    elsewhere: Collection[str] = (),
    clock: str = "CPU seconds",
) -> Figure:
    """Each method's score and interval against its `seconds`. Those timed on a machine `elsewhere` are hollow."""
    styles = _styles(ratios, bold)
    scores = {name: estimate(np.log(ratios[name])) for name in ratios if name in seconds}
    figure, (near, whole) = _panels(scores)
    leader, marks = min((score.mean for score in scores.values()), default=1.0), []
    for name, (mean, low, high) in scores.items():
        style = {**styles[name], "markersize": 9 if name in bold else 6, "linestyle": "none", "elinewidth": 0.8}
        style |= {"markerfacecolor": "white"} if name in elsewhere else {}
        point = max(seconds[name], LEAST_SECONDS), mean, np.nan_to_num([[mean - low], [high - mean]]).clip(0)
        marks.append(whole.errorbar(*point, **style).lines[0])
        if mean <= CLOSE * leader:
            near.errorbar(*point, **style)
    cases = max(map(len, ratios.values()))
    near.set(title="Near the best", ylabel=f"{measure} ÷ {best}\n(geometric mean, {CONFIDENCE:.0%} interval)")
    whole.set(title="The whole range", yscale="log")
    _plain_ticks(whole.yaxis)
    hollow = "\n(hollow: on another machine)" * any(name in elsewhere for name in scores)
    for ax in (near, whole):
        ax.set(xscale="log", xlabel=f"{clock} for all {cases} cases{hollow}")
        ax.margins(x=0.1)
        _plain_ticks(ax.xaxis)
    _legend(figure, marks, scores)
    return figure


def _styles(names: Iterable[str], bold: Sequence[str]) -> dict[str, dict[str, Any]]:
    """Each method's usual look. Where two would look the same, the later one gets a spare."""
    looks: dict[str, tuple[str, str]] = {}
    for name in names:
        look = method_style(name)["color"], method_style(name)["marker"]
        if name in bold:
            look = _BOLD_COLOURS[bold.index(name) % len(_BOLD_COLOURS)], MARKERS[bold.index(name) % len(MARKERS)]
        spares = ((colour, marker) for marker, colour in product(MARKERS[::-1], COLOURS))
        looks[name] = next((of for of in (look, *spares) if of not in looks.values()), look)
    return {name: {"color": colour, "marker": marker} for name, (colour, marker) in looks.items()}


def _legend_columns(names: Collection[str]) -> int:
    return max(1, min(4, 118 // (8 + min(_LONGEST_NAME, max(map(len, names), default=0)))))


def _panels(names: Collection[str], sharey: bool = False) -> tuple[Figure, Any]:
    """Two panels, with room below them for a legend of `names`."""
    figure = Figure(figsize=(7.2, 3.2 + 0.18 * math.ceil(len(names) / _legend_columns(names))))
    return figure, figure.subplots(1, 2, sharey=sharey)


def _legend(figure: Figure, marks: Sequence[Any], names: Collection[str]) -> None:
    labels = [shortened(name, _LONGEST_NAME) for name in names]
    for text in figure.legend(marks, labels, loc="outside lower center", ncols=_legend_columns(names)).get_texts():
        text.set_parse_math(False)


def _plain_ticks(axis: Axis) -> None:
    """Numbers such as 0.2 and 50 on a logarithmic axis, as many as its range has room for."""
    low, high = axis.get_view_interval()
    span = high / low
    axis.set_major_locator(AutoLocator() if span < 4 else LogLocator(subs=(1, 2, 5) if span < 300 else (1,)))
    axis.set_major_formatter(StrMethodFormatter("{x:g}"))
    axis.set_minor_locator(NullLocator())
