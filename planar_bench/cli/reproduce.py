"""`planar-bench reproduce`: run the Snakemake workflow, from a checkout or from the installed package."""

import os
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path

import click

from planar_bench.errors import OutputError


def workflow_folder() -> Path:
    """The folder that holds the Snakefile: inside the package in a wheel, above it in a checkout."""
    package = Path(__file__).resolve().parents[1]
    return package / "workflow" if (package / "workflow" / "Snakefile").is_file() else package.parent


def snakemake_command(directory: Path, quick: bool, arguments: Sequence[str]) -> list[str]:
    """Snakemake's command line. Defaults come from a profile, so that `arguments` override them."""
    root = workflow_folder()
    command = [sys.executable, "-m", "snakemake"]
    if not any(argument.startswith("--profile") for argument in arguments):
        command += ["--profile", str(root / "config" / "profiles" / "local")]
    snakefile = root / "config" / "quick.smk" if quick else root / "Snakefile"
    return [*command, "--snakefile", str(snakefile), "--directory", str(directory), *arguments]


@click.command(context_settings={"ignore_unknown_options": True})
@click.option("--quick", is_flag=True, help="Use small sizes, and write to DIR/build/quick.")
@click.argument("arguments", nargs=-1, type=click.UNPROCESSED, metavar="[DIR] [SNAKEMAKE ARGUMENTS]...")
def reproduce(quick: bool, arguments: tuple[str, ...]) -> None:
    """Recompute the paper's tables, figures and claims in DIR/build/full.

    DIR comes first, and is the current folder if left out. The rest goes to Snakemake: a target such as priors,
    figures, verify or report, and options such as --cores 4 or --configfile mine.yaml.
    """
    named = bool(arguments) and not arguments[0].startswith("-")
    directory = Path(arguments[0] if named else ".")
    try:
        (directory / ".snakemake").mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise OutputError(f"{directory}: cannot write ({error.strerror}). Choose a writable folder.") from error
    command = snakemake_command(directory, quick, arguments[named:])
    if os.name == "posix":
        # Snakemake takes over this process, so that it receives Ctrl-C and stops its own jobs.
        os.execv(command[0], command)
    sys.exit(subprocess.call(command))
