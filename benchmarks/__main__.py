import os
import platform
import sys
from statistics import median
from time import perf_counter

from benchmarks import explorer, fits

missed = 0
print(f"Python {platform.python_version()} on {platform.machine()}, {os.cpu_count()} cores. Median, after a warm-up.\n")
for name, work, target, repeats in (*explorer.rows(), *fits.rows()):
    if not all(word.lower() in name.lower() for word in sys.argv[1:]):
        continue
    work()
    times = []
    for _ in range(repeats):
        start = perf_counter()
        work()
        times.append(perf_counter() - start)
    took = median(times)
    missed += took >= target
    print(
        f"{name:<66}{took * 1e3:>9,.1f} ms   {'under' if took < target else 'OVER'} {target * 1e3:,.0f} ms", flush=True
    )
sys.exit(1 if missed else 0)
