import pytest

from pricing.analysis.validation import SUITES


@pytest.mark.parametrize("suite", SUITES, ids=lambda suite: f"{suite.model} {suite.title}")
def test_every_figure_on_the_methods_page_passes(suite):
    checks = list(suite.run())
    assert checks
    assert [check for check in checks if not check.passed] == []
