"""An answer as GraphML."""

import re
from pathlib import Path
from typing import Any

import numpy as np

from planar_bench.io.columns import is_blank
from planar_bench.io.spreadsheet import FORMAT_KEY
from planar_bench.present.files.fields import (
    FORMS,
    Columns,
    column_type,
    link_table,
    node_table,
    rows_of,
    summary_fields,
    with_steps,
)
from planar_bench.problem.graph import Ints
from planar_bench.problem.result import RESULT_FORMAT, Result

_XML_ESCAPES = str.maketrans({letter: f"&#{ord(letter)};" for letter in '&<>"\t\n\r'})
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def write_graphml(result: Result, path: Path, hardened: Ints) -> None:
    graph = result.graph
    facts = {FORMAT_KEY: RESULT_FORMAT, **summary_fields(result)}
    tables: dict[str, Columns] = {
        "graph": {
            name: [value] for name, value in {**facts, "crs": graph.meta.get("crs")}.items() if value is not None
        },
        "node": node_table(result),
        "edge": link_table(result, np.arange(graph.m), flagged=True),
    }
    if len(hardened):
        kind = FORMS[graph.kind].element
        tables[kind] = with_steps(tables[kind], np.arange(len(graph.costs)), hardened)
    # The input's link ids need not be unique, as GraphML's must, so they are data.
    names = {
        "node": {"id": tables["node"].pop("id")},
        "edge": {end: tables["edge"].pop(end) for end in ("source", "target")},
    }
    with path.open("w", encoding="utf-8", newline="") as file:
        file.write('<?xml version="1.0" encoding="UTF-8"?>\n<graphml xmlns="http://graphml.graphdrawing.org/xmlns">\n')
        for kind, columns in tables.items():
            for at, (name, values) in enumerate(columns.items()):
                file.write(
                    f'<key id="{kind}{at}" for="{kind}" attr.name="{_xml(name)}" attr.type="{column_type(values)}"/>\n'
                )
        file.write(f'<graph edgedefault="undirected">\n{_data("graph", next(rows_of(tables["graph"])))}\n')
        for kind, own in names.items():
            for attributes, row in zip(rows_of(own), rows_of(tables[kind]), strict=True):
                opening = " ".join(f'{name}="{_xml(value)}"' for name, value in attributes.items())
                file.write(f"<{kind} {opening}>{_data(kind, row)}</{kind}>\n")
        file.write("</graph>\n</graphml>\n")


def _data(kind: str, row: dict[str, Any]) -> str:
    cells = ((at, value) for at, value in enumerate(row.values()) if not is_blank(value))
    return "".join(f'<data key="{kind}{at}">{_xml(value)}</data>' for at, value in cells)


def _xml(value: Any) -> str:
    text = str(value).lower() if isinstance(value, bool) else str(value)
    return _NOT_XML.sub(lambda match: ascii(match[0])[1:-1], text).translate(_XML_ESCAPES)
