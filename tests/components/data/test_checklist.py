from components.data import checklist
from pricing import Case


def test_prices_that_are_all_later_than_the_case_get_no_tick():
    history = [{"date": "2024-03-01", "close": 10}, {"date": "2024-03-04", "close": 11}]
    _cds, _options, too_late, *_ = checklist.items(Case(date="2023-01-02", history=history))
    assert not too_late.has
    assert "start on 2024-03-01" in too_late.unlocks
    _cds, _options, in_time, *_ = checklist.items(Case(date="2024-03-04", history=history))
    assert in_time.has == "2 prices"
