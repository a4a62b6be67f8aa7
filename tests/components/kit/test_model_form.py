import pytest

from components.kit import model_form
from pricing import Case
from pricing.models import AT1P


def volatility_labels(firm):
    return [entry.label for entry in model_form.numbers(firm) if entry.name.startswith("asset_vols")]


@pytest.mark.parametrize("date", ["2024-06-28", "2024-04-08", "2024-09-19"])
def test_levels_are_named_by_the_quoted_tenor_wherever_its_standard_contract_ends(date):
    """On these days the one-year contract has 357, 438 and 274 days to run."""
    cds = [{"tenor": tenor, "spread": 0.01} for tenor in (0.5, 1, 3, 10)]
    case = Case(date=date, convention="isda", cds=cds)
    firm = AT1P.in_case(case, AT1P.case_values(case))
    assert volatility_labels(firm) == [f"Asset volatility {name}" for name in ("6M", "1Y", "3Y", "10Y")]


def test_a_level_that_ends_with_no_standard_contract_is_named_by_its_own_time():
    case = Case(date="2024-06-28", convention="isda")
    firm = AT1P.in_case(case, {"assets": 100, "barrier": 40, "tenors": [33 / 365, 2.6], "asset_vols": [0.2, 0.2]})
    assert volatility_labels(firm) == ["Asset volatility 33d", "Asset volatility 2.6Y"]
