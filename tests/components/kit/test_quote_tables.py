import pytest

from components.kit.quote_tables import TABLES
from pricing import Case, read_quotes
from pricing.intake.merge import merge_quotes


@pytest.mark.parametrize(
    ("name", "count"), [("cds", 5), ("options", 3), ("rates", 3), ("history", 3), ("balance_sheets", 2), ("bonds", 2)]
)
def test_each_template_uploads_as_it_is(name, count):
    quotes = read_quotes(TABLES[name].template().encode())
    assert len(getattr(merge_quotes(Case(), quotes.tables).case, name)) == count
