"""The process around the app: its command line, its web server and its jobs."""

import os

# The matrices are small, and a pool of threads in every process would only spin on the others' cores.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
os.environ.setdefault("VECLIB_MAXIMUM_THREADS", "1")  # Apple's Accelerate
