import io
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest
from PIL import Image

from components.watchlist.listing import Choices, Listing
from firmlens import cli
from firmlens.library import backups
from firmlens.library.letterhead import Letterheads, as_logo
from firmlens.library.lists import Lists
from firmlens.library.minutes import Minutes
from firmlens.library.records import Letterhead, NewerRevision
from pricing import Case, InputError, assess
from tests.pricing.analysis.test_book import BOOK, book, firms

LEHMAN = Case.example("lehman-2008-09-12").replace(review={"prepared_by": "Ana", "exposure": 30})
PDF = b"%PDF-1.7 \0\xff as tabled"


def picture(file_type, size=(2400, 300)):
    file = io.BytesIO()
    Image.new("RGB", size, "navy").save(file, format=file_type)
    return file.getvalue()


def test_a_tabled_revision_keeps_its_very_pdf_and_every_decision(library, tmp_path):
    minutes = Minutes(library)
    tabled = minutes.table(LEHMAN, PDF, author="Ana", based_on=None)
    assert minutes.table(LEHMAN, PDF, author="Ana", based_on=None) == tabled
    for decision in ("Approved", "Approved", "Declined"):
        minutes.decide(tabled.case_id, 1, decision, author="Zoë")
    library.save(LEHMAN.replace(recovery=0.1), author="Zoë", unseen_too=True)

    (tabling,) = minutes.tablings(tabled.case_id)
    assert (tabling.prepared_by, [made.text for made in tabling.decisions]) == ("Ana", ["Approved", "Declined"])
    standing = minutes.standing(tabled.case_id)
    assert (standing.revision, standing.decision, standing.probability) == (1, "Declined", assess(LEHMAN).probability)
    assert cli.main(["library", "export", tabled.case_id, "-o", str(tmp_path / "tabled.pdf")]) == 0
    assert (tmp_path / "tabled.pdf").read_bytes() == PDF

    with pytest.raises(InputError, match=r"No revision 2 of Lehman Brothers .* has been tabled"):
        minutes.decide(tabled.case_id, 2, "Approved", author="Zoë")
    with pytest.raises(NewerRevision):
        minutes.table(LEHMAN, PDF + b"again", author="Ana", based_on=(tabled.case_id, 1))
    with pytest.raises(InputError, match="who prepared"):
        minutes.table(LEHMAN.replace(review={}), PDF, author="Ana", based_on=None)
    assert len(minutes.tablings(tabled.case_id)) == 1


def test_a_list_is_kept_once_and_the_librarys_latest_cases_join_a_book(library):
    lists = Lists(library)
    snapshot = book().snapshot("Loans \0 Zoë")
    saved = lists.save(snapshot, {"firms": ["a file"]}, author="Ana")
    assert lists.save(snapshot, {"firms": ["a file"]}, author="Ana") == saved
    assert (lists.search("zoe"), lists.search("bonds")) == ([saved], [])
    assert (lists.snapshot(saved.id), lists.source(saved.id)) == (snapshot, {"firms": ["a file"]})

    library.save(LEHMAN, author="Ana")
    library.save(Case.example("lehman-2007-07-10"), author="Ana")
    listing = Listing(title="", origin="", firms=firms(BOOK), history=None, notes=[])
    for role, count in (("all", 4), ("only", 1)):
        table = listing.book(Choices.from_dict({"library": role, "book": {"probabilities": "market"}})).table
        assert len(table) == count
        assert table["expected_loss"].iloc[-1] == pytest.approx(30 * 0.6 * LEHMAN.hazard_curve().default_probability(1))


def test_the_last_letterhead_is_in_use(library):
    letterheads = Letterheads(library.database)
    assert letterheads.current() == Letterhead()
    logo = as_logo(picture("JPEG"))
    letterheads.save(Letterhead("Old Bank"), author="Ana")
    letterheads.save(Letterhead(" New\nBank ", logo), author="Ana")
    assert letterheads.current() == Letterhead("New Bank", logo)
    assert Image.open(io.BytesIO(logo)).size == (1200, 150)


@pytest.mark.parametrize(
    ("content", "message"),
    [(b"<svg/>", "PNG or a JPEG"), (picture("GIF"), "PNG or a JPEG"), (picture("PNG")[:200], "damaged")],
    ids=["svg", "gif", "cut short"],
)
def test_a_logo_that_is_no_picture_is_refused(content, message):
    with pytest.raises(InputError, match=message):
        as_logo(content)


def test_what_schema_2_added_opens_whole(library, tmp_path):
    with closing(sqlite3.connect(tmp_path / "old.sqlite")) as old:
        old.executescript((Path(__file__).parent / "saved" / "schema-2.sql").read_text(encoding="utf-8"))
    backups.restore(tmp_path / "old.sqlite", library.database)
    (lehman,) = library.search("lehman")
    assert Minutes(library).pdf(lehman.case_id) == PDF
    assert Minutes(library).standing(lehman.case_id).decision == "Declined"
    assert Letterheads(library.database).current().name == "A bank"
    (saved,) = Lists(library).search()
    assert [name.exposure for name in Lists(library).snapshot(saved.id).names] == [40, 25, 10]
    choices = Lists(library).source(saved.id)["choices"]
    assert choices["book"]["limits"] == {"exposure": 30}
