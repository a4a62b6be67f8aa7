"""The models side by side, equity against credit, the issuer over time, and ratings."""

from collections.abc import Iterable

import numpy as np

from components.charts.base import DATES, YEARS, Axis, Plot
from components.charts.curves import MEASURES
from components.review.items import Chart, Headline, Item, Number, Table, Text, bp, money, percent
from components.theme import EXPIRIES, MUTED, model_colour
from pricing import Case, InputError
from pricing.analysis import profile
from pricing.analysis.profile import Backdrop, Measure
from pricing.analysis.review import equity_credit, ratings
from pricing.analysis.review.comparison import Entry, model_range
from pricing.analysis.review.dates import over_time
from pricing.analysis.review.finding import Finding, model_risk
from pricing.analysis.verdict import percent_range
from pricing.models import Barone, Model
from pricing.models.barrier import BarrierModel
from pricing.quantities import Unit, tenor_name

_TARGETS = {"cds": "CDS", "options": "Options", "history": "History"}
_HORIZONS = [1, 2, 3, 4, 5, 7, 10]


def _fitted(found: list[Entry]) -> list[tuple[Entry, Model]]:
    return [(entry, entry.model) for entry in found if entry.model]


def _overlay(plot: Plot, found: list[Entry], curves: Iterable[profile.Curve | None], quoted: Iterable[float]) -> None:
    """Poor fits are dotted, and may leave the frame."""
    tops = [*quoted]
    for (entry, model), curve in zip(_fitted(found), curves, strict=True):
        if curve:
            plot.line(model.label, *curve, model_colour(model.key), "solid" if entry.acceptable else "dot", 1.6)
            tops += [np.nanmax(curve.y, initial=0)] * entry.acceptable
    if plot.y.from_zero and max(tops, default=0) > 0:
        plot.layout["yaxis"]["range"] = [0, 1.15 * max(tops) * plot.y.unit.factor]
    plot.layout["legend"] = {"font": {"size": 10}, "tracegroupgap": 0, "bgcolor": "rgba(0,0,0,0)", "x": 1.01, "y": 0.5}


def _term_chart(title: str, measure: Measure, found: list[Entry], backdrop: Backdrop) -> Chart:
    plot, quotes = Plot(YEARS, MEASURES[measure]), np.reshape(backdrop.credit.get(measure, ()), (-1, 2)).T
    _overlay(plot, found, (profile.term_structure(model, measure, backdrop) for _, model in _fitted(found)), quotes[1])
    plot.markers("Market" if measure == "spread" else "CDS alone", quotes[0], quotes[1])
    return Chart(title, plot.figure())


def _smile_chart(found: list[Entry], backdrop: Backdrop) -> Chart:
    plot = Plot(Axis("Strike (% of share price)", Unit.PERCENT), Axis("Implied volatility (%)", Unit.PERCENT))
    expiry, points = min(backdrop.smiles, key=lambda smile: abs(smile[0] - 0.5), default=(0.25, ()))
    one = backdrop.replace(smiles=[(expiry, points)] if points else [])
    _overlay(plot, found, (profile.smiles(model, one).get(expiry) for _, model in _fitted(found)), ())
    plot.markers("Market", [strike for strike, _ in points], [vol for _, vol in points])
    return Chart(f"Smiles at {tenor_name(expiry)}", plot.figure())


def _recovery_chart(found: list[Entry]) -> Chart:
    plot = Plot(
        Axis("Recovery (% of face value)", Unit.PERCENT, True),
        Axis("5-year default, risk-neutral (%)", Unit.PERCENT, True),
    )
    _overlay(plot, [], (), ())
    for entry, model in _fitted(found):
        symbol = "circle" if entry.acceptable else "circle-open"
        plot.markers(
            model.label, model.recovery_rate(), model.default_probability(5), model_colour(model.key), symbol, 10
        )
    return Chart("Default probability against recovery", plot.figure())


def models(case: Case, finding: Finding) -> list[Item]:
    found, backdrop = finding.entries, Backdrop.of(case)
    good = [model for entry, model in _fitted(found) if entry.acceptable]
    figures = [
        (f"{years}-year default over models", percent_range(*span) if span else "No range", "risk-neutral")
        for years in (5, 1)
        for span in [model_range(found, years)]
    ]
    if good:
        recoveries = [float(model.recovery_rate()) for model in good]
        figures.append(("Their recoveries", percent_range(min(recoveries), max(recoveries)), "of face value"))
    figures.append(("Models that fit acceptably", f"{len(good)} of {len(found)}", "in the markets fitted"))
    rows: list[list[Number | str]] = [
        [
            model.label + " *" * model.defaults_at_maturity(),
            " and ".join(_TARGETS[market] for market in entry.fitted_to).replace("and O", "and o"),
            "Yes" if entry.acceptable else "No",
            Number(entry.searched, Unit.COUNT),
            bp(None if "cds" not in entry.errors else round(entry.errors["cds"], 6)),
            Number(entry.errors.get("option"), Unit.POINTS),
            *map(percent, model.default_probability([1, 5])),
            percent(model.recovery_rate()),
        ]
        for entry, model in _fitted(found)
    ]
    header = [
        "Model",
        "Fitted to",
        "Acceptable",
        "Free parameters",
        "CDS miss",
        "Option miss",
        "1Y default",
        "5Y default",
        "Recovery",
    ]
    note = (
        "Best first, by misses in all markets, fitted or predicted, counted in tolerances: half the bid-ask, "
        "or else 5% of a spread and half a volatility point. "
        "Acceptable means within three where fitted, so a model fitted to one market is judged on that "
        "alone. The others are dotted or hollow in the charts. Probabilities are risk-neutral. "
        "* Defaults only when its debt is due, so each horizon is another firm."
    )
    failures = [f"{entry.kind.label}: {entry.failure}" for entry in found if entry.model is None]
    return [
        Headline(figures),
        Table(model_risk(found), header, rows, note),
        _term_chart("CDS spreads", "spread", found, backdrop),
        _term_chart("Default probabilities", "probability", found, backdrop),
        _smile_chart(found, backdrop),
        _recovery_chart(found),
        *[Text("Models that could not be fitted", failures)] * bool(failures),
    ]


def equity_against_credit(case: Case, finding: Finding) -> list[Item]:
    items, lines = list[Item](), []
    try:
        gap = equity_credit.gap(case)
    except InputError as error:
        lines.append(error.plain)
    else:
        plot = Plot(YEARS, MEASURES["spread"])
        plot.line(
            "Implied by the equity market",
            *profile.term_structure(gap.model, "spread", Backdrop.of(case)),
            model_colour(gap.model.key),
        )
        plot.markers("Quoted", gap.tenors, gap.quoted)
        rows: list[list[Number | str]] = [
            [tenor_name(tenor), bp(ours), bp(theirs), bp(ours - theirs, signed=True)]
            for tenor, ours, theirs in zip(gap.tenors, gap.implied, gap.quoted, strict=True)
        ]
        items += [
            Chart("The CDS curve that equity implies", plot.figure()),
            Table("The gap", ["Tenor", "Implied", "Quoted", "Gap"], rows),
        ]
        lines += gap.sentences
    items.insert(0, Text("Which market is the more worried?", lines))
    position = case.position
    held = position.described()
    try:
        hedges = dict(
            zip(
                ("A small move of the share", "A sudden default"), equity_credit.hedge(case, finding.model), strict=True
            )
        )
    except InputError as error:
        return [*items, Text(f"Hedging {held}", [error.plain])]
    rows = [
        [risk, "Buy" if count > 0 else "Sell", Number(abs(count), Unit.COUNT), money(abs(count) * case.spot)]
        for risk, count in hedges.items()
    ]
    note = f"In the {finding.model.label} model. No one holding hedges both."
    return [*items, Table(f"Hedging {held}", ["Against", "Trade", "Shares", "Their value"], rows, note)]


def dates(case: Case, others: Iterable[Case] = ()) -> list[Item]:
    if not (firms := over_time(case, others)):
        return []
    days = [str(each.date) for each, _ in firms]
    leverage = Plot(DATES, Axis("Assets over equity", Unit.MULTIPLE, from_zero=True))
    risk = Plot(DATES, Axis("Percent", Unit.PERCENT, from_zero=True))
    series = {
        "Leverage": [firm.leverage() for _, firm in firms],
        "Asset volatility": [firm.asset_vol for _, firm in firms],
        **{
            f"{years}Y default, risk-neutral": [firm.default_probability(years) for _, firm in firms]
            for years in (1, 5)
        },
    }
    for (name, values), colour in zip(series.items(), (model_colour(Barone.key), *EXPIRIES[2:]), strict=True):
        plot = leverage if name == "Leverage" else risk
        plot.line(name, days, values, colour)
        plot.traces[-1] |= {"mode": "lines+markers", "marker": {"color": colour, "size": 7}}
    rows: list[list[Number | str]] = [
        [day, money(each.share_price), bp(firm.cds_spread(5)), Number(ratio, Unit.MULTIPLE), *map(percent, rest)]
        for day, (each, firm), ratio, *rest in zip(days, firms, *series.values(), strict=True)
    ]
    note = "Barone's model, fitted on each date. Quotes pin leverage and asset volatility only loosely."
    return [
        Chart("Leverage", leverage.figure()),
        Chart("Asset volatility and default", risk.figure()),
        Table(f"{case.issuer} over time", ["Date", "Share price", "5Y model spread", *series], rows, note),
    ]


def against_ratings(case: Case, finding: Finding) -> list[Item]:
    table, premium = ratings.default_rates(), case.review.risk_premium
    fits = {rating: ratings.rating_firm(rating) for rating in table.index}
    classes, times = (
        Plot(YEARS, Axis("Real-world default (%)", Unit.PERCENT, from_zero=True)),
        np.arange(81) / 4,
    )
    ours = Plot(YEARS, classes.y._replace(title="Real-world default (%, log scale)", from_zero=False))
    ours.layout["yaxis"] |= {"type": "log", "range": [-2, 2], "dtick": 1, "tickformat": "~r"}
    for (rating, (typical, _)), colour in zip(fits.items(), (MUTED, *EXPIRIES, "#cc6fa4"), strict=True):
        classes.line(rating, times, typical.default_probability(times), colour, width=1.5, legendgroup=rating)
        classes.markers(rating, table.columns, table.loc[rating], colour, size=6, legendgroup=rating, showlegend=False)
        ours.markers(rating, _HORIZONS, table.loc[rating, _HORIZONS].replace(0, np.nan), colour, size=6)
    firms = [(entry, model) for entry, model in _fitted(finding.entries) if isinstance(model, BarrierModel)]
    firms = [(entry, model) for entry, model in firms if entry.acceptable or "cds" in entry.fitted_to]
    firms = sorted(
        firms, key=lambda pair: (pair[1].key != finding.model.key, not pair[0].acceptable, pair[1].key != Barone.key)
    )
    rows: list[list[Number | str]] = []
    for entry, firm in firms:
        chances = firm.real_world_default_probability(_HORIZONS, min(firm.rate + premium, 1))
        rows.append(
            [
                firm.label,
                "Yes" if entry.acceptable else "No",
                percent(chances[0]),
                percent(chances[4]),
                ratings.nearest_rating(_HORIZONS, chances),
            ]
        )
        if len(rows) == 1:
            ours.line(
                firm.label,
                times[2:41],
                firm.real_world_default_probability(times[2:41], min(firm.rate + premium, 1)),
                model_colour(firm.key),
            )
    for plot in (ours, classes):
        _overlay(plot, [], (), ())
    note = (
        f"Real-world, with assets earning {Unit.PERCENT.exact(premium)} a year above the rate, which is an assumption. "
        "Only models with assets and a barrier have such a curve. This is no agency's rating."
    )
    fitted = [
        [rating, money(firm.debt), percent(firm.asset_vol), percent(miss)] for rating, (firm, miss) in fits.items()
    ]
    source = (
        "Moody's cumulative default rates for 1970 to 2009, as printed in Barone (2011). Assets are 100 and return 5%."
    )
    unrated = [
        "No rating can be given. It needs a model with assets and a barrier, and none of those matches these quotes.",
        "A CDS curve would allow one.",
    ]
    return [
        Chart("The firm against Moody's default rates" if rows else "Moody's default rates", ours.figure()),
        Table("Nearest rating", ["Model", "Acceptable", "1Y default", "5Y default", "Rating"], rows, note)
        if rows
        else Text("Nearest rating", unrated),
        Chart("Barone's model fitted to each rating", classes.figure()),
        Table("Each rating's firm", ["Rating", "Debt", "Asset volatility", "Typical miss"], fitted, source),
    ]
