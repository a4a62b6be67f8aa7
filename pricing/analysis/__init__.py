"""What is done with models: fitting them, and tracing their curves."""
