"""The parts of /securities."""
