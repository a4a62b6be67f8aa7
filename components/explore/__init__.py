"""The parts of /explore."""
