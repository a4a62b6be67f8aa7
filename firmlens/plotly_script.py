"""Plotly's script as it is served: the installed one, with two changes that make it quicker to start.

Each change is made only if the script has the shape that it expects. Without them the script is slower, and no less
right.
"""

import re
import zlib
from functools import cache
from importlib.resources import files
from pathlib import Path

_INSTALLED = Path(str(files("plotly") / "package_data" / "plotly.min.js"))

_LAZY_OPENING = b"this, () => {\n"
_LAZY_ENDING = b"return Plotly;\n}));"
_EAGER_OPENING = b"this, (function () {\n"
_EAGER_ENDING = b"return Plotly;\n})));"

# The one call that builds and registers some fifty modules, as in `core.register([a(),b(),c()])`.
_REGISTRATION = re.compile(rb"\.register\(\[((?:[\w$]+\(\),){20,}[\w$]+\(\))\]\)")


def fingerprint() -> str:
    """Return a few digits that change with the installed script or with this file, so that a browser may keep it."""
    installed = _INSTALLED.stat()
    identity = f"{installed.st_size} {installed.st_mtime} {Path(__file__).stat().st_mtime}"
    return f"{zlib.crc32(identity.encode()):08x}"


@cache
def served() -> bytes:
    """Return the script to send to a browser."""
    script = _INSTALLED.read_bytes()
    return with_traces_on_demand(compiled_on_arrival(script))


def compiled_on_arrival(script: bytes) -> bytes:
    """Put brackets round the function that holds all of Plotly.

    A browser compiles a bracketed function in the background as it arrives. Without the brackets it reads all five
    megabytes a second time when the function is called, and the page stands still meanwhile.
    """
    body = script.rstrip()
    if body.count(_LAZY_OPENING) != 1 or not body.endswith(_LAZY_ENDING):
        return script
    opened = body.replace(_LAZY_OPENING, _EAGER_OPENING)
    return opened.removesuffix(_LAZY_ENDING) + _EAGER_ENDING


def with_traces_on_demand(script: bytes) -> bytes:
    """Leave the kinds of trace beyond lines and markers unbuilt, with their builders in `Plotly.unbuiltModules`.

    Building them all, maps and WebGL included, is most of the time that the script takes to run.
    assets/libraries.js builds them when a chart needs them.
    """
    registrations = list(_REGISTRATION.finditer(script))
    if len(registrations) != 1:
        return script
    call = registrations[0]
    builders = call[1].replace(b"()", b"")
    return script[: call.start()] + b".unbuiltModules=[" + builders + b"]" + script[call.end() :]
