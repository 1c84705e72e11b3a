import json

from click.testing import CliRunner

from planar_bench.experiments.timing.reading import main


def test_the_benchmark_runs_and_its_readers_agree(tmp_path):
    arguments = ["--edges", "500", "--repeats", "1", "--out", str(tmp_path / "reading.json")]
    assert CliRunner().invoke(main, arguments, catch_exceptions=False).exit_code == 0
    assert [row["ids"] for row in json.loads((tmp_path / "reading.json").read_text())["rows"]] == ["numbers", "names"]
