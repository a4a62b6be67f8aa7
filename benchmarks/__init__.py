"""Speed targets. Run them with `make bench`; `make bench ARGS=fit` runs those whose name holds "fit"."""
