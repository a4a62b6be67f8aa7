"""Results in, figures out. Figures are plain dicts: they are built a hundred times faster than `go.Figure`."""
