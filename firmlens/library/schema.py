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

TABLINGS = sa.Table(
    "tablings",
    METADATA,
    sa.Column("case_id", sa.String(16), primary_key=True),
    sa.Column("number", sa.Integer, primary_key=True, autoincrement=False),
    sa.Column("prepared_by", sa.Text, nullable=False),
    sa.Column("reviewed_by", sa.Text, nullable=False),
    sa.Column("pdf", sa.LargeBinary, nullable=False),
    sa.ForeignKeyConstraint(["case_id", "number"], ["revisions.case_id", "revisions.number"]),
)
"""A row for each revision that went before a committee, with the very file that it was given."""

DECISIONS = sa.Table(
    "decisions",
    METADATA,
    sa.Column("case_id", sa.String(16), primary_key=True),
    sa.Column("number", sa.Integer, primary_key=True, autoincrement=False),
    sa.Column("position", sa.Integer, primary_key=True, autoincrement=False),
    sa.Column("text", sa.Text, nullable=False),
    sa.Column("recorded_at", sa.DateTime, nullable=False),
    sa.Column("recorded_by", sa.Text, nullable=False),
    sa.ForeignKeyConstraint(["case_id", "number"], ["tablings.case_id", "tablings.number"]),
)
"""A row for each decision on a tabled revision. A correction is a further row, at the next `position`."""

LISTS = sa.Table(
    "lists",
    METADATA,
    sa.Column("id", sa.String(16), primary_key=True),
    sa.Column("title", sa.Text, nullable=False),
    sa.Column("date", sa.Date, nullable=False),
    sa.Column("names", sa.Integer, nullable=False),
    sa.Column("saved_at", sa.DateTime, nullable=False),
    sa.Column("author", sa.Text, nullable=False),
    sa.Column("snapshot", sa.Text, nullable=False),
    sa.Column("source", sa.Text, nullable=False),
)
"""A row for each saved list of firms. `snapshot` holds its figures of that day, and `source` its files and settings."""

LETTERHEADS = sa.Table(
    "letterheads",
    METADATA,
    sa.Column("position", sa.Integer, primary_key=True, autoincrement=False),
    sa.Column("name", sa.Text, nullable=False),
    sa.Column("logo", sa.LargeBinary),
    sa.Column("saved_at", sa.DateTime, nullable=False),
    sa.Column("author", sa.Text, nullable=False),
)
"""A row for each time that the organisation's name or logo was set. The last is in use."""
