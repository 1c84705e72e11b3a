import pandas as pd
import pytest

from generators import generate
from paper_figures.compare import performance_profile, timing_quality
from planar_bench import InputError, dismantle
from planar_bench.experiments.comparisons.compare import compare, standings
from planar_bench.experiments.comparisons.networks import packaged_network
from planar_bench.experiments.comparisons.standings import scale_table
from planar_bench.experiments.specimens import Specimen
from planar_bench.experiments.tables import write_table
from planar_bench.experiments.timing.scale import scale

CASES = [Specimen("small", "one", generate("planar", 150, 300, 0))]


def test_ratios_are_to_the_best_partitioner_and_times_stand_apart(tmp_path):
    pytest.importorskip("pymetis")
    methods = ["refined-fast", "metis", "random"]
    tables = compare(CASES, {"small": 1}, [], [10], methods, {"threads": 2}, tmp_path)
    table = tables["table"].set_index("method")
    assert table.lcc["refined-fast"] == dismantle(CASES[0].graph, 30, effort="fast").lcc
    assert table.ratio.tolist() == (table.lcc / table.lcc["metis"]).tolist()
    assert not {"seconds", "cpu_seconds", "threads"} & {*table}
    assert (tables["times"].threads.tolist(), (tables["times"].cpu_seconds > 0).all()) == ([2, 1, 1], True)
    assert "refined-fast" in (tmp_path / "table.tex").read_text()
    released = tables["times"].drop(columns=["cpu_seconds", "threads"])
    for figure, labels in (
        (performance_profile(tables["table"]), methods),
        (timing_quality(tables["table"], released), methods),
        (timing_quality(tables["table"], tables["times"]), methods),
    ):
        assert [text.get_text() for text in figure.legends[0].get_texts()][: len(labels)] == labels


def test_losses_are_counted_like_wins():
    row = standings(pd.DataFrame({"method": "a", "ratio": [0.5, 1, 2, 2, 0.5**6]}), "method").loc["a"]
    assert row.tolist() == pytest.approx([0.5, 2, 2, 1, 2])


def test_scale_measures_whole_commands():
    pytest.importorskip("pymetis")
    table = scale(CASES, 10, 0, 0, repeats=1).set_index("method")
    assert table.lcc["refined-fast"] <= table.lcc["paper"]
    assert (table.peak_mib > 20).all() and (table.cpu_seconds > 0).all()


def test_the_scale_table_divides_by_the_next_smaller_size(tmp_path):
    runs = [("a", 10, 2, 1.0, 50), ("a", 100, 2, 12.0, 75), ("a", 100, 1, 20.0, 70), ("b", 100, 1, 3.0, 60)]
    table = pd.DataFrame(runs, columns=["method", "nodes", "threads", "seconds", "peak_mib"])
    write_table(table.assign(lcc=5, wall_seconds=30.0), tmp_path / "scale_timing.csv")
    steps = scale_table(tmp_path)[["Threads", "Step in time", "Step in memory"]].to_numpy().tolist()
    assert steps == [[2, "", ""], [1, "", ""], [2, "12.0", "1.5"], [1, "", ""]]


def test_packaged_networks():
    assert packaged_network("suite:water_net3").n == 97
    pytest.importorskip("pygsp")
    assert packaged_network("pygsp:minnesota").counts["linked_pairs"] == 3303
    with pytest.raises(InputError, match="PACKAGE:NAME"):
        packaged_network("roads.edges")
