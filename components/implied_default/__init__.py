"""The parts of /implied-default."""
