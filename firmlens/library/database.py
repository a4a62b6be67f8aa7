"""The connection to the library's database: its address, its transactions and its migrations."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import platformdirs
import sqlalchemy as sa

from firmlens.library import URL_VARIABLE
from firmlens.library.records import LibraryUnavailable

VERSION = "2"
"""The schema that this release uses: the last of the migrations."""

_CONNECT_SECONDS = 3
_LOCK_SECONDS = 20
_WRITERS_LOCK = 0x4649524D  # any number will do, so long as every process uses the same
_ADDRESSES = "It looks like sqlite:////srv/library.sqlite or postgresql://user:password@host/database."


class Database:
    """A SQLite or PostgreSQL database. It is created, or brought up to date, when it is first used.

    Each transaction has a connection of its own. So a database that comes back is simply found again, and a forked
    process shares none.
    """

    def __init__(self, url: str) -> None:
        """An empty `url` stands for the file in the user's data folder."""
        self._url = _parsed(url)
        self._is_sqlite = self._url.get_backend_name() == "sqlite"
        self._engine = _engine(self._url)

    def exists(self) -> bool:
        """Tell whether the library may hold anything. Only a SQLite file that was never made is known not to."""
        return not self._is_sqlite or Path(str(self._url.database)).exists()

    @contextmanager
    def reading(self) -> Iterator[sa.Connection]:
        """Give a connection to a database with the current schema. Raises LibraryUnavailable if it fails."""
        with self._connected() as connection:
            yield connection

    @contextmanager
    def writing(self) -> Iterator[sa.Connection]:
        """Give a transaction that commits whole or not at all. Writers take turns, as saves are few and short."""
        with self._connected() as connection:
            self._wait_for_other_writers(connection)
            yield connection
            connection.commit()

    @contextmanager
    def _connected(self) -> Iterator[sa.Connection]:
        try:
            self._make_private_file()
            with self._engine.connect() as connection:
                self._migrate(connection)
                yield connection
        except sa.exc.DBAPIError as error:
            # The driver's first line names the cause. SQLAlchemy's own text would quote the case.
            cause = str(error.orig).strip().partition("\n")[0]
            raise LibraryUnavailable(f"The library's database cannot be used: {cause}.") from None
        except OSError as error:
            raise LibraryUnavailable(
                f"The library's file cannot be used: {error.filename}: {error.strerror}."
            ) from None

    def _make_private_file(self) -> None:
        if not self._is_sqlite:
            return
        path = Path(str(self._url.database))
        if not path.exists():
            path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
            path.touch(mode=0o600)

    def _wait_for_other_writers(self, connection: sa.Connection) -> None:
        if self._is_sqlite:
            connection.exec_driver_sql("BEGIN IMMEDIATE")
        else:
            connection.exec_driver_sql(f"SET LOCAL lock_timeout = '{_LOCK_SECONDS}s'")
            connection.execute(sa.select(sa.func.pg_advisory_xact_lock(_WRITERS_LOCK)))

    def _migrate(self, connection: sa.Connection) -> None:
        """Bring the schema up to date. Of several processes that find it behind, the first does so."""
        version = _version(connection)
        connection.rollback()
        if version == VERSION:
            return
        if version and not (version.isdecimal() and int(version) < int(VERSION)):
            raise LibraryUnavailable(
                f"The library has schema {version}, and this Firmlens reads up to {VERSION}. "
                "Upgrade Firmlens, or give the library a database of its own."
            )
        self._wait_for_other_writers(connection)
        upgrade(connection, VERSION)
        connection.commit()


def upgrade(connection: sa.Connection, version: str) -> None:
    """Run the migrations up to this version."""
    from alembic import command
    from alembic.config import Config

    config = Config(attributes={"connection": connection})
    config.set_main_option("script_location", "firmlens.library:migrations")
    command.upgrade(config, version)


def _version(connection: sa.Connection) -> str | None:
    if not sa.inspect(connection).has_table("alembic_version"):
        return None
    return connection.exec_driver_sql("SELECT version_num FROM alembic_version").scalar()


def file_url(path: Path) -> str:
    """Return the address of a SQLite file."""
    return sa.URL.create("sqlite", database=str(path.absolute())).render_as_string()


def _parsed(url: str) -> sa.URL:
    """Read a database's address. It may hold a password, so no message repeats it."""
    if not url:
        url = file_url(platformdirs.user_data_path("firmlens", appauthor=False) / "library.sqlite")
    try:
        address = sa.make_url(url)
    except (sa.exc.ArgumentError, ValueError):
        raise LibraryUnavailable(f"{URL_VARIABLE} is not a database's address. {_ADDRESSES}") from None
    if address.get_backend_name() in ("postgres", "postgresql"):
        return address.set(drivername="postgresql+psycopg")
    if address.get_backend_name() != "sqlite" or address.database in (None, "", ":memory:"):
        raise LibraryUnavailable(f"{URL_VARIABLE} must name a SQLite file or a PostgreSQL database. {_ADDRESSES}")
    return address


def _engine(url: sa.URL) -> sa.Engine:
    options: dict[str, object]
    if url.get_backend_name() == "sqlite":
        options = {"timeout": _LOCK_SECONDS, "isolation_level": None}  # `writing` begins the transactions itself
    else:
        options = {"connect_timeout": _CONNECT_SECONDS, "client_encoding": "utf8"}
    try:
        return sa.create_engine(url, poolclass=sa.NullPool, connect_args=options, hide_parameters=True)
    except ImportError:
        raise LibraryUnavailable('The library is on PostgreSQL, which needs the extra "postgres" installed.') from None
