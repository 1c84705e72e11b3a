"""The `planar-bench` command. Commands import what they need when they run, so that `--help` is quick."""

import atexit
import gc
from importlib import import_module
from typing import Any

import click

from planar_bench.errors import PlanarBenchError

__all__ = ["main"]

# Each is a function of that name, in a module of that name.
COMMANDS = ("solve", "curve", "harden", "order", "evaluate", "info", "bench", "compare", "reproduce")
BAD_INPUT = 2
INTERRUPTED = 130


class _Commands(click.Group):
    """Loads a command on demand, and turns our errors into one message and an exit status."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        return getattr(import_module(f"{__name__}.{cmd_name}"), cmd_name) if cmd_name in COMMANDS else None

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except PlanarBenchError as error:
            click.echo(f"Error: {error}", err=True)
            ctx.exit(BAD_INPUT)
        except MemoryError:
            click.echo("Error: out of memory. Use a machine with more, or a smaller network.", err=True)
            ctx.exit(BAD_INPUT)
        except KeyboardInterrupt:
            click.echo("Interrupted.", err=True)
            ctx.exit(INTERRUPTED)


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110})
@click.version_option(package_name="planar-bench")
def main() -> None:
    """Find the links or nodes whose removal harms a network most: by its largest piece (LCC), or by unserved demand."""
    atexit.register(gc.freeze)  # Collecting Numba's and JAX's objects would add half a second to the exit.
    gc.set_threshold(100_000)  # Nor is there garbage to look for among them while they are imported.
