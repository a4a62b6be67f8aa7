import pytest

from pricing import Case, assess
from pricing.analysis.review.changes import changes

JUNE = Case.example("lehman-2008-06-12")


def test_the_effects_of_the_changed_inputs_add_up_to_the_change_in_the_answer():
    wider = [quote.replace(spread=quote.spread + 0.001) if quote.tenor == 5 else quote for quote in JUNE.cds]
    later = JUNE.replace(cds=wider, recovery=0.25, share_price=20)
    spreads, recovery, share = changes(JUNE, later)
    assert [detail.label for detail in spreads.details] == ["5Y"]
    assert (recovery.before, recovery.after, share.after) == ("40%", "25%", "20.00")
    assert spreads.effect > 0 > recovery.effect and share.effect == 0
    assert spreads.effect + recovery.effect == pytest.approx(assess(later).probability - assess(JUNE).probability)
    assert changes(JUNE, JUNE) == []


def test_an_input_that_leaves_no_figure_has_no_effect_to_tell():
    (removed,) = changes(JUNE, JUNE.replace(cds=[]))
    assert (removed.after, removed.effect) == ("0 rows", None)
