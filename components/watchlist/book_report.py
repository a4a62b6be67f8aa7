"""The book's report, as a PDF and as a workbook."""

import hashlib
from typing import NamedTuple, Self

import pandas as pd

from components.kit.items import Item, Row, Table, Text, amount
from components.kit.printing.paper import Paper, Section
from components.watchlist import change_items, loss_items, scenario_items, tables
from components.watchlist.book_charts import Tail
from components.watchlist.listing import Choices, Listing, Scenario
from firmlens.library.records import Letterhead
from pricing import InputError
from pricing.analysis.book import Book
from pricing.quantities import spoken_date

_NAMED_ON_THE_FIRST_PAGE = 5
_MOST_CAVEATS = 5
_FINGERPRINT_LETTERS = 16
_SIGNATURES = [("Prepared by", ""), ("Reviewed by", ""), ("Decision and date", "")]


def students_t(book: Book) -> Tail:
    """Find the tail of a book that has exposures under Student's t. That takes some seconds."""
    assert book.positions
    return Tail.of(book.positions.loss(students_t=True), book.settings.confidence)


class BookReport(NamedTuple):
    """Everything that the report says."""

    listing: Listing
    book: Book
    scenario: Scenario
    students_t: Tail

    @classmethod
    def of(cls, listing: Listing, choices: Choices, book: Book | None = None) -> Self:
        """Work the report out. `book` is the one for these choices. Raises InputError if it has no exposures."""
        book = book or listing.book(choices)
        if book.positions is None:
            raise InputError(why_no_losses(book))
        return cls(listing, book, listing.scenario(choices, book), students_t(book))

    def paper(self) -> Paper:
        """Lay the report out for a committee."""
        book = self.book
        weights, probabilities = loss_items.support(book, self.students_t)
        opening = [f"{weights} {probabilities}", scenario_items.finding(self.scenario), *change_items.findings(book)]
        front: list[Item] = [
            loss_items.headline(book),
            loss_items.distribution(book, self.students_t),
            loss_items.shares_chart(book),
            loss_items.contributors(book, _NAMED_ON_THE_FIRST_PAGE),
        ]
        caveats = [*book.caveats[:_MOST_CAVEATS], loss_items.ONE_FACTOR]
        front.append(Text("What to keep in mind", caveats))
        return Paper(
            kind="Book review",
            title=self.listing.title,
            date=spoken_date(book.date),
            finding=loss_items.finding(book),
            opening=opening,
            front=front,
            signatures=_SIGNATURES,
            sections=self._sections(),
            appendix=[self._method()],
            source=self.listing.origin,
            fingerprint=_fingerprint(book),
        )

    def _sections(self) -> list[Section]:
        book = self.book
        losses: list[Item] = [
            loss_items.contributors(book),
            *loss_items.sectors(book),
            loss_items.tail_check(book, self.students_t),
            loss_items.concentration(book),
        ]
        changes = [item for item in change_items.changes(book) if not (isinstance(item, Text) and item.is_lack)]
        limits: list[Item] = []
        if book.settings.limits.to_dict():
            limits = [change_items.limits(book), *change_items.breaches(book)]
        scenario = [Text("", [scenario_items.finding(self.scenario)]), *scenario_items.items(self.scenario)]
        sections = {"Who drives the loss": losses, "What has changed": changes, "Limits": limits, "Scenario": scenario}
        return [Section(title, items) for title, items in sections.items() if items]

    def _method(self) -> Section:
        book = self.book
        items: list[Item] = [loss_items.method(book), loss_items.limits_of_the_method()]
        notes = [*book.caveats[_MOST_CAVEATS:], *book.reading_notes]
        if notes:
            items.append(Text("Notes on the list", notes))
        return Section("Method and its limits", items)

    def figures(self) -> Table:
        """Give the loss figures as numbers."""
        loss = loss_items.loss_of(self.book)
        confidence = loss_items.confidence_of(self.book)
        figures = {
            "Exposure": self.book.exposure,
            "Expected loss": loss.expected_loss,
            f"Value at risk, {confidence}": loss.value_at_risk,
            f"Expected shortfall, {confidence}": loss.expected_shortfall,
            "IRB capital, as an illustration": loss.irb_capital,
            "Value at risk, Student's t": self.students_t.value_at_risk,
            "Expected shortfall, Student's t": self.students_t.expected_shortfall,
        }
        rows: list[Row] = [[label, amount(value)] for label, value in figures.items()]
        return Table("The loss over one year", ["Figure", "Amount"], rows)

    def pdf(self, letterhead: Letterhead) -> bytes:
        """Set the report as a PDF."""
        from components.kit.printing.pdf import Document  # matplotlib is slow to import, and only a PDF needs it

        return Document(self.paper(), letterhead).pdf()

    def workbook(self) -> bytes:
        """Write every name, and then a sheet for each part of the report."""
        paper = self.paper()
        charts = [loss_items.distribution(self.book, self.students_t), loss_items.shares_chart(self.book)]
        finding = Section("The book", [Text(paper.title, [paper.finding, *paper.opening]), self.figures(), *charts])
        sections = [finding, *paper.sections, *paper.appendix]
        return tables.as_workbook(self.book, notes=[paper.source, paper.stamp], sections=sections)


def why_no_losses(book: Book) -> str:
    """Say why a book has no loss figures."""
    if book.table["exposure"].notna().any():
        return " ".join(["No name has both an exposure and a probability of default.", *book.notes])
    return loss_items.NO_EXPOSURES


def _fingerprint(book: Book) -> str:
    digest = hashlib.sha256(pd.util.hash_pandas_object(book.table).to_numpy().tobytes())
    digest.update(book.settings.model_dump_json().encode())
    return digest.hexdigest()[:_FINGERPRINT_LETTERS]
