"""One script for each version of the schema. A script that has been released never changes."""
