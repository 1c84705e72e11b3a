"""The article and its appendix: texts in which a run fills in every number, as Markdown pages or as one HTML file."""

import base64
import math
from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from markdown_it import MarkdownIt

from planar_bench.experiments.publishing.claim_tables import number
from planar_bench.experiments.publishing.facts import Facts
from planar_bench.experiments.publishing.summaries import SUMMARIES, markdown
from planar_bench.storage import write_text

# Each has its text in workflow/report/, and is published under the same name in docs/reproduction/.
PAGES = ("findings.md", "claims.md")
_MISSING = "n/a"
_NOTICE = """\
> **This run differs from the one that the text was written for.** Its numbers, tables and verdicts are its own, but a
> sentence that interprets them may not fit. The text expects these, which the run did not give: {}.

"""
_HTML = """<!doctype html>
<html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<title>A replication of a spanning-tree algorithm for planar graph dismantling</title>
<style>
body {{max-width: 54rem; margin: 2rem auto; padding: 0 1rem; font: 1.05rem/1.55 Georgia, serif; color: #1a1a1a}}
h1, h2, h3, table {{font-family: system-ui, sans-serif; line-height: 1.25}} h2 {{margin-top: 2em}}
img {{display: block; max-width: 100%; width: 45rem; margin: 1.8em auto 0}}
p:has(> img) + p {{font-size: 0.9rem; margin: 0 2.5rem 2em; color: #444}}
table {{border-collapse: collapse; font-size: 0.8rem; margin: 1.5em 0; display: block; overflow-x: auto}}
th, td {{border-bottom: 1px solid #ccc; padding: 0.35em 0.6em; text-align: left; vertical-align: top}}
blockquote {{margin: 1em 0; padding: 0.1em 1em; background: #fff4e0}} code {{font-size: 0.88em}}
#appendix {{margin-top: 4em; border-top: 1px solid #ccc}}
@media print {{tr, img {{break-inside: avoid}} table {{display: table}}}}
</style>
{}<div id="appendix">{}</div></html>
"""


def filled(page: str, texts: Path, results: Path, published: Path, pictures: str) -> str:
    """One of `PAGES` from the folder `texts`, as Markdown. Its pictures are linked in the folder `pictures`."""

    def figure(name: str) -> str:
        caption = " ".join((texts / f"{name}.rst").read_text(encoding="utf-8").split())
        return f"![{name.replace('_', ' ').capitalize()}]({pictures}/{name}.png)\n\n*{caption}*"

    def table(name: str) -> str:
        return markdown(SUMMARIES[name](results)).rstrip()

    environment = Environment(
        loader=FileSystemLoader(texts),
        undefined=StrictUndefined,
        keep_trailing_newline=True,
        extensions=["jinja2.ext.do"],
    )
    environment.filters |= {"num": _number, "percent": _percent, "interval": _interval}
    facts = Facts(results, published)
    text = environment.get_template(page).render(run=facts, claim=facts.claim, figure=figure, table=table)
    title, _, rest = text.partition("\n\n")
    return f"{title}\n\n{_NOTICE.format('; '.join(facts.surprises)) if facts.surprises else ''}{rest}"


def write_article(run: str, texts: str, published: str) -> str:
    """Write article.html in the folder `run`, from that run's own tables and figures."""
    folder = Path(run)
    pages = (filled(page, Path(texts), folder / "results", Path(published), "figures") for page in PAGES)
    write_text(folder / "article.html", _HTML.format(*(_as_html(page, folder) for page in pages)))
    return f"The article, with this run's numbers and figures, is {folder / 'article.html'}."


def _as_html(page: str, folder: Path) -> str:
    """Pictures are embedded. Links into the manual, which does not travel with the file, become plain text."""
    parser = MarkdownIt("commonmark", {"html": False}).enable("table")
    blocks = parser.parse(page)
    for token in (child for block in blocks for child in block.children or ()):
        if token.type == "image":
            content = base64.b64encode((folder / str(token.attrs["src"])).read_bytes()).decode()
            token.attrs["src"] = f"data:image/png;base64,{content}"
        elif token.type == "link_open" and not str(token.attrs["href"]).startswith("https:"):
            token.attrs = {"href": "#appendix"} if str(token.attrs["href"]).startswith(PAGES[1]) else {}
    return str(parser.renderer.render(blocks, parser.options, {}))


def _number(value: float, digits: int = 2) -> str:
    """Counts in full, figures from 0.1 to 10 to two decimals, and others to `digits` digits."""
    if math.isnan(value):
        return _MISSING
    if isinstance(value, float) and 0.1 <= abs(value) < 10:
        return f"{value:.2f}".replace("-", "−")
    return number(float(value), digits).replace("-", "−")


def _percent(value: float) -> str:
    return _MISSING if math.isnan(value) else f"{value:.0%}"


def _interval(found: Any) -> str:
    ends = "" if math.isnan(found.low) else f" ({_number(found.low)} to {_number(found.high)})"
    return f"{_number(found.value)}{ends}"
