"""Each rule about columns without names decides its own example."""

import pytest

from planar_bench.io.tables.evidence import END_RULES, LEADING_RULES, Sample
from planar_bench.io.tables.lines import SPACES
from planar_bench.io.tables.table import Table


def deciding(rules, text):
    rows = [row.split() for row in text.split(" / ")]
    named = text.startswith("town")
    columns = list(zip(*rows[named:], strict=True))
    sample = Sample(Table([""] * len(columns), columns, lambda row: None, named, SPACES), len(rows))
    return next((rule for rule in rules if rule.holds(sample)), None)


@pytest.mark.parametrize(
    ("rules", "rule"),
    [pytest.param(rules, rule, id=rule.holds.__name__) for rules in (LEADING_RULES, END_RULES) for rule in rules],
)
def test_a_rule_decides_its_example(rules, rule):
    assert deciding(rules, rule.example) is rule


@pytest.mark.parametrize("text", ["1 2 7 / 2 3 5 / 3 1 8 / 3 4 9", "a b red / b c blue", "1 2 10 5 / 2 3 20 6"])
def test_no_rule_doubts_a_plain_list(text):
    assert deciding(LEADING_RULES + END_RULES, text) is None
