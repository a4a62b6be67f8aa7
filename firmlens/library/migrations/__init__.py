"""Alembic's scripts. `Database` runs them when it first meets a database that is behind."""
