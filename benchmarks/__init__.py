"""Speed targets. Run them with `make bench`; `make bench ARGS=fit` runs those whose name holds "fit"."""

import firmlens  # noqa: F401  (before NumPy, so that BLAS keeps to one thread, as it does in the product)
