import pytest

from components.securities import instruments, security_results
from components.securities.instruments import INSTRUMENTS
from pricing import Case, InputError, estimate
from pricing.analysis.bond_valuation import Pricer
from pricing.models import MODELS
from pricing.models.structural.barrier import BarrierModel

SIMULATED = Case.example("simulated-2024-06-28")
PRICERS = {key: Pricer(model()) for key, model in MODELS.items() if not model.defaults_at_maturity()}
PRICERS["cds"] = Pricer(Case.example("gm-2011-04-18").hazard_curve())
PRICERS["history"] = Pricer((found := estimate(SIMULATED)).model, found)


@pytest.mark.slow
@pytest.mark.parametrize("source", PRICERS)
def test_every_security_is_drawn_or_refused_with_the_reason(source):
    pricer = PRICERS[source]
    for key, instrument in INSTRUMENTS.items():
        terms, errors = instruments.read(instrument, instruments.first_terms(100, 50), SIMULATED.date)
        assert not errors
        lasts = key != "preference" or source != "black-cox"
        if key in ("bond", "guarantee", "dollar") or (isinstance(pricer.credit, BarrierModel) and lasts):
            for card in security_results.results(instrument, terms, pricer)[1].children:
                graph = card.children[1].children
                line, *_, today = graph.figure["data"]
                drawn = [value for value in line["y"] if value is not None]
                assert 0 <= min(drawn) <= today["y"][0] <= 1.01 * max(drawn)
        else:
            with pytest.raises(InputError, match=r"default barrier|own debt is due"):
                security_results.results(instrument, terms, pricer)
