"""The one look of every figure, and atomic saving."""

import os
import zlib
from contextlib import AbstractContextManager
from pathlib import Path
from typing import Any

import matplotlib
from cycler import cycler
from matplotlib.figure import Figure

from planar_bench.errors import InputError
from planar_bench.present.colouring import COLOURS as COLOURS
from planar_bench.storage import atomic_path

# Series differ in marker too, so that they survive printing in grey.
MARKERS = ("o", "s", "^", "D", "v", "P", "X", "*")
# A method looks the same in every figure.
_METHODS = {
    "paper": ("#0072B2", "o"),
    "refined": ("#D55E00", "s"),
    "refined-default": ("#D55E00", "s"),
    "refined-fast": ("#F08A5D", "<"),
    "refined-thorough": ("#8C3200", ">"),
    "random": ("#888888", "d"),
    "betweenness": ("#CC79A7", "D"),
    "betweenness-recomputed": ("#882255", "v"),
    "mincut": ("#56B4E9", "P"),
    "spectral": ("#009E73", "^"),
    "metis": ("#000000", "X"),
    "kahip": ("#332288", "*"),
    "mtkahypar": ("#7A7A1F", "p"),
    "degree": ("#CC79A7", "D"),
    "collective-influence": ("#009E73", "^"),
    "corehd": ("#56B4E9", "P"),
    "degree-static": ("#E69F00", "<"),
    "gnd": ("#0072B2", "p"),
    "exact": ("#005A4A", "h"),
}
_OTHER_COLOURS = ("#AA4499", "#44AA99", "#E69F00", "#6B4F2A", "#7B61FF")

# For each suffix, the metadata that would otherwise make two equal figures differ.
_METADATA: dict[str, dict[str, None]] = {".png": {}, ".pdf": {"CreationDate": None}, ".svg": {"Date": None}}

_STYLE: dict[Any, Any] = {
    "agg.path.chunksize": 20_000,  # Agg refuses a single path of a million segments.
    "axes.axisbelow": True,
    "axes.grid": True,
    "axes.prop_cycle": cycler(color=COLOURS),
    "axes.spines.right": False,
    "axes.spines.top": False,
    "axes.titlesize": 10,
    "figure.constrained_layout.use": True,
    "font.size": 9,
    "grid.color": "#E4E4E4",
    "grid.linewidth": 0.6,
    "legend.frameon": False,
    "lines.linewidth": 1.5,
    "lines.markersize": 4,
    "pdf.fonttype": 42,
    "savefig.dpi": 200,
    "svg.hashsalt": "planar-bench",
    "text.usetex": False,
}


def styled() -> AbstractContextManager[None]:
    """Apply the style to figures built inside the block, and restore matplotlib's settings after it."""
    return matplotlib.rc_context(_STYLE)


def method_style(name: str) -> dict[str, Any]:
    """The colour and marker of a method. Those of a user's own method follow from its name.

    With reinsertion, an attack has its own colour and a hollow marker.
    """
    code = zlib.crc32(name.encode())
    other = _OTHER_COLOURS[code % len(_OTHER_COLOURS)], MARKERS[code % len(MARKERS)]
    colour, marker = _METHODS.get(plain := name.removesuffix("-reinserted"), other)
    return {"color": colour, "marker": marker} | ({} if plain == name else {"markerfacecolor": "white"})


def figure_suffix(path: str | os.PathLike[str], others: tuple[str, ...] = ()) -> str:
    """The suffix of `path`, if a figure can be saved under it or it is among `others`."""
    suffix = Path(path).suffix.lower()
    if suffix not in (known := (*others, *_METADATA)):
        raise InputError(f"unknown picture format. End the name in one of {', '.join(known)}.", path)
    return suffix


def save_figure(figure: Figure, path: str | os.PathLike[str], dpi: float | None = None) -> None:
    """Write `figure` atomically as PNG, PDF or SVG, by suffix. Equal figures give equal bytes."""
    suffix = figure_suffix(path)
    with styled(), atomic_path(path) as draft:
        figure.savefig(draft, format=suffix[1:], dpi=dpi, metadata=_METADATA[suffix])
