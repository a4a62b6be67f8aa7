"""One module a route. Importing the package registers them all, so it must follow the creation of the app."""

from importlib import import_module
from pkgutil import iter_modules

for _module in iter_modules(__path__):
    import_module(f"{__name__}.{_module.name}")
