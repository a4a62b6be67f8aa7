"""Carr's reading of the whole smile: its form, its background job, and the step from the form to the results."""

from dataclasses import replace
from typing import Any

from dash import html
from dash.development.base_component import Component

from components.implied_default import implied_results
from components.implied_default.routes import fit_smile
from components.kit import blocks, forms
from components.kit.charts import market
from components.kit.forms import part
from components.shell import session
from components.shell.jobs import Job, Progress
from components.shell.session import Store
from pricing import Case, InputError
from pricing.analysis.calibration.targets import markets, why_no_quotes
from pricing.analysis.implied import tail_range
from pricing.analysis.implied.explicit import expiry_pairs
from pricing.analysis.implied.least_squares import require_skew
from pricing.quantities import RECOVERY, TENOR, Quantity, Unit, tenor_name

FORM = "implied-form"
NOTICE = "implied-notice"
RESULTS = "implied-results"

_ABOUT = "Carr (2013) reads the chance of default from the share's options, with no CDS and no balance sheet."
_MATURITY = replace(
    TENOR,
    name="maturity",
    label="Debt maturity",
    help="In this model the firm can default only when its debt is due. The quotes cannot tell when that is.",
)
_DEBT = Quantity(
    name="debt",
    label="Debt per share",
    unit=Unit.MONEY,
    above=0,
    help="Only charts 4 and 5 use it. If it is blank, they assume a debt as large as the share price.",
)
_RECOVERY = replace(RECOVERY, help="The recovery and the debt give the creditors' expected loss.")


def _range_over_tails(case: Case, request: dict[str, Any], progress: Progress) -> Any:
    return tail_range(case, request["maturity"], progress)


TAILS_JOB = Job("tails", _range_over_tails)


def layout(case: Case, case_id: str, drafts: dict[str, Any]) -> tuple[Any, Any]:
    """Build the controls and the body, with the form as it was left. Without a usable smile, the body says why."""
    about = html.Div(_ABOUT, className="help")
    if "options" not in markets(case):
        return about, _no_options(case)
    try:
        require_skew(case)
    except InputError as error:
        quoted_smile = blocks.chart("The options as quoted", market.options(case), size="tall")
        return about, [blocks.notice(error.plain, tone="info"), quoted_smile]

    boxes = _default_boxes(case) | drafts.get(_draft_key(case_id), {})
    controls = [
        about,
        blocks.section("Assumption", forms.field(FORM, _MATURITY, boxes["maturity"])),
        blocks.section("Explicit formulas", _expiries_field(case, boxes.get("pair"))),
        blocks.section(
            "For the firm's assets",
            forms.field(FORM, _DEBT, boxes["debt"]),
            forms.field(FORM, _RECOVERY, boxes["recovery"]),
        ),
    ]
    body = [
        TAILS_JOB.unfinished("The range", "Change an entry to run it again."),
        html.Div(id=NOTICE, className="floating"),
        html.Div(id=RESULTS, className="stack"),
    ]
    return controls, body


def _no_options(case: Case) -> Component:
    if case.options:
        return blocks.needs_data(why_no_quotes(case))
    return blocks.needs_data("This case has no option quotes. Add a few strikes for two or more expiries.")


def _expiries_field(case: Case, chosen: str | None) -> Component:
    """Offer each pair of adjacent expiries, keyed by its first. The longest stands in if `chosen` is not offered."""
    pairs = {
        repr(first): f"{tenor_name(first)} and {tenor_name(second)}"
        for first, second in expiry_pairs(case, TENOR.at_most)
    }
    if chosen not in pairs:
        chosen = list(pairs)[-1] if pairs else None
    menu = forms.select(part("box", FORM, "pair"), "Expiries", pairs, chosen, className="box long", disabled=not pairs)
    return forms.labelled(
        FORM, "pair", "Expiries", menu, help="Dupire's formula takes the local volatility from these two expiries."
    )


def _default_boxes(case: Case) -> dict[str, Any]:
    return {
        "maturity": "5",
        "debt": forms.on_screen(_DEBT, case.debt_per_share, digits=5),
        "recovery": forms.on_screen(_RECOVERY, case.recovery),
    }


def _draft_key(case_id: str) -> str:
    return f"{case_id} implied"


def remember(case: Case, case_id: str, boxes: dict[str, Any]) -> None:
    """Keep the boxes that the user has changed, so that the rest still follow the case. Call it from a callback."""
    defaults = _default_boxes(case)
    changed = {name: text for name, text in boxes.items() if name not in defaults or text != defaults[name]}
    session.patch(Store.SETTINGS, {_draft_key(case_id): changed})


def outcome(case: Case, boxes: dict[str, Any], last_tails: dict[str, Any] | None) -> tuple[Any, ...]:
    """Give a callback's `forms.outcome_outputs` for these boxes. `last_tails` is the job's last result."""
    quantities = [_MATURITY, _RECOVERY]
    if boxes["debt"].strip():
        quantities.append(_DEBT)

    def draw(values: dict[str, float]) -> list[Component]:
        fits = fit_smile(case, values["maturity"], first_expiry=float(boxes["pair"] or 0))
        tails = _tail_range(case, values["maturity"], last_tails)
        return implied_results.layout(case, fits, tails, values.get("debt"), values["recovery"])

    values, errors = forms.read(quantities, boxes)
    return forms.outcome(values, errors, draw)


def _tail_range(case: Case, maturity: float, last_tails: dict[str, Any] | None) -> tuple[float, float] | None:
    """Give the range over assumed tails. If the job has not answered for this maturity, this starts it."""
    result = TAILS_JOB.result_for(last_tails, case, maturity=maturity)
    if result and "value" in result:
        low, high = result["value"]
        return low, high
    return None
