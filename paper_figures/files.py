"""The methods side by side on the user's own files."""

import pandas as pd
from matplotlib.figure import Figure

from paper_figures.methods import side_by_side


def files(table: pd.DataFrame) -> Figure:
    """LCC against budget, with a panel for each file."""
    by_file = table.groupby("graph", sort=False)
    groups = {f"{name}\n{rows.nodes.iloc[0]:,} nodes, {rows.edges.iloc[0]:,} links": rows for name, rows in by_file}
    return side_by_side(table, groups, "total cost", 2)
