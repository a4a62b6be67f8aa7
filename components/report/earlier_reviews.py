"""The menu of the library's reviews that a report may be compared with."""

from firmlens.library import open_library, open_minutes
from firmlens.library.records import Revision
from pricing import Case
from pricing.market.standing import Standing

NONE = "none"
KEPT = "kept"
"""The review whose figures the case already holds. It need not be in this library."""

_MOST_OFFERED = 200


def own_choices(case: Case) -> dict[str, str]:
    """Label the choices that need no library."""
    earlier = case.review.earlier
    return {NONE: "None", KEPT: f"The review of {earlier.date}"} if earlier else {NONE: "None"}


def menu(case: Case) -> dict[str, str]:
    """Label each choice. The issuer's own cases come first, and no case is later than this one."""
    labels = own_choices(case)
    library = open_library()
    if not library.database.exists():
        return labels

    def is_another_issuer(revision: Revision) -> bool:
        has_the_ticker = bool(case.ticker) and revision.ticker == case.ticker
        return not has_the_ticker and revision.issuer.casefold() != case.issuer.casefold()

    earlier = [revision for revision in library.search() if revision.date <= case.date]
    offered = sorted(earlier, key=is_another_issuer)[:_MOST_OFFERED]
    return labels | {revision.case_id: revision.title for revision in offered}


def chosen(case: Case, choice: str) -> Standing | None:
    """Give the figures of the review that was chosen from the menu."""
    if choice == NONE:
        return None
    if choice == KEPT:
        return case.review.earlier
    return open_minutes().standing(choice)
