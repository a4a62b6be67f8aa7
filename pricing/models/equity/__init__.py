"""Models of the share alone: those with a jump to default, and Carr's."""
