"""Whatever is done to a file, it gives a result or a clear error, and so does the use of that result."""

import json
from copy import deepcopy
from itertools import zip_longest
from pathlib import Path

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from components.kit.spreadsheets import Workbook
from pricing import Case, read_quotes
from pricing.analysis import screening
from pricing.analysis.assessment import assess_without_fitting
from pricing.analysis.default_fit import current_fit, explored_model
from pricing.analysis.estimation import estimate
from pricing.analysis.model_curves import Backdrop
from pricing.analysis.review.ranking import entries
from pricing.intake.merge import merge_quotes
from pricing.models import Barone, Merton
from tests.pricing.readers.test_layouts import CASES
from tests.properties import seeded
from tests.properties.firms import answer

SAVED = (Path(__file__).parent.parent / "cases" / "format-1.json").read_text(encoding="utf-8")
FILES = [text for text, *_ in CASES.values()] + [screening.EXAMPLE.read_text()[:330]]
CELLS = [
    "", " ", "0", "-1", "1e308", "1e999", "1e-320", "nan", "inf", "9" * 400, "1,5", "(3)", "5%%", "²", "٣", "0Y",
    "999Y", "9999-12-31", "0001-01-01", "31/02/2020", "20200230", "45000", '"', "\x00", "\n", ";", "\t", "=1+1",
    "Date", "Strike", "Tenor", "Spread", "5Y", "put",
]  # fmt: skip
VALUES = [
    None, True, 0, -1, 1, 1e-320, 1e20, 1e308, 10**400, float("nan"), "", "x", "merton", "\ud800", "9999-12-31",
    "1950-01-01", [], {}, [[]], [1, 2],
]  # fmt: skip


@st.composite
def mangled_bytes(draw, content):
    for _ in range(draw(st.integers(0, 2))):
        at = draw(st.integers(0, len(content)))
        content = content[:at] + draw(st.binary(max_size=3)) + content[at + draw(st.sampled_from([0, 1, 20, 10**6])) :]
    return content


@st.composite
def mangled_files(draw):
    rows = [line.split(",") for line in draw(st.sampled_from(FILES)).splitlines()]
    for _ in range(draw(st.integers(1, 3))):
        row = draw(st.sampled_from(rows))
        at, cell = draw(st.integers(0, len(row) - 1)), draw(st.sampled_from(CELLS))
        match draw(st.sampled_from(["cell", "cell", "column", "copy row", "copy column", "turn"])):
            case "cell":
                row[at] = cell
            case "column":
                rows = rows[:1] + [[*each[:at], cell, *each[at + 1 :]] for each in rows[1:]]
            case "copy row":
                rows.insert(draw(st.integers(0, len(rows))), list(row))
            case "copy column":
                rows = [each + each[at : at + 1] for each in rows]
            case _:
                rows = list(map(list, zip_longest(*rows, fillvalue="")))
    if (encoding := draw(st.sampled_from(["utf-8", "utf-8", "utf-16", "cp1252", "xlsx"]))) == "xlsx":
        (book := Workbook()).sheet("Sheet")
        book.rows(rows)
        content = book.close()
    else:
        content = "\n".join(map(",".join, rows)).encode(encoding, errors="replace")
    return draw(st.just(content) | mangled_bytes(content))


@pytest.mark.slow
@seeded(250)
@given(mangled_files())
def test_a_mangled_quote_file(content):
    if quotes := answer(read_quotes, content):
        assert quotes.tables and all(len(table) for table in quotes.tables.values())
        if merged := answer(merge_quotes, Case(), quotes.tables):
            assert Case.from_json(merged[0].to_json()) == merged[0]
        if "firms" in quotes.tables and (
            result := answer(screening.screen, quotes.tables["firms"], screening.Settings())
        ):
            assert (result.table["assets"].notna() == (result.table["problem"] == "")).all()


@st.composite
def mangled_cases(draw):
    data = json.loads(SAVED)
    for _ in range(draw(st.integers(1, 3))):
        holder = data
        while True:
            key = draw(st.sampled_from(list(holder) if isinstance(holder, dict) else range(len(holder))))
            if not (isinstance(holder[key], dict | list) and holder[key] and draw(st.integers(0, 7))):
                break
            holder = holder[key]
        if draw(st.integers(0, 3)):
            holder[key] = deepcopy(draw(st.sampled_from(VALUES)))
        else:
            del holder[key]
    return json.dumps(data).encode()


@pytest.mark.slow
@seeded(300)
@given(mangled_cases() | mangled_bytes(SAVED.encode()))
def test_a_mangled_case(content):
    if (case := answer(Case.from_json, content)) is not None:
        assert Case.from_json(case.to_json().encode()) == case
        for use in (
            Backdrop.of,
            estimate,
            lambda case: current_fit(Barone, case),
            lambda case: explored_model(Merton, case),
        ):
            answer(use, case)
        if case.comparison and case.comparison.inputs == case.fingerprint():
            answer(lambda case: entries(case, assess_without_fitting(case)), case)


amounts = st.floats(1e-6, 1e15)
tenors = st.lists(st.floats(0.01, 100), max_size=5, unique=True)


@pytest.mark.slow
@seeded(60)
@given(
    st.text(max_size=120),
    st.text(),
    amounts,
    tenors,
    st.floats(1e-6, 10),
    st.dates(*pd.to_datetime(["1950-01-01", "2097-12-31"]).date),
)
def test_a_case_survives_save_and_load_whole(tmp_path_factory, issuer, notes, price, tenors, spread, date):
    whole, path = Case.from_json(SAVED), tmp_path_factory.getbasetemp() / "case.json"
    quotes = [{"tenor": tenor, "spread": spread} for tenor in tenors]
    case = whole.replace(
        issuer=issuer, share_price=price, cds=quotes, date=date, review=whole.review.replace(notes=notes)
    )
    case.save(path)
    assert Case.load(path) == case
