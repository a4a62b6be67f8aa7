"""What went before a committee, and what it decided. A decision is corrected by a later one, and never erased."""

import hashlib
from dataclasses import dataclass

import sqlalchemy as sa

from firmlens.library.cases import Library, now, storable, storable_name
from firmlens.library.records import LONGEST_DECISION, Decision, Revision, Tabling
from firmlens.library.schema import DECISIONS, TABLINGS
from pricing import Case, InputError
from pricing.analysis.assessment import assess
from pricing.analysis.review.standing import standing
from pricing.market.standing import Standing


@dataclass(frozen=True)
class Minutes:
    """The tabled revisions of one library."""

    library: Library

    def table(self, case: Case, pdf: bytes, *, author: str, based_on: tuple[str, int] | None) -> Revision:
        """Save the case as a revision that keeps this PDF. A request that is sent twice saves once."""
        if not case.review.as_signed_on(case.date).prepared_by.strip():
            raise InputError("Say who prepared the report before you table it.", field="prepared_by")
        token = hashlib.sha256(pdf + repr(based_on).encode()).hexdigest()
        note = "Tabled for the committee"
        return self.library.save(case, author=author, note=note, based_on=based_on, token=token, tabled_pdf=pdf)

    def tablings(self, case_id: str) -> list[Tabling]:
        """Return a case's tabled revisions with their decisions, the latest first."""
        case_id = storable(case_id)
        tabled = sa.select(TABLINGS.c.number, TABLINGS.c.prepared_by, TABLINGS.c.reviewed_by)
        tabled = tabled.where(TABLINGS.c.case_id == case_id).order_by(TABLINGS.c.number.desc())
        decided = sa.select(DECISIONS).where(DECISIONS.c.case_id == case_id).order_by(DECISIONS.c.position)
        with self.library.database.reading() as connection:
            tabled_rows = connection.execute(tabled).mappings().all()
            decided_rows = connection.execute(decided).all()
        tablings = []
        for row in tabled_rows:
            own_rows = [decision for decision in decided_rows if decision.number == row["number"]]
            decisions = tuple(Decision(own.text, own.recorded_at, own.recorded_by) for own in own_rows)
            tablings.append(Tabling(decisions=decisions, **row))
        return tablings

    def pdf(self, case_id: str, number: int | None = None) -> bytes:
        """Return the very file that was tabled with a revision, by default the last that was tabled."""
        number = self._tabling(case_id, number).number
        query = sa.select(TABLINGS.c.pdf).where(TABLINGS.c.case_id == case_id, TABLINGS.c.number == number)
        with self.library.database.reading() as connection:
            return bytes(connection.execute(query).scalar_one())

    def decide(self, case_id: str, number: int, text: str, *, author: str) -> None:
        """Record the decision on a tabled revision. One that only repeats the last adds nothing."""
        text = storable(text).strip()
        if not text:
            raise InputError("Write the decision first.")
        if len(text) > LONGEST_DECISION:
            raise InputError(f"The decision has {len(text):,} characters, and may have {LONGEST_DECISION}.")
        self._tabling(case_id, number)
        earlier = sa.select(DECISIONS.c.text).where(DECISIONS.c.case_id == case_id, DECISIONS.c.number == number)
        with self.library.database.writing() as connection:
            texts = connection.execute(earlier.order_by(DECISIONS.c.position)).scalars().all()
            if texts and texts[-1] == text:
                return
            recorded = {"text": text, "recorded_at": now(), "recorded_by": storable_name(author)}
            connection.execute(
                DECISIONS.insert().values(case_id=case_id, number=number, position=len(texts) + 1, **recorded)
            )

    def standing(self, case_id: str, number: int | None = None) -> Standing:
        """Give the figures of a review and its decision: by default as last tabled, or else as last saved."""
        tablings = self.tablings(case_id)
        if number is None and tablings:
            number = tablings[0].number
        revision, case = self.library.load(case_id, number)
        decisions = [made.text for tabling in tablings if tabling.number == number for made in tabling.decisions]
        figures = standing(case, assess(case))
        return figures.replace(case_id=case_id, revision=revision.number, decision=decisions[-1] if decisions else "")

    def _tabling(self, case_id: str, number: int | None) -> Tabling:
        for tabling in self.tablings(case_id):
            if number in (None, tabling.number):
                return tabling
        title = self.library.revisions(case_id)[0].title
        which = "No revision" if number is None else f"No revision {number}"
        raise InputError(f"{which} of {title} has been tabled.")
