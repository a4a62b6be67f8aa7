"""Compiles the kernels into the wheel. Where there is no C compiler, the wheel is built without them."""

import sys
import sysconfig
import tempfile
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface
from setuptools import Distribution, Extension

# None of these changes a result. Without contraction, every processor rounds alike.
_GCC_FLAGS = ["-O3", "-g0", "-fno-math-errno", "-fno-trapping-math", "-ffp-contract=off"]


class Kernels(BuildHookInterface):
    """The step of the build that compiles. Hatchling runs it in the project's folder."""

    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        """Compile for the wheel, or beside the source for an editable installation."""
        self._scratch = tempfile.TemporaryDirectory()
        destination = Path() if version == "editable" else Path(self._scratch.name)
        library = _compile(destination, self._scratch.name)
        if not library.exists():
            self.app.display_warning("The kernels could not be compiled, so fits will be slower.")
        elif version != "editable":
            platform = sysconfig.get_platform().replace("-", "_").replace(".", "_")
            build_data["force_include"][str(library)] = library.relative_to(destination).as_posix()
            build_data["pure_python"] = False
            build_data["tag"] = f"cp311-abi3-{platform}"

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        """Clear away the compiler's files."""
        self._scratch.cleanup()


def _compile(destination: Path, scratch: str) -> Path:
    """Try to compile the kernels, and give the path at which the library would be."""
    extension = Extension(
        "pricing.numerics._kernels",
        sources=sorted(str(path) for path in Path("pricing/numerics/kernels").glob("*.c")),
        extra_compile_args=[] if sys.platform == "win32" else _GCC_FLAGS,
        py_limited_api=True,
        optional=True,
    )
    command = Distribution({"ext_modules": [extension]}).get_command_obj("build_ext")
    command.build_lib = str(destination)
    command.build_temp = scratch
    command.ensure_finalized()
    library = Path(command.get_ext_fullpath(extension.name))
    library.unlink(missing_ok=True)  # so that a failure cannot leave an older build in use
    command.run()
    return library
