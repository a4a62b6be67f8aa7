import io

import pytest
from pypdf import PdfReader
from python_calamine import CalamineWorkbook

from components.report.content import SECTIONS, report
from components.report.pdf import Document
from components.report.workbook import workbook
from firmlens import cli
from pricing import Case

pytestmark = pytest.mark.xdist_group("review")
NAME, NOTES = "=1+1 <b>#Acme</b> $x$", '=SUM(A1) #set text(red) *bold* $a^2$ <b>b</b> \\ "q"'


def pages(content):
    return [" ".join(page.extract_text().split()) for page in PdfReader(io.BytesIO(content)).pages]


@pytest.fixture(scope="module")
def awkward(reviewed):
    bonds = [{"id": NAME, "maturity_date": "2016-06-15", "coupon": 0.05}]
    return reviewed.replace(issuer=NAME, bonds=bonds, review={"notes": NOTES, "left_out": ["ratings"]})


def test_the_pdf_leads_with_the_finding_keeps_text_as_text_and_is_the_same_each_time(awkward):
    content = Document(report(awkward)).pdf()
    first, *rest = pages(content)
    finding = f"CDS spreads put the chance that {NAME} defaults within five years at 25%."
    for text in (finding, "19% to 36%", awkward.fingerprint(whole=True)):
        assert text.replace(" ", "") in first.replace(" ", "")
    body = " ".join(rest)
    assert NOTES in body
    absent = [key for key, (title, _) in SECTIONS.items() if title not in body]
    assert absent == ["bonds", "ratings", "dates", "convertible"]
    assert Document(report(Case.from_json(awkward.to_json()))).pdf() == content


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
