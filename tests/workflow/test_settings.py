import re
from pathlib import Path

import pytest
import yaml

from paper_figures.catalogue import FIGURES
from planar_bench.cli.reproduce import snakemake_arguments
from planar_bench.errors import InputError
from workflow.steps.settings import check_config

ROOT = Path(__file__).resolve().parents[2]


def merged(base, changes):
    nested = {key: merged(base.get(key, {}), value) for key, value in changes.items() if isinstance(value, dict)}
    return {**base, **changes, **nested}


def with_defaults(changes):
    return merged(yaml.safe_load((ROOT / "config/config.yaml").read_bytes()), changes)


@pytest.mark.parametrize(
    ("changes", "named"),
    [
        ({"solver": {"tres": 5}}, "config.solver.*'tres'"),
        ({"timming": {}}, "'timming'"),
        ({"datasets": {"small": {"node": 5}}}, "'node'"),
        ({"timing": {"methods": {"graphs": {"smal": 1}}}}, "config.timing.methods.graphs.*'smal'"),
        ({"files": [{"path": "a", "cost": "b"}]}, "'cost'"),
        ({"comparison": {"methods": ["papr"]}}, "'papr'"),
        ({"comparison": {"methods": ["mine.py:paper"]}}, "'paper' is taken"),
    ],
)
def test_a_wrong_key_is_refused_by_name(changes, named):
    with pytest.raises(InputError, match=named):
        check_config(with_defaults(changes))


def test_the_documented_settings_are_valid():
    folder = ROOT / "docs/reproduction"
    pages = "".join((folder / name).read_text(encoding="utf-8") for name in ("workflow.md", "cluster.md"))
    examples = re.findall(r"```yaml\n(.*?)```", pages, re.DOTALL)
    assert examples
    for example in examples:
        check_config(with_defaults(yaml.safe_load(example)))


def test_every_figure_has_a_caption():
    captions = {path.stem for path in (ROOT / "workflow/report").glob("*.rst")}
    assert {name for group in FIGURES.values() for name in group} <= captions


@pytest.mark.parametrize("given", [["--configfile", "mine.yaml"], ["--configfile=mine.yaml"]])
def test_the_users_config_is_applied_after_the_quick_one(tmp_path, given):
    arguments = snakemake_arguments(tmp_path, True, False, given)
    assert arguments[-3:] == ["--configfile", str(ROOT / "config/quick.yaml"), "mine.yaml"]
