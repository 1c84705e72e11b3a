"""`planar-bench reproduce`: run the Snakemake workflow, from a checkout or from the installed package."""

import os
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path

import click
from platformdirs import user_cache_path

from planar_bench.errors import InputError, OutputError


def workflow_folder() -> Path:
    """The folder that holds the Snakefile: inside the package in a wheel, above it in a checkout."""
    package = Path(__file__).resolve().parents[1]
    return package / "workflow" if (package / "workflow" / "Snakefile").is_file() else package.parent


def snakemake_arguments(directory: Path, quick: bool, slurm: bool, given: Sequence[str]) -> list[str]:
    """Snakemake's arguments. Defaults come from a profile, so that the `given` ones override them."""
    root = workflow_folder()
    rest = [part for word in given for part in (word.split("=", 1) if word.startswith("--configfile") else [word])]
    first = []
    if quick:
        # Only the last --configfile counts, so the quick config joins the user's own, ahead of their files.
        small = str(root / "config" / "quick.yaml")
        if flags := [place for place, word in enumerate(rest) if word in ("--configfile", "--configfiles")]:
            rest.insert(flags[-1] + 1, small)
        else:
            first += ["--configfile", small]
    if not any(word.startswith("--profile") for word in rest):
        first += ["--profile", str(root / "config" / "profiles" / ("slurm" if slurm else "local"))]
    return [*first, "--snakefile", str(root / "Snakefile"), "--directory", str(directory.resolve()), *rest]


def hold(folder: Path, shared: bool = False) -> bool:
    """Lock `folder` until this process ends, however it ends. False where the system has no such locks.

    Raises
    ------
    InputError : if another process holds the folder, unless both locks are `shared`
    """
    try:
        folder.mkdir(parents=True, exist_ok=True)
        handle = os.open(folder / ".planar-bench.lock", os.O_RDWR | os.O_CREAT, 0o666)
    except OSError as error:
        raise OutputError(f"{folder}: cannot write ({error.strerror}). Choose a writable folder.") from error
    try:
        import fcntl

        fcntl.flock(handle, (fcntl.LOCK_SH if shared else fcntl.LOCK_EX) | fcntl.LOCK_NB)
    except BlockingIOError as error:
        message = "the workflow is already running here. Wait, or choose another folder with --config out=FOLDER."
        raise InputError(message, folder) from error
    except (ImportError, OSError):
        return False
    return True


def _ensure_cache(directory: Path) -> None:
    """Snakemake needs a cache folder. Where the user's own is not writable, it goes in `directory`."""
    nearest = next(folder for folder in (user_cache_path(), *user_cache_path().parents) if os.access(folder, os.F_OK))
    if not (nearest.is_dir() and os.access(nearest, os.W_OK)):
        os.environ["XDG_CACHE_HOME"] = str(directory.resolve() / ".snakemake" / "cache")


@click.command(context_settings={"ignore_unknown_options": True})
@click.option("--quick", is_flag=True, help="Use small sizes, and write to DIR/build/quick.")
@click.option("--slurm", is_flag=True, help="Submit the jobs to SLURM, with the shipped profile.")
@click.argument("arguments", nargs=-1, type=click.UNPROCESSED, metavar="[DIR] [SNAKEMAKE ARGUMENTS]...")
def reproduce(quick: bool, slurm: bool, arguments: tuple[str, ...]) -> None:
    """Recompute the paper's tables, figures and claims in DIR/build/full.

    DIR comes first, and is the current folder if left out. The rest goes to Snakemake: a target such as priors,
    figures or verify, and options such as --cores 4 or --configfile mine.yaml.
    """
    named = bool(arguments) and not arguments[0].startswith("-")
    directory = Path(arguments[0] if named else ".")
    # The workflow holds its output folder itself, where that is possible. Snakemake's own lock would outlive a kill.
    can_lock = hold(directory / ".snakemake", shared=True)
    command = [sys.executable, "-m", "snakemake", *(["--nolock"] if can_lock else [])]
    command += snakemake_arguments(directory, quick, slurm, arguments[named:])
    _ensure_cache(directory)
    if os.name == "posix":
        # Snakemake takes over this process, so that it receives Ctrl-C and stops its own jobs.
        os.execv(command[0], command)
    sys.exit(subprocess.call(command))
