"""What the report says, section by section."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from components.kit import fit_tables, model_form
from components.kit.charts import curves
from components.kit.charts import history as history_charts
from components.kit.items import Chart, Item, Number, Table, Text, bp, count, money, percent
from components.kit.printing.paper import Paper, Section
from components.kit.quote_tables import TABLES
from components.report import front_page
from components.review import assessment as assessment_items
from components.review import (
    bond_market,
    comparison,
    convertible,
    equity_credit,
    evidence_charts,
    over_time,
    ratings,
    stress,
)
from components.review import timeline as timeline_items
from components.review.limits import LIMITS
from components.review.review import Review
from pricing import Case, InputError, estimate
from pricing.analysis.assessment.summary import Summary, summarise
from pricing.analysis.default_fit import current_fit
from pricing.analysis.model_curves import Backdrop
from pricing.analysis.timeline import timeline
from pricing.market.options import option_chain
from pricing.market.settings import CdsPosition
from pricing.models import Model
from pricing.quantities import spoken_date, tenor_name


class SectionWriter(NamedTuple):
    """A section's heading, and the function that gives its items. With no items, the section is left out."""

    title: str
    write: Callable[[Review], list[Item]]
    in_appendix: bool = False


class Report(NamedTuple):
    """Everything that the PDF and the workbook say."""

    review: Review
    summary: Summary
    paper: Paper


def _evidence(review: Review) -> list[Item]:
    assessment = review.assessment
    items: list[Item] = []
    if evidence_charts.rows(assessment):
        items.append(assessment_items.evidence_table(assessment)._replace(title="Each market's figures"))
    if assessment.lead:
        items.append(Chart("Default by horizon", evidence_charts.by_horizon(assessment)))
    if assessment.basis == "cds":
        items.append(assessment_items.recovery_table(review.case))
    items.append(assessment_items.methods(assessment))
    if assessment.warnings:
        items.append(Text("Before you rely on it", assessment.warnings))
    return items


_ROWS_OF_A_SAMPLE = 8
_PREMIUMS = {
    "quarterly": "quarterly",
    "stepped": "quarterly, discounted on a stepped curve as in Barone (2011)",
    "continuous": "continuous",
    "isda": "the standard contract's",
}


def _market_data(review: Review) -> list[Item]:
    case = review.case
    items: list[Item] = []
    for name, table in TABLES.items():
        if getattr(case, name):
            items.append(Chart(table.title, table.chart(case)))
    items.append(_issuer_table(case))
    if case.cds:
        items.append(_cds_table(case))
    if case.options:
        items.append(_option_table(case))
    if case.rates:
        items.append(_rate_table(case))
    return items


def _issuer_table(case: Case) -> Table:
    rows: list[list[Number | str]] = []
    for name, quantity in Case.quantities.items():
        value = getattr(case, name)
        if value is not None:
            rows.append([quantity.label, Number(value, quantity.unit)])
    return Table("The issuer", ["Fact", "Value"], rows, case.provenance())


def _cds_table(case: Case) -> Table:
    rows: list[list[Number | str]] = [[tenor_name(quote.tenor), bp(quote.spread)] for quote in case.par_quotes()]
    return Table("CDS quotes", ["Tenor", "Par spread"], rows, f"Premiums: {_PREMIUMS[case.convention]}.")


def _option_table(case: Case) -> Table:
    rows: list[list[Number | str]] = []
    for expiry in option_chain(case).expiries.itertuples():
        quoted = count(expiry.quoted)
        used = count(expiry.used)
        rows.append([tenor_name(expiry.maturity), quoted, used, money(expiry.forward)])
    return _thinned(Table("Option quotes", ["Expiry", "Quoted", "Used", "Forward"], rows))


def _rate_table(case: Case) -> Table:
    rows: list[list[Number | str]] = [[tenor_name(quote.tenor), percent(quote.rate)] for quote in case.rates]
    return _thinned(Table("Zero rates", ["Tenor", "Rate"], rows))


def _thinned(table: Table) -> Table:
    """Give a table a summary of evenly spaced rows, from its first to its last."""
    positions = np.unique(np.linspace(0, len(table.rows) - 1, _ROWS_OF_A_SAMPLE).round().astype(int))
    sample = [table.rows[position] for position in positions] if table.rows else []
    return table._replace(summary=table._replace(rows=sample, note="These are a sample."))


def _best_model(review: Review) -> Model | None:
    """Return the model that best explains the headline, if any counts."""
    counted = [entry.model for entry in review.entries if entry.counts]
    estimated = [model for model in counted if model and model.key == review.case.estimation.model]
    if review.assessment.basis == "equity" and estimated:
        return estimated[0]
    return counted[0] if counted else None


def _parameter_table(model: Model) -> Table:
    rows: list[list[Number | str]] = []
    for declared, value in model_form.numbers(model).items():
        cell = declared.show(value) if isinstance(value, str) else Number(value, declared.unit)
        rows.append([declared.label, cell])
    return Table(f"Parameters of {model.label}", ["Parameter", "Value"], rows)


def _fit(review: Review) -> list[Item]:
    """Show the best model against what it was fitted to, if any counts."""
    model = _best_model(review)
    if model is None:
        return []
    if review.entries[0].fitted_to == ("history",):
        return _fit_to_history(model, review.case)
    return _fit_to_quotes(model, review.case)


def _fit_to_history(model: Model, case: Case) -> list[Item]:
    estimated = estimate(case, model.key)
    return [
        Chart("Implied assets against the barrier", history_charts.assets(estimated)),
        Chart("Distance to default", history_charts.distance(estimated)),
        _parameter_table(model),
    ]


def _fit_to_quotes(model: Model, case: Case) -> list[Item]:
    backdrop = Backdrop.of(case)
    items: list[Item] = [Chart(f"CDS spreads in {model.label}", curves.term_structure(model, "spread", backdrop))]
    if backdrop.smiles:
        items.append(Chart(f"Option volatilities in {model.label}", curves.quoted_volatilities(model, backdrop)))
    fit = current_fit(type(model), case)
    if fit is None:
        return [*items, _parameter_table(model)]
    items += [fit_tables.parameters(fit), fit_tables.quotes_with_summary(fit)]
    if fit.warnings:
        items.append(Text("What this fit leaves open", fit.warnings))
    return items


def _over_time(review: Review) -> list[Item]:
    case = review.case
    has_past_curves = any(day.date <= case.date for day in case.cds_history)
    day_by_day = timeline_items.items(timeline(case)) if has_past_curves else []
    return [*day_by_day, *over_time.dates(case)]


def _example_position(case: Case) -> list[Item]:
    """Say that the CDS position is no holding, if it is the one that every case starts with."""
    if case.position != CdsPosition():
        return []
    return [Text("", [f"No CDS position was entered. The {case.position.described()} below is only an illustration."])]


def _equity(review: Review) -> list[Item]:
    items = equity_credit.equity_against_credit(review)
    has_hedge = isinstance(items[-1], Table)
    return [*_example_position(review.case), *items] if has_hedge else items


def _stress(review: Review) -> list[Item]:
    try:
        return [*_example_position(review.case), *stress.results(review)]
    except InputError as error:
        if review.assessment.lead is None:
            return []
        return [Text(f"No result with {stress.described(review.case.review.shock)}", [error.plain])]


def _notes(review: Review) -> list[Item]:
    notes = review.case.review.notes
    return [Text("", notes.splitlines())] if notes.strip() else []


def _limits(review: Review) -> list[Item]:
    limits = Text("Limits of this report", [*LIMITS, *review.case.assumptions()])
    model = _best_model(review)
    if model is None:
        return [limits]
    return [
        Text(f"What {model.label} assumes", model.description.assumes),
        Text("When not to use it", model.description.avoid),
        limits,
    ]


SECTIONS = {
    "evidence": SectionWriter("The evidence", _evidence),
    "bonds": SectionWriter("The bond market", lambda review: bond_market.items(review.case)),
    "equity": SectionWriter("Equity against credit", _equity),
    "ratings": SectionWriter("Ratings", ratings.of_the_firm),
    "dates": SectionWriter("Over time", _over_time),
    "convertible": SectionWriter("The convertible", lambda review: convertible.of_case(review.case)),
    "stress": SectionWriter("Stress", _stress),
    "notes": SectionWriter("Analyst's notes", _notes),
    "data": SectionWriter("Market data", _market_data, in_appendix=True),
    "fit": SectionWriter("The fit", _fit, in_appendix=True),
    "models": SectionWriter("Models compared", comparison.models, in_appendix=True),
    "limits": SectionWriter("Assumptions and limits", _limits, in_appendix=True),
}


def report(case: Case, *, whole: bool = False) -> Report:
    """Write the report of a case that has been `compared`.

    Unless `whole`, it has only the sections that the case asks for. Raises InputError if there is nothing to review.
    """
    review = Review.of(case)
    if not any(market.explanation for market in review.assessment.markets):
        raise InputError("The case has no CDS quotes, bond prices, options, share history or volatility to review.")
    writers = [writer for key, writer in SECTIONS.items() if whole or key not in case.review.left_out]
    if whole:
        writers.append(SectionWriter("Models and ratings", ratings.models_and_classes, in_appendix=True))
    sections = _sections(review, writers)
    appendix_titles = {writer.title for writer in writers if writer.in_appendix}
    summary = summarise(review.assessment, case)
    paper = Paper(
        kind="Credit review",
        title=case.issuer,
        date=spoken_date(case.date),
        finding=summary.finding,
        opening=[sentences for sentences in (summary.support, summary.agreement) if sentences],
        front=front_page.items(review),
        signatures=front_page.signatures(case.review.as_signed_on(case.date)),
        sections=[section for section in sections if section.title not in appendix_titles],
        appendix=[section for section in sections if section.title in appendix_titles],
        source=case.provenance(),
        fingerprint=case.fingerprint(whole=True),
    )
    return Report(review, summary, paper)


def _sections(review: Review, writers: list[SectionWriter]) -> list[Section]:
    """Write each section, less whatever only says that data is lacking. One with nothing left is dropped."""
    sections = []
    said: set[str] = set()
    for writer in writers:
        items = [kept for item in writer.write(review) for kept in _worth_printing(item, said)]
        if items:
            sections.append(Section(writer.title, items))
    return sections


def _worth_printing(item: Item, said: set[str]) -> list[Item]:
    """Cut from a list of sentences those already `said`, and add the rest to them. The analyst's own are never cut."""
    if not isinstance(item, Text) or not item.title:
        return [item]
    new_lines = [line for line in item.lines if line not in said]
    said.update(new_lines)
    return [item._replace(lines=new_lines)] if new_lines and not item.is_lack else []
