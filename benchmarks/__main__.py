"""Runs the rows whose names hold every word given, and fails if one misses its target."""

import os
import platform
import sys

from benchmarks import browser, explorer, fits, history, load, peers, reading, review, screening

missed = 0
print(f"Python {platform.python_version()} on {platform.machine()}, {os.cpu_count()} cores. Median, after a warm-up.\n")
for module in (peers, browser, explorer, fits, history, reading, review, screening, load):
    for row in module.rows():
        for figure in row.figures() if all(word.lower() in row.name.lower() for word in sys.argv[1:]) else ():
            missed += figure.missed
            print(figure, flush=True)
sys.exit(1 if missed else 0)
