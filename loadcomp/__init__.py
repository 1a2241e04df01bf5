"""An onboard loading computer for ro-ro passenger ferries.

    ship = loadcomp.load_ship("my-ferry")
    condition = loadcomp.load_condition("departure.toml", ship)
    result = loadcomp.assess(ship, condition)

The names in `__all__` are the public interface. The subpackages are the program's own.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from loadcomp.version import __version__

__all__ = [
    "Assessment",
    "Check",
    "Condition",
    "InputError",
    "Ship",
    "Verdict",
    "__version__",
    "assess",
    "load_condition",
    "load_ship",
    "save_condition",
]

if TYPE_CHECKING:
    from loadcomp.api import *
else:
    # Imported on first use, so that the command can set numpy up before it loads.
    def __getattr__(name: str) -> object:
        if name in __all__:
            return getattr(import_module("loadcomp.api"), name)
        raise AttributeError(f"module 'loadcomp' has no attribute {name!r}")
