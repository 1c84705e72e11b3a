import csv
import json
import os
import re
import shlex
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import pytest
from click.testing import CliRunner

from planar_bench.cli import main

DOCS = Path(__file__).resolve().parents[2] / "docs/your-network"
METHODS = """
import ctypes, sys, time
from planar_bench import Removal

def first(graph, budget, options):
    return range(budget)

def backwards(graph, options):
    return range(graph.m)[::-1]

def proved(graph, budget, options):
    return Removal(range(budget), {"path": "small budget", "window": [2, 3]}, lower_bound=1)

def noisy(graph, budget, options):
    print("from Python")
    ctypes.CDLL(None).printf(b"from C")
    return []

def patient(graph, budget, options):
    with options.monitor.stopping_early(None):
        print("ready", file=sys.stderr, flush=True)
        while not options.monitor.stopped:
            time.sleep(0.01)
    return [0]

def deaf(graph, budget, options):
    print("ready", file=sys.stderr, flush=True)
    return [sum(range(10**15))]
"""
SOLVE = "solve roads.csv --budget 1 --method"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    (tmp_path / "own.py").write_text(METHODS)
    (tmp_path / "roads.csv").write_text("id,from,to,km\nr1,b,c,2\nr2,a,b,1\nr3,c,d,1\nr4,d,d,1\n")
    monkeypatch.chdir(tmp_path)
    return tmp_path


def run(arguments):
    return CliRunner().invoke(main, shlex.split(arguments), catch_exceptions=False)


def start(arguments, before="", **settings):
    code = f"{before}\nfrom planar_bench.cli import main; main()"
    command = [sys.executable, "-c", code, *shlex.split(arguments)]
    return subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True, **settings)


def test_json_goes_to_standard_output_and_notices_do_not():
    outcome = run(f"{SOLVE} own.py:first --json")
    answer = json.loads(outcome.stdout)
    assert (answer["lcc"], answer["removed"]) == (2, [{"source": "b", "target": "c", "cost": 1, "id": "r1"}])
    assert outcome.stderr == "Note: roads.csv: dropped 1 self-loop(s).\n"
    facts = json.loads(run("info roads.csv --json").stdout)
    assert (facts["graph"], facts["planar"], facts["columns"]["links"]) == (answer["graph"], True, ["km"])


def test_the_summary_states_details_guarantee_and_target():
    text = run(f"{SOLVE} own.py:proved").stdout
    assert text.startswith(
        "Removing 1 of 3 links cuts the largest connected piece from 4 nodes to 2, 50.0% of the network."
    )
    assert all(part in text for part in ("gets the largest connected piece below 1.", "between 1 and 2", "r1: b -- c"))
    for command in (f"{SOLVE} own.py:proved", "curve roads.csv --budgets 1 --method own.py:proved"):
        for part in ("path: small budget", "window: 2, 3", "Entropy"):
            assert (part in run(command).stdout, part in run(f"{command} --verbose").stdout) == (False, True)
    text = run("solve roads.csv --target-lcc 50% --method own.py:proved").stdout
    assert all(part in text for part in ("at most 2 nodes", "the cost is minimised", "costing 1 or less"))


def test_a_label_names_links_in_the_summary_and_leaves_json_alone(folder):
    (folder / "roads.csv").write_text("id,from,to,name,ref\nr1,b,c,High Street,B12\nr2,a,b,,\n")
    for option, shown in (("", "High Street"), ("--label ref", "B12"), ("--label 5", "B12"), ("--label id", "")):
        assert re.search(rf" 3 +{shown} +r1: b -- c", run(f"{SOLVE} own.py:first {option}").stdout)
    plain, labelled = (json.loads(run(f"{SOLVE} own.py:first --json {more}").stdout) for more in ("", "--label ref"))
    assert plain | {"seconds": 0} == labelled | {"seconds": 0}


def test_a_node_answer_is_described_and_its_third_table_replaces_no_input(folder):
    outcome = run(f"{SOLVE} own.py:first --remove nodes --out cut.csv --plot cut.svg")
    assert outcome.stdout.startswith("Removing 1 of 4 nodes cuts the largest connected piece from 4 nodes to 2,")
    assert re.search(r"LCC if spared +Node\n +4 +b\n", outcome.stdout)
    assert "removed node" in (folder / "cut.svg").read_text()
    assert "overwrite an input" in run("solve cut.links.csv --budget 1 --remove nodes --out cut.csv").stderr
    assert json.loads(run("info roads.csv --remove nodes --protected id=a --json").stdout)["protected_nodes"] == 1


def test_orders_are_compared_written_drawn_and_scored_again(folder):
    outcome = run("order roads.csv --method own.py:backwards,own.py:first --out o.csv --out o.json --plot o.svg --json")
    answer = json.loads(outcome.stdout)
    assert [(step["id"], step["lcc"]) for step in answer["order"]] == [("r1", 2), ("r2", 2), ("r3", 1)]
    assert [each["area"] for each in answer["methods"]] == [9 / 12, 8 / 12] and answer["robustness"] == 5 / 12
    assert (
        answer == json.loads((folder / "o.json").read_text()) and "own.py:backwards" in (folder / "o.svg").read_text()
    )
    for name in ("o.csv", "o.json"):
        again = json.loads(run(f"evaluate roads.csv {name} --order --json").stdout)
        assert (again["order"], again["area"], again["method"]) == (answer["order"], answer["area"], "given")
    assert re.search(
        r"own.py:first +0.6667 +0.4167 +1 +never +never", run("order roads.csv --method own.py:first").stdout
    )
    assert "an order has no budget" in run("evaluate roads.csv o.csv --order --budget 1").stderr


def test_a_hazard_closes_what_it_touches_and_cuts_people_off(folder):
    (folder / "places.csv").write_text(
        "id,lon,lat,people,tank\na,0,0,1,yes\nb,1,0,20,no\nc,2,0,300,no\nd,3,1,4000,no\n"
    )
    ring = [[1.4, -0.1], [1.6, -0.1], [1.6, 0.1], [1.4, 0.1], [1.4, -0.1]]
    (folder / "flood.geojson").write_text(json.dumps({"type": "Polygon", "coordinates": [ring]}))
    asked = "evaluate roads.csv flood.geojson --nodes places.csv --node-weight people --sources tank"
    answer = json.loads(run(f"{asked} --json --plot flood.svg").stdout)
    assert ([link["id"] for link in answer["removed"]], answer["unserved"]) == (["r1"], 4300)
    assert all(word in (folder / "flood.svg").read_text() for word in ("hazard", "cut off", "source"))


def test_a_curve_is_printed_stored_and_drawn(folder):
    outcome = run("curve roads.csv --budgets 0,1,100% --method own.py:first,own.py:proved --out c.csv --plot c.svg")
    rows = list(csv.DictReader((folder / "c.csv").read_text().splitlines()))
    assert [row["lcc"] for row in rows] == ["4", "2", "1"] * 2
    assert outcome.stdout.count("2 (50.0%)") == 2
    assert "own.py:proved" in (folder / "c.svg").read_text()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("solve roads.csv", "either --budget or --target-lcc"),
        ("solve roads.csv --budget -1", "negative"),
        ("solve absent.csv --budget 1", "absent.csv: cannot read"),
        (f"{SOLVE} magic", "unknown method"),
        (f"{SOLVE} own.py:unreached --cost miles", "line 1: no link column 'miles'"),
        (f"{SOLVE} own.py:unreached --threads 0", "threads is 0"),
        (f"{SOLVE} own.py:unreached --out cut.xls", "unknown output format"),
        (f"{SOLVE} own.py:unreached --plot cut.xls", "unknown picture format"),
        (f"{SOLVE} own.py:unreached --out roads.csv", "overwrite an input"),
        (f"{SOLVE} own.py:unreached --out roads.csv/cut.csv", "cannot write"),
        (f"{SOLVE} own.py:unreached --out cut.geojson", "needs coordinates"),
        (f"{SOLVE} own.py:unreached --label street", "column 'street' for the label. Choose from: id, km."),
        ("curve roads.csv --cost km --method own.py:unreached,spectral", "cannot honour link costs"),
    ],
)
def test_bad_input_is_refused_before_the_solve(arguments, message, folder):
    (folder / "old.json").write_text("old")
    outcome = run(f"{arguments} --out old.json")
    assert (outcome.exit_code, outcome.stdout, (folder / "old.json").read_text()) == (2, "", "old")
    assert message in outcome.stderr


@pytest.mark.skipif(os.geteuid() == 0, reason="root may write anywhere")
def test_a_read_only_folder_is_refused(folder):
    (folder / "locked").mkdir(mode=0o555)
    outcome = run(f"{SOLVE} own.py:unreached --out locked/cut.csv")
    assert outcome.exit_code == 2
    assert "cannot write (Permission denied)" in outcome.stderr


def test_a_full_disk_leaves_the_old_output_and_still_prints_the_answer(folder):
    (folder / "cut.csv").write_text("old")
    full = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (55, 55))"
    process = start(
        f"{SOLVE} own.py:first --json --out cut.csv", full, env=os.environ | {"PYTHONDONTWRITEBYTECODE": "1"}
    )
    out, err = process.communicate()
    assert (process.returncode, json.loads(out)["lcc"], (folder / "cut.csv").read_text()) == (2, 2, "old")
    assert "cannot write" in err
    assert sorted(path.name for path in folder.iterdir()) == ["cut.csv", "own.py", "roads.csv"]


def test_json_is_alone_even_if_a_c_library_prints():
    out, err = start(f"{SOLVE} own.py:noisy --json").communicate()
    assert json.loads(out)["lcc"] == 4
    assert "from Python" in err
    assert "from C" in err


@pytest.mark.parametrize(("method", "status"), [("patient", 130), ("deaf", -signal.SIGINT)])
def test_ctrl_c_stops_at_once_and_keeps_any_best_answer(method, status, folder):
    with start(f"{SOLVE} own.py:{method} --json --out cut.json") as process:
        try:
            assert "ready\n" in process.stderr
            process.send_signal(signal.SIGINT)
            out, _ = process.communicate(timeout=60)
        finally:
            process.kill()
    assert process.returncode == status
    assert ('"interrupted": true' in out) == (folder / "cut.json").exists() == (method == "patient")


@pytest.mark.parametrize("arguments", ["--help", f"{SOLVE} own.py:first"])
def test_simple_runs_import_nothing_heavy(arguments):
    heavy = {"jax", "numba", "pandas", "pyarrow", "networkx", "matplotlib"}
    process = start(arguments, f"import atexit, sys; atexit.register(lambda: print({heavy} & set(sys.modules)))")
    assert process.communicate()[0].endswith("set()\n")
    assert process.returncode == 0


def test_the_hash_seed_changes_nothing(folder):
    outputs = set()
    for seed in "12":
        start(f"{SOLVE} own.py:first --out cut.graphml", env=os.environ | {"PYTHONHASHSEED": seed}).communicate()
        outputs.add((folder / "cut.graphml").read_bytes())
        (folder / "cut.graphml").unlink()
    assert len(outputs) == 1


@pytest.mark.parametrize("page", ["usage.md", "formats.md", "tutorial.md", "orders.md"])
def test_the_examples_in_the_docs_run(page, folder):
    shutil.copy(DOCS / "tutorial" / "helsinki.csv", folder)
    text = (DOCS / page).read_text(encoding="utf-8")
    for name, content in re.findall(r"`([\w.]+)`:\n\n```(?:csv|python)\n(.*?)```", text, re.DOTALL):
        (folder / name).write_text(content, encoding="utf-8")
    commands = re.findall(r"(?m)^planar-bench (.*)", "".join(re.findall(r"```sh\n(.*?)```", text, re.DOTALL)))
    assert commands
    for command in commands:
        outcome = run(command)
        assert outcome.exit_code == 0, (command, outcome.stderr)
