"""Copy a run's tables and pictures into the project, and rewrite the article and the tables that its docs quote."""

import re
import shutil
from pathlib import Path

from planar_bench.errors import InputError
from planar_bench.experiments.publishing.article import PAGES, filled
from planar_bench.experiments.publishing.summaries import SUMMARIES, markdown
from planar_bench.storage import atomic_path, write_text

# What a run says about the user's own networks stays in the run's folder.
PRIVATE = "files"
_QUOTED = re.compile(r"^(<!-- table: (\w+) -->\n).*?^(?=<!-- end of table -->)", re.DOTALL | re.MULTILINE)


def publish(run: str, project: str, texts: str) -> str:
    """Publish every table and picture in the folder `run`, those of further targets included."""
    root, count = Path(project), 0
    for source, target in (("results", "results"), ("figures", "paper_figures/published")):
        for path in sorted((Path(run) / source).glob("[!.]*")):
            if path.stem != PRIVATE:
                copy(path, str(root / target / path.name))
                count += 1
    for name in PAGES:
        write_text(root / "docs/reproduction" / name, manual_page(name, Path(texts), root / "results"))
    for page in [*root.glob("README.md"), *root.glob("docs/**/*.md")]:
        refresh_page(page, root / "results")
    return f"Published {count} files in {root}."


def manual_page(name: str, texts: Path, results: Path) -> str:
    """The article or its appendix, as it stands in docs/reproduction/."""
    page = filled(name, texts, results, results, "../../paper_figures/published")
    return f"<!-- Written by `make publish`. Edit workflow/report/{name}. -->\n{page}"


def copy(source: Path, target: str) -> None:
    """Copy a file atomically."""
    with atomic_path(target) as draft:
        shutil.copyfile(source, draft)


def refresh_page(page: Path, results: Path) -> None:
    """Rewrite what stands between each `<!-- table: NAME -->` line and the next `<!-- end of table -->`."""

    def table(match: re.Match[str]) -> str:
        if match[2] not in SUMMARIES:
            raise InputError(f"unknown table {match[2]!r}. Choose from {', '.join(SUMMARIES)}.", page)
        return f"{match[1]}\n{markdown(SUMMARIES[match[2]](results))}\n"

    old = page.read_text(encoding="utf-8")
    if (new := _QUOTED.sub(table, old)) != old:
        write_text(page, new)
