"""The parts of /calibrate."""
