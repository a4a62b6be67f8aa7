"""A backup is a whole library in one SQLite file. It is made from either database, and restored into either."""

import shutil
import tempfile
from pathlib import Path

import sqlalchemy as sa

from firmlens.library.database import Database, file_url
from firmlens.library.schema import METADATA, REVISIONS
from pricing import InputError

_ROWS_AT_A_TIME = 50
_SQLITE_SIGNATURE = b"SQLite format 3\0"


def back_up(library: Database, path: Path) -> int:
    """Copy a library to a new file, and return how many revisions it holds. The file appears only when it is whole."""
    if path.exists():
        raise InputError(f"{path} already exists. Choose another name, so that no backup is lost.")
    with tempfile.TemporaryDirectory(dir=path.parent) as folder:
        unfinished = Path(folder) / path.name
        count = _copy(library, Database(file_url(unfinished)))
        unfinished.replace(path)
    return count


def restore(path: Path, library: Database) -> int:
    """Copy a backup into an empty library, and return how many revisions it holds."""
    with path.open("rb") as file:
        if file.read(len(_SQLITE_SIGNATURE)) != _SQLITE_SIGNATURE:
            raise InputError(f"{path} is not a backup of a library.")
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(shutil.copyfile(path, Path(folder) / "backup.sqlite"))  # an older one is migrated as it opens
        return _copy(Database(file_url(copy)), library)


def _copy(source: Database, target: Database) -> int:
    """Copy every row. The source is held as if for writing, so that no save lands halfway through."""
    with source.writing() as reader, target.writing() as writer:
        if any(_count(writer, table) for table in METADATA.sorted_tables):
            raise InputError("The library is not empty, so nothing was restored. Restore into a new one.")
        for table in METADATA.sorted_tables:
            rows = reader.execute(table.select().execution_options(yield_per=_ROWS_AT_A_TIME)).mappings()
            for batch in rows.partitions():
                writer.execute(table.insert(), [dict(row) for row in batch])
        return _count(writer, REVISIONS)


def _count(connection: sa.Connection, table: sa.Table) -> int:
    return connection.execute(sa.select(sa.func.count()).select_from(table)).scalar_one()
