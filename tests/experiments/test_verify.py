import json

import pandas as pd
import pytest

from planar_bench.errors import InputError, PlanarBenchError
from planar_bench.experiments.publishing.verify import verify
from planar_bench.experiments.tables import read_table, tidy, write_table

ROWS = [{"graph": "007", "lcc": 1_000_000, "fit": 0.25}, {"graph": "NA", "lcc": None, "fit": 3.5}]


def check(tmp_path, rows):
    write_table(tidy(ROWS), tmp_path / "published/table.csv")
    write_table(tidy(rows), tmp_path / "table.csv")
    return verify([tmp_path / "table.csv"], str(tmp_path / "published"))


def test_a_fitted_value_may_differ_within_the_tolerance(tmp_path):
    assert "match" in check(tmp_path, [{**ROWS[0], "fit": 0.250001}, ROWS[1]])


@pytest.mark.parametrize(
    ("rows", "shown"),
    [
        ([{**ROWS[0], "lcc": 1_000_001}, ROWS[1]], "recomputed: 007,1000001,0.25"),
        ([{**ROWS[0], "fit": 0.2501}, ROWS[1]], "0.2501"),
        ([{**ROWS[0], "graph": "7"}, ROWS[1]], "recomputed: 7,"),
        ([ROWS[0], {**ROWS[1], "lcc": 0}], "NA,0"),
        (ROWS[:1], "no row"),
        ([{**row, "more": 1} for row in ROWS], "fit,more"),
    ],
)
def test_any_other_change_fails_with_its_row(tmp_path, rows, shown):
    with pytest.raises(PlanarBenchError, match=shown):
        check(tmp_path, rows)


def test_json_is_compared_by_value_and_a_missing_file_fails(tmp_path):
    (tmp_path / "published").mkdir()
    (tmp_path / "fit.json").write_text(json.dumps({"c": [1.0, 2.0]}))
    with pytest.raises(PlanarBenchError, match="missing"):
        verify([tmp_path / "fit.json"], str(tmp_path / "published"))
    (tmp_path / "published/fit.json").write_text(json.dumps({"c": [1.0000001, 2.1]}))
    with pytest.raises(PlanarBenchError, match=r"(?s)1 differing.*/c/1,2\.1"):
        verify([tmp_path / "fit.json"], str(tmp_path / "published"))


def test_names_stay_text_and_other_formats_are_refused(tmp_path):
    write_table(tidy(ROWS), tmp_path / "table.csv")
    assert read_table(tmp_path / "table.csv").graph.tolist() == ["007", "NA"]
    for columns, message in (({"format": [2]}, "format 2 is newer"), ({"lcc": [2]}, "no format version")):
        pd.DataFrame(columns).to_csv(tmp_path / "table.csv", index=False)
        with pytest.raises(InputError, match=message):
            read_table(tmp_path / "table.csv")
