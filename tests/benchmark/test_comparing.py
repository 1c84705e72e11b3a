import csv
import os
import re
import subprocess
import sys
import zipfile
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from scipy import stats

from planar_bench import load_suite
from planar_bench.benchmark import Run
from planar_bench.benchmark.comparing.statistics import duel, holm
from planar_bench.benchmark.runs import Row, stored_runs

ROOT = Path(__file__).resolve().parents[2]
VALUES = {
    "a": [10, 20, 30, 40, 50, 60, 70],
    "b": [12, 21, 39, 60, 49, 120, 70],
    "=c_1 & 5%": [11, 40, 90, 160, 250, 360, 490],
}


def save(name, values, file=None, checksum="abc"):
    """Each value is the geometric mean of two seeds."""
    rows = [
        Row(f"g{at}-b1", seed, "ok", "", value * (1, 4)[seed], 1.0, 2.0 + seed, "")
        for at, value in enumerate(values)
        for seed in range(2)
    ]
    Run(name, "mine", checksum, "1", "a machine", 1, 1, 9.0, rows).save(Path("runs", f"{file or len(name)}.json"))


def table(path):
    return list(csv.DictReader(Path(path).read_text(encoding="utf-8").splitlines()))


def test_the_statistics_equal_scipys_and_those_worked_out_by_counting(command):
    for file, (name, values) in enumerate(VALUES.items(), start=1):
        save(name, values, file)
    Path("runs/notes.json").write_text("{}")
    command("compare runs --out paper")
    rows, pairs = table("paper/table.csv"), table("paper/pairs.csv")
    logs = [np.log(2 * np.array(values) / np.min(list(VALUES.values()), axis=0)) for values in VALUES.values()]
    for row, own in zip(rows, logs, strict=True):
        expected = np.exp([own.mean(), *stats.ttest_1samp(own, 0).confidence_interval()])
        assert [float(row[key]) for key in ("score", "score_low", "score_high")] == pytest.approx(expected)
        assert (row["cpu_seconds"], row["seeds"]) == ("17.5", "2")
    # Against b, six cases differ, and a loses only the closest: 2 of the 2⁶ patterns of signs are as one-sided.
    # Against c it wins all seven, as 1 of 2⁷ does. And b loses only the closest of seven to c.
    counted = [2 * 2 / 2**6, 2 / 2**7, 2 * 2 / 2**7]
    by_scipy = [stats.wilcoxon(logs[one], logs[other]).pvalue for one, other in ((0, 1), (0, 2), (1, 2))]
    assert [float(pair["p"]) for pair in pairs] == pytest.approx(counted) == by_scipy
    assert [float(pair["p_holm"]) for pair in pairs] == pytest.approx([1 / 16, 3 / 64, 1 / 16])
    assert [[row[key] for key in ("method", "against", "wins", "ties", "losses")] for row in rows[1:]] == [
        ["b", "a", "1", "1", "5"],
        ["'=c_1 & 5%", "a", "0", "0", "7"],
    ]
    assert r"=c\_1 \& 5\% & " in Path("paper/table.tex").read_text()
    assert len(table("paper/by_case.csv")) == 21


def test_holm_never_reverses_two_findings_and_equal_runs_differ_in_nothing():
    assert holm([0.04, 0.01, 0.03, 0.6, 0.7]).tolist() == pytest.approx([0.12, 0.05, 0.12, 1, 1])
    assert duel(np.log([2, 3]), np.log([2, 3])) == (0, 2, 0, (1, 1, 1), 1)


def test_runs_are_compared_on_the_cases_that_all_have_and_keep_distinct_names(command):
    save("a", VALUES["a"], "a-111")
    save("a", VALUES["b"][:1], "a-222")
    printed = command("compare runs --out paper --against 'a [222]'")
    assert "Left out 6 cases" in printed
    assert re.search(r"a \[111\] +2.000 +0 of 1 +1/0/0 +1.000", printed)
    assert "no run is called 'z'" in command("compare runs --out paper --against z", 2)
    assert "no case matches" in command("compare runs --out paper --only z", 2)
    assert "no runs in this folder" in command("compare paper --out paper", 2)
    save("other", [1], checksum="def")
    assert "on different cases" in command("compare runs --out paper", 2)


def test_a_run_on_a_published_suite_stands_beside_the_stored_ones(command):
    suite = load_suite("smoke")
    (stored,) = (run for run in stored_runs(suite) if run.entrant == "spectral")
    replace(stored, suite="smoke", checksum=suite.checksum).save(Path("mine.json"))
    answer = command("compare mine.json --out paper --json --only water --only weighted")
    rows = {row["method"]: row for row in answer["table"]}
    assert (rows["spectral (stored)"]["ties"], rows["spectral"]["failed"] > 0, rows["refined"]["wins"]) == (2, True, 2)
    assert re.search(r"suite smoke, version 1 \(f2baba7b0e19\), 2 of its 10 cases, records version \d", answer["cite"])
    assert len(command("compare mine.json --out paper --json --no-stored")["table"]) == 1


def test_the_manual_leads_from_a_wheel_to_a_table_and_a_plot(tmp_path):
    builders = pytest.importorskip("hatchling.builders.wheel")
    (wheel,) = builders.WheelBuilder(str(ROOT)).build(directory=str(tmp_path), versions=["standard"])
    zipfile.ZipFile(wheel).extractall(site := tmp_path / "site")
    page = (ROOT / "docs/benchmark/experiments.md").read_text(encoding="utf-8")
    code, commands = (re.search(rf"```{language}\n(.*?)```", page, re.DOTALL)[1] for language in ("python", "sh"))
    (work := tmp_path / "work").mkdir()
    (work / "mine.py").write_text(code)
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    script = f"python -c 'import planar_bench; print(planar_bench.__file__)'\n{commands}"
    environment = {**os.environ, "PATH": path, "PYTHONPATH": str(site)}
    run = subprocess.run(["sh", "-ec", script], cwd=work, env=environment, capture_output=True, text=True)
    assert (run.returncode, run.stdout.startswith(str(site))) == (0, True), run.stderr
    rows = {row["method"]: row for row in table(work / "paper/table.csv")}
    assert float(rows["refined"]["score"]) < float(rows["5 tries"]["score"]) < float(rows["1 try"]["score"])
    assert rows["5 tries"]["failed"] == rows["1 try"]["failed"] == "0"
    assert r"\textbf{5 tries}" in (work / "paper/table.tex").read_text()
    assert [(work / f"paper/{name}.pdf").read_bytes()[:4] for name in ("profile", "quality")] == [b"%PDF"] * 2
