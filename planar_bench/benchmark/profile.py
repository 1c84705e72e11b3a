"""The performance profile: for each method, the share of cases within a factor of the best."""

from collections.abc import Mapping, Sequence

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, NullLocator, StrMethodFormatter

from planar_bench.present.plot.style import method_style

# The left panel ends here, so that differences of a few percent can be seen.
CLOSE = 1.3
_LINES = ("-", "--", ":")


def profile_figure(ratios: Mapping[str, Sequence[float]], best: str = "the best known") -> Figure:
    """Draw each method's `ratios` of its LCC to the `best`."""
    figure = Figure(figsize=(7.2, 3.7))
    near, whole = figure.subplots(1, 2, sharey=True)
    least, most = min(1.0, *map(min, ratios.values())), max(2.0, *map(max, ratios.values()))
    for index, (name, own) in enumerate(ratios.items()):
        steps = np.r_[least, np.sort(own), 2 * most]
        shares = 100 * np.r_[0, np.arange(1, len(own) + 1), len(own)] / len(own)
        style = {**method_style(name), "linestyle": _LINES[index % len(_LINES)]}
        for ax in (near, whole):
            ax.step(steps, shares, where="post", markevery=0.15, markersize=3, zorder=3 - index / 100, **style)
    cases = max(map(len, ratios.values()))
    near.set(xlim=(least - 0.005, CLOSE), title="Near the best", ylabel=f"Share of {cases} cases within it (%)")
    whole.set(xscale="log", xlim=(0.95 * least, 1.1 * most), title="The whole range")
    whole.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
    whole.xaxis.set_major_formatter(StrMethodFormatter("{x:g}"))
    whole.xaxis.set_minor_locator(NullLocator())
    for ax in (near, whole):
        ax.set_xlabel(f"LCC ÷ {best}")
    for text in figure.legend(near.lines, list(ratios), loc="outside lower center", ncols=4).get_texts():
        text.set_parse_math(False)
    return figure
