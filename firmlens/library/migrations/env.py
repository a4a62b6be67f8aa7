"""Runs the migrations inside the transaction that `Database` has opened, so that they happen whole or not at all."""

from alembic import context

context.configure(connection=context.config.attributes["connection"], transactional_ddl=True)
context.run_migrations()
