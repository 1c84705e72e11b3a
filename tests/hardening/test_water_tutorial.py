import csv
import json
import re
import shlex
from pathlib import Path

import pytest
from click.testing import CliRunner

from planar_bench.cli import main

PAGE = (Path(__file__).resolve().parents[2] / "docs/your-network/tutorial-water.md").read_text(encoding="utf-8")


def run(command):
    result = CliRunner().invoke(main, shlex.split(command), catch_exceptions=False)
    assert result.exit_code == 0, result.output
    return result.stdout


def test_the_tutorial_prints_what_it_quotes(tmp_path, monkeypatch, capsys):
    pytest.importorskip("wntr")
    monkeypatch.chdir(tmp_path)
    printed = ""
    for language, block in re.findall(r"```(\w+)\n(.*?)```", PAGE, re.DOTALL):
        if language == "python":
            exec(block, {})
        elif language == "sh":
            printed = run(block.removeprefix("planar-bench "))
        else:
            assert block in printed
    assert "Protecting 6 of 119 links" in printed and "44.1% of all demand" in printed
    rows = re.findall(r"\| ([\d, ]+) \| (\S+) \| (\S+) \|", PAGE)
    assert capsys.readouterr().out.split() == [simulated for *_, simulated in rows]
    for name, (pipes, *_) in zip(("before", "after"), rows, strict=True):
        with Path(f"plan.{name}.csv").open() as table:
            assert {row["id"] for row in csv.DictReader(table)} == set(pipes.split(", "))
    assert Path("attack.png").stat().st_size and Path("plan.png").stat().st_size


def test_hardened_nodes_reach_every_output(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("links.csv").write_text("source,target\nwell,a\na,b\n")
    Path("places.csv").write_text("id,x,y,demand,supply,price\nwell,0,0,0,9,2\na,1,0,5,0,1.5\nb,2,1,3,0,1\n")
    question = "harden links.csv --nodes places.csv --remove nodes --node-weight demand --supply supply --budget 1"
    outputs = "--out p.json --out p.csv --out p.geojson --plot p.svg --json"
    answer = json.loads(run(f"{question} --protect 4 --protect-cost price {outputs}"))
    assert answer == json.loads(Path("p.json").read_text())
    assert {entry["id"]: entry["cost"] for entry in answer["hardened"]} == {"well": 2, "a": 1.5}
    assert (answer["before"]["unserved"], answer["after"]["unserved"], answer["optimal"]) == (8, 3, True)
    assert [line.split(",")[2] for line in Path("p.csv").read_text().splitlines()] == ["unserved", "8", "3"]
    assert Path("p.geojson").read_text().count("hardened node") == 2
    refused = CliRunner().invoke(main, shlex.split(f"{question} --protect 1 --out links.csv"))
    assert refused.exit_code == 2 and "would overwrite an input" in refused.output
