"""Where the `firmlens` command begins."""

import gc
import sys


def main() -> int:
    """Import the program, and run the command line. Importing makes no garbage worth the collector's searches."""
    gc.disable()
    from firmlens import cli

    gc.freeze()
    gc.enable()
    return cli.main()


if __name__ == "__main__":
    sys.exit(main())
