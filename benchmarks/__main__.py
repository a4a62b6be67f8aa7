import os
import platform
import sys

from benchmarks import explorer, fits, history, measure, reading, review

missed = 0
print(f"Python {platform.python_version()} on {platform.machine()}, {os.cpu_count()} cores. Median, after a warm-up.\n")
for row in (row for module in (explorer, fits, history, reading, review) for row in module.rows()):
    if not all(word.lower() in row.name.lower() for word in sys.argv[1:]):
        continue
    results = [(1e3 * measure.seconds(row.work, row.repeats), 1e3 * row.target, "ms")]
    if row.megabytes and sys.platform == "linux":
        results.append((measure.megabytes(row.work), row.megabytes, "MB"))
    for found, target, unit in results:
        missed += found >= target
        verdict = "under" if found < target else "OVER"
        print(f"{row.name:<66}{found:>9,.1f} {unit}   {verdict} {target:,.0f} {unit}", flush=True)
sys.exit(1 if missed else 0)
