"""What is done with models: fitting and estimating them, and assessing, stressing and screening firms."""
