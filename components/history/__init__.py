"""The parts of /history."""
