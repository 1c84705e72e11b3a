"""JAX's devices, its compile cache, and programs sharded over seeds."""

import os
import threading
from collections.abc import Callable
from functools import cache, partial
from typing import Any

import jax
import numpy as np
from jax.sharding import Mesh, NamedSharding, PartitionSpec

from planar_bench.cache import cache_folder
from planar_bench.errors import InputError
from planar_bench.monitor import Monitor

SHARED, BY_SEED = PartitionSpec(), PartitionSpec("seeds")

_compiled: dict[Any, Any] = {}
_compile_lock = threading.Lock()


@cache
def _configure() -> None:
    """Set defaults, and keep whatever the user has set."""
    # JAX would take 75% of a GPU, leaving too little for other jobs. It reads this when it first opens the device.
    os.environ.setdefault("XLA_PYTHON_CLIENT_PREALLOCATE", "false")
    if jax.config.values["jax_compilation_cache_dir"] is None and (folder := cache_folder("jax")) is not None:
        jax.config.update("jax_compilation_cache_dir", str(folder))
        jax.config.update("jax_persistent_cache_min_compile_time_secs", 0)


def find_devices(kind: str) -> tuple[Any, ...]:
    """This process's devices of a kind: "cpu", "gpu", or "auto" for JAX's default."""
    _configure()
    try:
        return tuple(jax.local_devices(backend=None if kind == "auto" else kind))
    except RuntimeError as error:
        if kind == "gpu":
            raise InputError("JAX finds no GPU. Install planar-bench[cuda] beside one, or use the CPU.") from error
        raise InputError(f"JAX cannot open its devices ({error}). Check JAX_PLATFORMS, or use numba.") from error


class Runtime:
    """Runs the functions of `jax_programs`, with the seeds split evenly over `devices`."""

    def __init__(self, devices: tuple[Any, ...], monitor: Monitor) -> None:
        self.devices, self._monitor = devices, monitor
        self.lockstep = runs_in_lockstep(devices[0].platform)
        self._mesh = Mesh(np.array(devices), ("seeds",))

    def share(self, values: Any) -> Any:
        """Copy arrays to every device."""
        return jax.device_put(values, NamedSharding(self._mesh, SHARED))

    def run(self, program: Callable[..., Any], shared: Any, *by_seed: Any) -> Any:
        with jax.enable_x64(True):
            arguments = (self.share(shared), *jax.device_put(by_seed, NamedSharding(self._mesh, BY_SEED)))
            return jax.block_until_ready(self._compile(program, arguments)(*arguments))

    def _compile(self, program: Callable[..., Any], arguments: tuple[Any, ...]) -> Any:
        key = (program, self.devices, self.lockstep, *(leaf.shape for leaf in jax.tree.leaves(arguments)))
        if key not in _compiled:
            with self._monitor.compiling(), _compile_lock:
                sharded = jax.shard_map(
                    partial(program, lockstep=self.lockstep),
                    mesh=self._mesh,
                    in_specs=(SHARED, *[BY_SEED] * (len(arguments) - 1)),
                    out_specs=BY_SEED,
                    check_vma=False,
                )
                _compiled[key] = jax.jit(sharded).lower(*arguments).compile()
        return _compiled[key]


def runs_in_lockstep(platform: str) -> bool:
    """Whether seeds and k are mapped by `vmap`. See `jax_loops`."""
    return platform != "cpu"
