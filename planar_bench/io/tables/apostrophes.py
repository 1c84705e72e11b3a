"""Tables that quote their cells with apostrophes, as those of PyPSA-Eur and GridKit do."""

import re

from planar_bench.io.source import Source
from planar_bench.io.spreadsheet import FORMAT_KEY
from planar_bench.io.tables.brackets import fields
from planar_bench.io.tables.lines import DELIMITERS, SPACES, head_rows, split_cells


def with_double_quotes(source: Source) -> Source:
    """`source` with the usual quotes around such cells. An apostrophe within a name, or before one, stays."""
    texts = [line.text for line in head_rows(source)] if "'" in source.text else []
    splits = {mark: sum(len(fields(text, mark)) > 1 for text in texts) for mark in DELIMITERS if mark != SPACES}
    mark = source.options.delimiter or max(splits, key=splits.__getitem__)
    opens = bool(splits.get(mark)) and any(f"{before}'" in source.text for before in ("\n", mark, f"{mark} "))
    if not opens or FORMAT_KEY in texts[0]:
        return source
    inner = rf"[^{mark}\n]"
    cell = re.compile(rf"""(?<!{inner}) *(?:"(?:[^"]|"")*+"|'((?:[^']|'')*+)') *(?!{inner})""")
    # In a row that is as wide as the first one, `'s-Hertogenbosch,Cantu'` is two names.
    width = len(split_cells(texts[0], mark))

    def is_quoted(match: re.Match[str]) -> bool:
        if match[1] is None or "\n" in match[1]:
            return False
        start, end = source.text.rfind("\n", 0, match.start()) + 1, source.text.find("\n", match.end())
        return mark not in match[1] or len(split_cells(source.text[start : end if end > 0 else None], mark)) != width

    def requoted(match: re.Match[str]) -> str:
        return match[0] if match[1] is None else '"{}"'.format(match[1].replace("''", "'").replace('"', '""'))

    return (
        source.with_text(cell.sub(requoted, source.text)) if any(map(is_quoted, cell.finditer(source.text))) else source
    )
