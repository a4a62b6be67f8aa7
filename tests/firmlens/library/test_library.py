"""Every test that takes a library runs on SQLite and on PostgreSQL."""

import csv
import io
import multiprocessing
import os
import signal
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest
import sqlalchemy as sa
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext

from firmlens.cli import main
from firmlens.library import backups
from firmlens.library.cases import Library
from firmlens.library.database import VERSION, Database, file_url
from firmlens.library.records import LibraryUnavailable, NewerRevision
from firmlens.library.schema import METADATA
from pricing import Case, InputError, assess
from tests.servers import free_port

LEHMAN = Case.example("lehman-2008-09-12")
SAVED = Path(__file__).parent / "saved"
pytestmark = pytest.mark.xdist_group("library")


def test_a_save_adds_a_revision_and_the_earlier_one_stays(library):
    first = library.save(LEHMAN, author="Ana", note="First")
    changed = LEHMAN.replace(recovery=0.2)
    second = library.save(changed, author="Bob", based_on=(first.case_id, 1))
    assert library.revisions(first.case_id) == [second, first]
    assert library.load(first.case_id) == (second, changed)
    assert library.load(first.case_id, 1) == (first, LEHMAN)
    assert first.answer.probability == assess(LEHMAN).probability
    with pytest.raises(InputError, match="has no revision 3"):
        library.load(first.case_id, 3)
    with pytest.raises(InputError, match="has no case"):
        library.load("missing\0")


def test_a_revision_that_the_author_has_not_seen_is_told_first(library):
    case_id = library.save(LEHMAN, author="Ana").case_id
    library.save(LEHMAN, author="Bob", note="Checked", based_on=(case_id, 1))
    for based_on in ((case_id, 1), None):
        with pytest.raises(NewerRevision, match=r"Bob saved revision 2 .*“Checked”"):
            library.save(LEHMAN, author="Ana", based_on=based_on)
    assert len(library.revisions(case_id)) == 2
    assert library.save(LEHMAN, author="Ana", separate=True).case_id != case_id
    assert library.save(LEHMAN.replace(date="2008-09-15"), author="Ana", based_on=(case_id, 2)).case_id != case_id


def test_a_save_that_is_sent_twice_is_kept_once(library):
    assert library.save(LEHMAN, author="Ana", token="t") == library.save(LEHMAN, author="Ana", token="t")


def test_cases_are_found_by_issuer_ticker_and_date_and_a_deletion_is_undone(library):
    names = [("Société Générale", "GLE", "2024-03-28"), ("Fox 100%", None, "2024-06-28"), ("Ford", "F", "2023-06-30")]
    ids = [library.save(Case(issuer=name, ticker=ticker, date=day), author="").case_id for name, ticker, day in names]

    def found(text, **options):
        return [ids.index(revision.case_id) for revision in library.search(text, **options)]

    assert found("") == [1, 0, 2]
    assert found("SOCIETE gen") == found("gle") == found("2024-03") == found("march 2024") == [0]
    assert found("F") == [2, 1]
    assert found("%") == [1]
    assert found("_") == found("'; drop table cases; --") == []
    library.delete(ids[0], "Ana")
    assert (found(""), found("", deleted=True), library.deletion(ids[0])[1]) == ([1, 2], [0], "Ana")
    library.undelete(ids[0])
    assert found("") == [1, 0, 2]


def write_five(url, writer, start):
    library = Library(Database(url))
    start.wait()
    for turn in range(5):
        library.save(LEHMAN.replace(share_count=1 + 5 * writer + turn), author=str(writer), unseen_too=True)


def test_eight_writers_at_once_on_a_new_database_lose_nothing(url, library):
    processes = multiprocessing.get_context("fork")
    start = processes.Barrier(8)
    writers = [processes.Process(target=write_five, args=(url, writer, start)) for writer in range(8)]
    for writer in writers:
        writer.start()
    for writer in writers:
        writer.join(120)
    assert [writer.exitcode for writer in writers] == [0] * 8
    (latest,) = library.search()
    assert sorted(library.load(latest.case_id, number)[1].share_count for number in range(1, 41)) == list(range(1, 41))


def save_and_die(url, statements):
    """Is killed once the save has run so many statements that change something."""
    run = []

    def count(_connection, _cursor, statement, *_):
        if statement.lstrip().startswith(("INSERT", "UPDATE", "CREATE")):
            run.append(statement)
        if len(run) == statements:
            os.kill(os.getpid(), signal.SIGKILL)

    sa.event.listen(sa.Engine, "after_cursor_execute", count)
    Library(Database(url)).save(LEHMAN.replace(recovery=0.1), author="Doomed", unseen_too=True)


def test_a_process_killed_during_a_migration_or_a_save_leaves_nothing_half_done(url, library):
    def killed_after(statements):
        process = multiprocessing.get_context("fork").Process(target=save_and_die, args=(url, statements))
        process.start()
        process.join(60)
        return process.exitcode == -signal.SIGKILL

    assert killed_after(3)
    first = library.save(LEHMAN, author="Ana")
    for statements in (1, 2):
        assert killed_after(statements)
        assert library.search() == library.revisions(first.case_id) == [first]
    assert not killed_after(3)
    assert library.load(first.case_id)[1].recovery == 0.1


def test_the_commands_add_list_export_back_up_and_restore(url, new_url, library, tmp_path, capsys, monkeypatch):
    def firmlens(*words):
        status = main(["library", *map(str, words)])
        return status, capsys.readouterr()

    assert firmlens("list")[1].out.startswith("id,issuer,date,")
    LEHMAN.replace(issuer="=Zoë").save(tmp_path / "case.json")
    case_id = firmlens("add", tmp_path / "case.json")[1].out.strip()
    firmlens("add", tmp_path / "case.json", "--note", "Again")
    listing = firmlens("list")[1].out
    (row,) = csv.DictReader(io.StringIO(listing))
    assert (row["id"], row["issuer"], row["date"], row["revision"]) == (case_id, "'=Zoë", "2008-09-12", "2")

    assert firmlens("backup", "-o", tmp_path / "backup.sqlite")[0] == 0
    assert "already exists" in firmlens("backup", "-o", tmp_path / "backup.sqlite")[1].err
    assert "not empty" in firmlens("restore", tmp_path / "backup.sqlite")[1].err
    monkeypatch.setenv("FIRMLENS_LIBRARY_URL", new_url())
    assert "not a backup" in firmlens("restore", tmp_path / "case.json")[1].err
    assert firmlens("restore", tmp_path / "backup.sqlite")[0] == 0
    assert firmlens("list")[1].out == listing
    firmlens("export", case_id, "--revision", 1, "-o", tmp_path / "out.json")
    assert (tmp_path / "out.json").read_bytes() == (tmp_path / "case.json").read_bytes()


def test_the_migrations_build_the_schema_and_a_later_one_is_refused(library):
    with library.database.writing() as connection:
        assert compare_metadata(MigrationContext.configure(connection), METADATA) == []
        connection.exec_driver_sql("UPDATE alembic_version SET version_num = '99'")
    with pytest.raises(LibraryUnavailable, match="Upgrade Firmlens"):
        library.search()


@pytest.mark.parametrize("version", range(1, int(VERSION) + 1))
def test_a_library_of_each_schema_opens_whole(library, version, tmp_path):
    with closing(sqlite3.connect(tmp_path / "old.sqlite")) as old:
        old.executescript((SAVED / f"schema-{version}.sql").read_text(encoding="utf-8"))
    backups.restore(tmp_path / "old.sqlite", library.database)
    for opened in (library, Library(Database(file_url(tmp_path / "old.sqlite")))):
        (latest,) = opened.search("lehman")
        assert (latest.number, latest.author, latest.note) == (2, "Zoë", "Lower recovery")
        assert opened.load(latest.case_id, 1)[1].cds == LEHMAN.cds
        assert opened.load(latest.case_id)[1].recovery == 0.2


@pytest.mark.parametrize(
    ("address", "message"),
    [
        ("postgresql://ana:secret@127.0.0.1:{port}/cases", "Connection refused"),
        ("secret", "not a database's address"),
        ("mysql://ana:secret@127.0.0.1/cases", "must name a SQLite file or a PostgreSQL"),
        ("sqlite:///{junk}", "not a database"),
    ],
)
def test_a_database_that_cannot_be_used_is_named_without_its_password(address, message, tmp_path):
    (tmp_path / "junk").write_text("words " * 100)
    with pytest.raises(LibraryUnavailable, match=message) as refusal:
        Library(Database(address.format(port=free_port(), junk=tmp_path / "junk"))).search()
    assert "secret" not in str(refusal.value)


def test_the_default_library_is_a_private_file_in_the_data_folder(tmp_path, monkeypatch):
    monkeypatch.setattr("platformdirs.user_data_path", lambda *_, **__: tmp_path / "data")
    Library(Database("")).save(LEHMAN, author="Ana")
    assert (tmp_path / "data" / "library.sqlite").stat().st_mode & 0o077 == 0
