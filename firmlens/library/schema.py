"""The library's tables as they stand. A change here needs a migration in `migrations/versions/`."""

import sqlalchemy as sa

METADATA = sa.MetaData()

CASES = sa.Table(
    "cases",
    METADATA,
    sa.Column("id", sa.String(16), primary_key=True),
    sa.Column("issuer_key", sa.Text, nullable=False),
    sa.Column("date", sa.Date, nullable=False),
    sa.Column("search_text", sa.Text, nullable=False),
    sa.Column("latest", sa.Integer, nullable=False),
    sa.Column("deleted_at", sa.DateTime),
    sa.Column("deleted_by", sa.Text),
    sa.Index("cases_by_issuer", "issuer_key", "date"),
)
"""A row for each case, as of its `latest` revision."""

REVISIONS = sa.Table(
    "revisions",
    METADATA,
    sa.Column("case_id", sa.String(16), sa.ForeignKey("cases.id"), primary_key=True),
    sa.Column("number", sa.Integer, primary_key=True, autoincrement=False),
    sa.Column("token", sa.String(64), nullable=False, unique=True),
    sa.Column("issuer", sa.Text, nullable=False),
    sa.Column("ticker", sa.Text, nullable=False),
    sa.Column("date", sa.Date, nullable=False),
    sa.Column("saved_at", sa.DateTime, nullable=False),
    sa.Column("author", sa.Text, nullable=False),
    sa.Column("note", sa.Text, nullable=False),
    sa.Column("basis", sa.String(16)),
    sa.Column("probability", sa.Double),
    sa.Column("low", sa.Double),
    sa.Column("high", sa.Double),
    sa.Column("content", sa.Text, nullable=False),
)
"""A row for each save, which is never changed. `content` is the text of a saved case, in the format of its day."""
