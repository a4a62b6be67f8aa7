"""What the methods page shows of a model: its equations and limits, and its figures beside the papers'."""

from functools import cache

from dash import dcc, html
from dash.development.base_component import Component

from components.kit import blocks, forms
from pricing.analysis.validation import SUITES
from pricing.analysis.validation.checks import Check, Suite
from pricing.models import Model
from pricing.models.core.parameters import Role

_ROLES = {
    Role.STATE: "Matches the share",
    Role.FITTED: "Fitted",
    Role.BY_EXPIRY: "Fitted for each expiry",
    Role.SERIES: "Fitted",
    Role.BOOTSTRAPPED: "Matches CDS",
    Role.ASSUMED: "Assumed",
    Role.GIVEN: "Given",
}
_VALIDATION_NOTE = (
    "Figures are decimals, as in the papers. Printed figures that cannot be reproduced are named with each "
    "model, and are not counted."
)


def description_cards(model_type: type[Model]) -> list[Component]:
    """Show a model's equations, assumptions, limits, parameters and departures from its paper."""
    description = model_type.description
    equations = "\n\n".join(f"$$\n{equation}\n$$" for equation in description.equations)
    formulas = dcc.Markdown(equations, mathjax=True, className="formulas")
    explore = dcc.Link("Explore", href=f"/explore?model={model_type.key}")
    return [
        blocks.card(model_type.source, formulas, tools=[explore]),
        blocks.grid(
            blocks.card("It assumes", blocks.sentences(description.assumes)),
            blocks.card("Do not use it", blocks.sentences(description.avoid)),
        ),
        blocks.card("Parameters", _parameter_table(model_type)),
        blocks.card("Where we depart from the print", blocks.sentences(description.departures or ["Nowhere."])),
    ]


def _parameter_table(model_type: type[Model]) -> Component:
    header = ["Parameter", "In Python", "Meaning", "In a fit"]
    rows = [
        [forms.name_and_symbol(parameter), html.Code(parameter.name), parameter.help, _ROLES[parameter.role]]
        for parameter in model_type.parameters()
    ]
    return blocks.table(header, rows, text_columns=range(len(header)))


def validation_cards(model_type: type[Model]) -> list[Component]:
    """Show how many checks pass over all models, and then this model's own tables."""
    totals = [
        _total_figure("Published figures", published=True),
        _total_figure("Figures from a second method", published=False),
    ]
    cards = [_suite_card(suite) for suite in SUITES if suite.model == model_type.key]
    if not cards:
        reason = (
            f"{model_type.label} has no table of its own. It runs on code that the other models' tables check, and its "
            "tests use closed forms and invariants."
        )
        cards = [blocks.notice(reason, tone="info")]
    return [blocks.headline(totals), *cards, html.Div(_VALIDATION_NOTE, className="help")]


@cache
def _checks(suite: Suite) -> list[Check]:
    """Run a suite, once in each process."""
    return list(suite.run())


def _passes(checks: list[Check]) -> int:
    return sum(check.passed for check in checks)


def _total_figure(label: str, *, published: bool) -> Component:
    checks = []
    for suite in SUITES:
        if suite.published == published:
            checks += _checks(suite)
    return blocks.figure(label, f"{_passes(checks):,} of {len(checks):,} pass", "all models, computed by this server")


def _suite_card(suite: Suite) -> Component:
    """Tabulate a suite's checks, with any failures first."""
    checks = _checks(suite)
    rows = []
    for check in sorted(checks, key=lambda check: check.passed):
        result = "Pass" if check.passed else "FAIL"
        rows.append([check.label, f"{check.expected:.8g}", f"{check.ours:.8g}", f"{check.tolerance:.2g}", result])
    reference = "Published" if suite.published else "Second method"
    table = blocks.long_table(["Figure", reference, "Ours", "Tolerance", "Result"], rows, most=9, text_columns=(0, 4))
    count = html.Span(f"{_passes(checks)} of {len(checks)} pass", className="dim")
    return blocks.card(suite.title, table, tools=[count])
