"""The parts of the methods page that no other page shows."""
