import io
import math
import re

import pytest
from pypdf import PdfReader
from python_calamine import CalamineWorkbook

from components.kit.printing.pdf import Document
from components.report import report_form
from components.report.content import SECTIONS, report
from components.report.report_form import Entries
from components.report.workbook import workbook
from firmlens import cli
from firmlens.library.records import Letterhead
from pricing import Case
from pricing.analysis.review.exposure import fall_in_value, losses
from pricing.models import MODELS

pytestmark = pytest.mark.xdist_group("review")
NAME, NOTES = "=1+1 <b>#Acme</b> $x$", '=SUM(A1) #set text(red) *bold* $a^2$ <b>b</b> \\ "q"'


def pages(content):
    return [" ".join(page.extract_text().split()) for page in PdfReader(io.BytesIO(content)).pages]


@pytest.fixture(scope="module")
def awkward(reviewed):
    bonds = [{"id": NAME, "maturity_date": "2016-06-15", "coupon": 0.05}]
    return reviewed.replace(issuer=NAME, bonds=bonds, review={"notes": NOTES, "left_out": ["ratings"]})


def test_the_pdf_leads_with_the_finding_keeps_text_as_text_and_is_the_same_each_time(awkward):
    content = Document(report(awkward).paper).pdf()
    first, *rest = pages(content)
    finding = f"CDS spreads put the chance that {NAME} defaults within five years at 25%."
    for text in (finding, "19% to 36%", awkward.fingerprint(whole=True)):
        assert text.replace(" ", "") in first.replace(" ", "")
    body = " ".join(rest)
    assert NOTES in body
    absent = [key for key, section in SECTIONS.items() if section.title not in body]
    assert absent == ["bonds", "ratings", "dates", "convertible"]
    assert Document(report(Case.from_json(awkward.to_json())).paper).pdf() == content


def test_the_workbook_holds_numbers_and_no_formula(awkward):
    book = CalamineWorkbook.from_filelike(io.BytesIO(workbook(report(awkward, whole=True))))
    sheets = {name: book.get_sheet_by_name(name).to_python() for name in book.sheet_names}
    assert (sheets["Finding"][0][0], sheets["Bonds"][1][0], sheets["Analyst's notes"][0][0]) == (NAME, NAME, NOTES)
    assert [row[1] for row in sheets["CDS spreads"][1:]] == pytest.approx([94, 214, 331, 377, 408])
    chance = next(row[1] for row in sheets["Finding"] if row[0] == "5-year default, risk-neutral")
    assert chance == pytest.approx(awkward.hazard_curve().default_probability(5), abs=0.005)
    assert {"Inputs", "Ratings", "Stress", "Models compared"} <= sheets.keys()


def test_the_command(tmp_path, capsys):
    Case.example("simulated-2024-06-28").replace(bonds=[]).save(tmp_path / "history.json")
    assert (
        cli.main(["report", str(tmp_path / "history.json"), "-o", str(tmp_path / "a.pdf"), "--leave-out", "data"]) == 0
    )
    text = " ".join(pages((tmp_path / "a.pdf").read_bytes()))
    assert "Changed from the example" in text
    assert "Market data" not in text
    Case().save(tmp_path / "empty.json")
    for case, message in ((str(tmp_path / "empty.json"), "no CDS quotes"), ("enron", "neither a file nor an example")):
        assert cli.main(["report", case, "-o", str(tmp_path / "b.xlsx")]) == 1
        assert message in capsys.readouterr().err


def test_page_one_stands_alone_however_much_is_written_and_names_no_model_or_parameter(reviewed):
    earlier = {"date": "2011-01-18", "basis": "bonds", "probability": 0.2, "spread": 0.025, "decision": "Held. " * 80}
    advice = f"{NOTES}\n" + "Cut the limit.\n" * 40
    settings = {"exposure": 25e6, "recommendation": advice, "prepared_by": NAME, "earlier": earlier}
    case = reviewed.replace(review=settings | {"left_out": list(SECTIONS)})
    (first,) = pages(Document(report(case).paper, Letterhead(NOTES)).pdf())
    assert first.count(NOTES) == 3  # the letterhead, the recommendation and the footer
    for words in ("Our exposure of 25 m", "Since the review of 18 January 2011", "+81 bp", "one of method", NAME):
        assert words in first
    assert first.count("Cut the limit.") == 40
    everyday_words = {"Recovery", "Share price", "Volatility", "Debt", "Rate", "Maturity"}
    names = {model.label for model in MODELS.values()}
    names |= {declared.label for model in MODELS.values() for declared in model.parameters()} - everyday_words
    own_words = first.replace(case.provenance(), "")  # which cites the paper that printed the quotes
    assert not [name for name in names if re.search(rf"\b{re.escape(name)}\b", own_words)]


def test_the_exposures_losses_agree_with_the_credit_triangle():
    spread = 0.03
    flat = {"date": "2024-01-02", "convention": "continuous", "rates": [{"tenor": 5, "rate": 0}]}
    before, after = (
        Case.from_dict(flat | {"cds": [{"tenor": 5, "spread": level}]}).hazard_curve() for level in (spread, 2 * spread)
    )
    found = losses(100, before)
    assert found.in_default == pytest.approx(60)
    assert found.within_one_year == pytest.approx(60 * (1 - math.exp(-0.05)), rel=1e-4)
    assert found.within_five_years == pytest.approx(60 * (1 - math.exp(-0.25)), rel=1e-4)
    survival_weighted_years = (1 - math.exp(-0.5)) / 0.1
    assert fall_in_value(100, before, after) == pytest.approx(100 * spread * survival_weighted_years, rel=1e-4)


def test_a_long_list_is_summed_up_in_the_pdf_and_whole_in_the_workbook_and_no_section_only_lacks_data():
    bonds = [
        {"id": f"XS{number:010}", "maturity_date": f"{2025 + number % 9}-06-15", "coupon": 0.06, "price": 99}
        for number in range(40)
    ]
    written = report(Case.from_dict({"date": "2024-04-08", "bonds": bonds}))
    assert [section.title for section in written.paper.sections] == ["The evidence", "The bond market", "Stress"]
    printed = pages(Document(written.paper).pdf())
    assert "The workbook lists all 40." in " ".join(printed)
    assert "XS00" not in " ".join(printed)
    assert min(map(len, printed)) > 500
    sheet = CalamineWorkbook.from_filelike(io.BytesIO(workbook(written))).get_sheet_by_name("Bonds").to_python()
    assert {row[0] for row in sheet[1:]} == {bond["id"] for bond in bonds}


def test_advice_and_names_written_for_another_date_are_kept_but_not_printed_until_changed():
    april = Case(date="2024-04-08", cds=[{"tenor": 5, "spread": 0.02}])
    entries = Entries(list(SECTIONS), "", "Keep the limit.", "Ana", "Bob", "")
    may = april.replace(review=report_form.read(april, entries), date="2024-05-03")
    may = may.replace(review=report_form.read(may, entries._replace(notes="A note is no sign-off.")))
    assert may.review.reviewed_by == "Bob"
    assert "2024-04-08" in str(report_form.carried_over(may))
    assert [name for _, name in report(may).paper.signatures] == ["", "", ""]
    assert "Keep the limit." not in str(report(may).paper.front)
    may = may.replace(review=report_form.read(may, entries._replace(reviewed_by="Cy")))
    assert [name for _, name in report(may).paper.signatures] == ["Ana", "Cy", ""]
