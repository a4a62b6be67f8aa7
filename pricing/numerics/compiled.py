"""The loops in `kernels/`, if the installation could compile them. Otherwise NumPy does their work, more slowly."""

from importlib import import_module
from types import ModuleType

kernels: ModuleType | None
try:
    kernels = import_module("pricing.numerics._kernels")
except ImportError:
    kernels = None
