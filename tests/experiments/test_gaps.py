import networkx as nx
import pytest

from paper_figures import gaps as figures
from planar_bench.experiments.comparisons.gaps import gap_summary, gaps
from planar_bench.experiments.specimens import Specimen
from planar_bench.experiments.tables import read_table, write_table
from tests.oracles import from_networkx


def test_rings_are_tabulated_summarised_and_drawn(tmp_path):
    (tmp_path / "idle.py").write_text("def remove_nothing(graph, budget, options): return []")
    idle = f"{tmp_path / 'idle.py'}:remove_nothing"
    cases = [Specimen("small", "ring", from_networkx(nx.cycle_graph(20)))]
    table, timing = gaps(cases, [10, 20], ["refined", idle], {"effort": "fast"})
    assert table.bound.tolist() == [10, 10, 5, 5]
    assert table.ratio.tolist() == [1, 2, 1, 4]
    assert "seconds" not in table
    assert timing.percent.tolist() == [10, 20]

    write_table(table, tmp_path / "gaps.csv")
    table = read_table(tmp_path / "gaps.csv")
    summary = gap_summary(table)
    assert summary.mean_ratio.tolist() == pytest.approx([1, 8**0.5])
    assert summary.share_optimal.tolist() == [1, 0]
    lines = {line.get_label(): line.get_ydata() for line in figures.gaps(table).axes[1].lines}
    assert lines[idle] == pytest.approx([4])
