from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import fsolve
from scipy.stats import norm

from components.shell.examples import fitted_example
from pricing import Case, assess
from pricing.analysis import assessment as assessment_module
from pricing.analysis.assessment import assess_without_fitting
from pricing.analysis.assessment import options as options_module
from pricing.analysis.assessment.cds import cds_evidence, readings_by_recovery
from pricing.analysis.assessment.summary import ceiling_percent, summarise
from pricing.market.cds import bootstrap
from pricing.market.ceilings import put_ceilings
from pricing.models import MODELS, HurdYi
from tests.pricing.bond_lists import BARE, bond_case

RATES = [{"tenor": 5, "rate": 0.04}]


def with_spreads(spreads, **facts):
    cds = [{"tenor": tenor, "spread": bp / 1e4} for tenor, bp in spreads.items()]
    return Case(cds=cds, rates=RATES, **facts)


def put(strike, ask, maturity=1.0, bid=0.0):
    return {"type": "put", "maturity": maturity, "strike": strike, "bid": bid, "ask": ask}


def chain_of(firm, maturities=(0.5, 1.0)):
    return [
        {"maturity": maturity, "strike": strike, "implied_vol": firm.implied_vol(strike, maturity)}
        for maturity in maturities
        for strike in (60, 80, 100, 120)
    ]


def test_one_spread_gives_the_credit_triangle_and_a_range_over_recovery():
    def triangle(recovery):
        return 1 - np.exp(-5 * 0.0072 / (1 - recovery))

    assessment = assess(with_spreads({5: 72}))
    assert assessment.basis == "cds"
    assert assessment.probability == pytest.approx(triangle(0.4), rel=0.01)
    assert assessment.probability_range == pytest.approx((triangle(0.2), triangle(0.6)), rel=0.01)
    five_years = assessment.evidence.set_index("horizon").loc[5]
    assert (five_years["market"], five_years["measure"]) == ("cds", "risk-neutral")
    assert five_years["range_over"] == "recovery from 20% to 60%"


def test_a_steep_investment_grade_curve_is_bootstrapped():
    spreads = {1: 11, 3: 22, 5: 38, 7: 52, 10: 67}
    curve = bootstrap(list(spreads), [bp / 1e4 for bp in spreads.values()], 0.4, 0.04)
    assert assess(with_spreads(spreads)).probability == pytest.approx(curve.default_probability(5))
    assert assess(with_spreads(spreads)).probability == pytest.approx(0.032, abs=0.0005)


def test_bid_and_ask_widen_the_range():
    quote = {"tenor": 5, "spread": 0.02, "bid": 0.018, "ask": 0.022}
    assessment = assess(Case(cds=[quote], rates=RATES))
    low = bootstrap([5], [0.018], 0.2, 0.04).default_probability(5)
    high = bootstrap([5], [0.022], 0.6, 0.04).default_probability(5)
    assert assessment.probability_range == pytest.approx((low, high))
    assert "from bid to ask" in assessment.headline.range_over


def test_the_table_over_recoveries_stays_between_nothing_and_everything():
    readings = readings_by_recovery(with_spreads({5: 300}, recovery=0.1))
    assert [reading.recovery for reading in readings] == pytest.approx([0, 0.1, 0.2, 0.3])


def test_a_fault_past_five_years_is_named_and_leaves_the_headline_alone():
    assessment = assess(with_spreads({1: 500, 5: 600, 10: 150}))
    assert assessment.probability == pytest.approx(assess(with_spreads({1: 500, 5: 600})).probability)
    assert "10Y" in assessment.warnings[0]


def test_a_slightly_impossible_curve_gets_the_nearest_and_a_grossly_impossible_one_gets_none():
    slight = assess(with_spreads({1: 1000, 3: 330, 5: 300}))
    curve = slight.lead.curve
    assert curve.hazards[1] == pytest.approx(0, abs=1e-6)
    assert curve.cds_spread(1) < 0.1  # the miss is shared between the two tenors at fault
    assert curve.cds_spread(3) > 0.033
    assert curve.cds_spread(5) == pytest.approx(0.03, rel=1e-4)
    assert "nearest possible curve is used" in slight.warnings[0]

    case = with_spreads({1: 3000, 5: 100})
    gross = assess(case)
    assert (gross.basis, gross.probability, gross.probability_range) == (None, None, None)
    assert "Even the nearest possible curve misses" in summarise(gross, case).support


def test_a_curve_that_ends_early_is_called_an_extrapolation():
    assert "extrapolation" in assess(with_spreads({1: 100})).warnings[0]


def test_a_cds_headline_needs_no_fit(monkeypatch):
    monkeypatch.setattr(options_module, "calibrate", None)
    assessment = assessment_module.assess_without_fitting(Case.example("gm-2011-04-18"))
    assert (assessment.basis, assessment.awaits_fit) == ("cds", True)


def test_the_cheapest_put_caps_default_even_with_no_bid():
    options = [put(25, 0.27), put(50, 1.0, bid=0.9), put(20, 0.01, bid=0.5), put(25, 0.3, maturity=0.5)]
    case = Case(share_price=100, rates=RATES, options=options)
    (ceiling,) = put_ceilings(case)  # the crossed market is ignored, and the dearer put of six months adds nothing
    assert ceiling.probability == pytest.approx(0.27 / (25 * np.exp(-0.04)))

    assessment = assess(case)
    assert assessment.probability is None
    assert assessment.evidence["high"].tolist() == [ceiling.probability]
    summary = summarise(assessment, case)
    assert "at most 1.2% by" in summary.finding
    assert "add a CDS spread" in summary.support


@pytest.mark.parametrize("hazard", [0.002, 0.03, 0.2])
def test_a_ceiling_is_never_below_the_default_probability_that_priced_the_puts(hazard):
    firm = HurdYi(hazard=hazard, vol=0.3, vol_share=0.3, power=1, rate=0.04)
    ceilings = put_ceilings(Case(share_price=100, rates=RATES, options=chain_of(firm)))
    assert len(ceilings) == 2
    for ceiling in ceilings:
        assert firm.default_probability(ceiling.horizon) < ceiling.probability


def test_a_ceiling_is_rounded_up():
    assert [ceiling_percent(value) for value in (0.0112, 0.012, 0.121)] == ["1.2%", "1.2%", "13%"]


def test_puts_that_allow_less_than_the_cds_imply_are_said_to_disagree():
    case = with_spreads({1: 600, 5: 600}, share_price=100, options=[put(25, 0.27)])
    assert summarise(assess(case), case).agreement.startswith("The puts disagree: they allow at most 1.2%")


@pytest.mark.slow
def test_options_lead_with_a_cap_and_only_if_the_model_matches_them():
    firm = HurdYi(hazard=0.04, vol=0.3, vol_share=0.4, power=1.5, rate=0.04)
    options = chain_of(firm)
    case = Case(share_price=100, rates=RATES, options=options)
    matched = assess(case)
    low, high = matched.probability_range
    assert matched.basis == "options"
    # The cap binds up to the last expiry. After it this firm's hazard rises, and the cap's stays flat.
    assert low < 1 - (1 - firm.default_probability(1)) ** 5 < high
    assert matched.lead.curve.default_probability(5) == pytest.approx(high)
    condition = "if the rate of default stays flat after the last expiry, in 12 months"
    assert summarise(matched, case).finding.endswith(f"at no more than {ceiling_percent(high)} {condition}.")
    assert "extrapolated from 12 months" in matched.headline.range_over

    jagged = [quote | {"implied_vol": quote["implied_vol"] + 0.06 * (-1) ** at} for at, quote in enumerate(options)]
    missed = assess(Case(share_price=100, rates=RATES, options=jagged))
    assert missed.basis is None
    assert "misses their prices" in missed.of("options").explanation


@pytest.mark.parametrize(
    ("spreads", "verdict"),
    [
        ({1: 175, 5: 225}, "That is lower, but within the range from CDS spreads."),
        ({1: 100, 2: 100, 5: 500}, "That is no conflict, as CDS spreads put the extra risk later."),
        ({1: 500, 5: 500}, "Option prices disagree"),
    ],
)
def test_a_cap_comes_with_its_flat_rate_and_disagrees_only_while_the_options_run(spreads, verdict):
    """The complete example's options run for 19 months, and allow about 3% a year, or 180 bp."""
    complete = fitted_example("complete-2024-06-28")
    case = complete.replace(cds=[{"tenor": tenor, "spread": spread / 1e4} for tenor, spread in spreads.items()])
    from_cds = assess_without_fitting(case)
    markets = (from_cds.of("cds"), assess(complete).of("options"))
    agreement = summarise(replace(from_cds, markets=markets), case).agreement
    assert "if the rate of default stays flat after the last expiry, in 19 months." in agreement
    assert verdict in agreement


@pytest.mark.slow
def test_a_fit_that_breaks_a_ceiling_gives_no_figure():
    firm = HurdYi(hazard=0.04, vol=0.3, vol_share=0.4, power=1.5, rate=0.04)
    assessment = assess(Case(share_price=100, rates=RATES, options=[*chain_of(firm), put(20, 0.05, maturity=2)]))
    assert assessment.basis is None
    assert "that the puts allow" in assessment.of("options").explanation


def test_an_entered_volatility_and_debt_give_mertons_distance_to_default():
    equity, equity_vol, debt = 20.0, 0.6, 50.0

    def d2(assets, vol):
        return (np.log(assets / debt) + (0.04 - vol**2 / 2) * 5) / (vol * np.sqrt(5))

    def misses(unknowns):
        assets, vol = unknowns
        delta = norm.cdf(d2(assets, vol) + vol * np.sqrt(5))
        call = assets * delta - debt * np.exp(-0.2) * norm.cdf(d2(assets, vol))
        return call - equity, delta * assets * vol - equity_vol * equity

    assessment = assess(Case(share_price=20, share_count=1e6, debt=50e6, equity_vol=0.6, rates=RATES))
    assert assessment.basis == "equity"
    assert assessment.probability == pytest.approx(norm.cdf(-d2(*fsolve(misses, [60, 0.2]))), rel=1e-5)
    low, high = assessment.probability_range
    assert low < assessment.probability < high


def test_a_volatility_without_the_debt_says_what_is_missing():
    case = Case(share_price=20, equity_vol=0.6)
    assert "without the share count and the total debt" in summarise(assess(case), case).support


@pytest.mark.parametrize("basis", ["equity", "bonds"])
def test_a_history_or_its_bonds_give_a_figure_whose_range_holds_the_truth(basis):
    case = Case.example("simulated-2024-06-28")
    if basis == "equity":
        case = case.replace(bonds=[])
    assessment = assess(case)
    ((key, truth),) = case.truth.items()
    low, high = assessment.probability_range
    assert assessment.basis == basis
    assert low < MODELS[key].in_case(case, truth).default_probability(5) < high


@pytest.mark.parametrize(
    ("equity_vol", "spread", "sentence"),
    [(0.9, 50, "disagree: they give more"), (0.2, 500, "as they usually do"), (0.5, 300, "consistent with that")],
)
def test_the_summary_says_where_the_markets_disagree(equity_vol, spread, sentence):
    case = with_spreads({5: spread}, share_price=20, share_count=1e6, debt=50e6, equity_vol=equity_vol)
    assert sentence in summarise(assess(case), case).agreement


def test_a_stale_input_is_named():
    case = with_spreads({1: 100, 5: 150}, date="2024-04-08", share_price=12, dated={"share_price": "2024-03-01"})
    assert any("share price" in warning and "2024-03-01" in warning for warning in assess(case).warnings)


@pytest.mark.parametrize(
    ("quoted_on", "opening"),
    [("2024-04-05", "On 8 April 2024, CDS spreads put"), ("2023-01-31", "CDS spreads from 31 January 2023 put")],
)
def test_the_finding_carries_the_date_of_stale_quotes(quoted_on, opening):
    case = with_spreads({1: 100, 5: 150}, date="2024-04-08", dated={"cds": quoted_on})
    assert summarise(assess(case), case).finding.startswith(opening)


def test_a_new_source_of_evidence_is_one_function(monkeypatch):
    def loans(_):
        return replace(cds_evidence(with_spreads({5: 72})), market="loans", label="Loans", subject="loan prices")

    monkeypatch.setattr(assessment_module, "SOURCES", (*assessment_module.SOURCES, loans))
    assessment = assess(Case())
    assert assessment.basis == "loans"
    assert "loan prices put the chance" in summarise(assessment, Case()).finding


def test_prices_from_after_the_cases_date_are_no_evidence():
    simulated = Case.example("simulated-2024-06-28").replace(bonds=[], share_price=None)
    day = simulated.history[300].date
    with_later_prices = assess(simulated.replace(date=day))
    as_it_was = assess(simulated.replace(date=day, history=simulated.history[:301]))
    assert with_later_prices.evidence.equals(as_it_was.evidence)
    assert with_later_prices.probability != assess(simulated).probability
    too_early = assess(simulated.replace(date="2020-01-02"))
    assert too_early.probability is None
    assert "after the case's date" in too_early.of("equity").explanation
    without_debt = assess(Case(date="2020-01-02", history=simulated.history))
    assert "after the case's date" in without_debt.of("equity").explanation


def test_a_history_that_ends_on_the_next_weekday_is_used_whole():
    simulated = Case.example("simulated-2024-06-28").replace(bonds=[], share_price=None)
    the_day_before = simulated.replace(date=simulated.history[-2].date)
    assert "from 500 prices" in assess(the_day_before).of("equity").explanation


def test_a_historical_rate_above_the_markets_is_flagged():
    geared = {"share_price": 10, "share_count": 1e9, "debt": 40e9, "equity_vol": 0.5}
    for spread, is_flagged in ((0.002, True), (0.05, False)):
        warnings = assess(Case(cds=[{"tenor": 5, "spread": spread}], **geared)).warnings
        assert any("failed more often" in warning for warning in warnings) == is_flagged


@pytest.mark.parametrize(("rates", "is_rough"), [(RATES, True), (BARE.rates, False)])
def test_bonds_on_too_few_rates_are_called_rough_where_they_check_the_cds(rates, is_rough):
    case = bond_case(5).replace(cds=[{"tenor": 5, "spread": 0.017}], rates=rates)
    assert ("The bonds' figure is rough" in summarise(assess(case), case).agreement) == is_rough
