"""What are the equations and limits, and why trust the code?"""

from enum import StrEnum
from functools import cache
from typing import Any

import dash
from dash import Input, Output, callback, dcc, html
from dash.development.base_component import Component

from components.kit import blocks, forms
from components.review.limits import LIMITS
from components.shell.model_picker import ModelPicker
from pricing.analysis.validation import SUITES
from pricing.analysis.validation.checks import Check
from pricing.models import Model, model_class
from pricing.models.core.parameters import Role


class Id(StrEnum):
    VIEW = "methods-view"
    BODY = "methods-body"
    BUSY = "methods-busy"


PICKER = ModelPicker("methods")
_ROLES = {
    Role.STATE: "Matches the share",
    Role.FITTED: "Fitted",
    Role.SERIES: "Fitted",
    Role.BOOTSTRAPPED: "Matches CDS",
    Role.ASSUMED: "Assumed",
    Role.GIVEN: "Given",
}


def layout(model: str | None = None, view: str = "", **_: str) -> Component:
    views = {"model": "The model", "validation": "Validation"}
    return blocks.page(
        [
            forms.segments(Id.VIEW, "View", views, view if view in views else "model", fullWidth=True, mb=10),
            PICKER.layout(model),
            blocks.section(
                "For every model", html.B(LIMITS[0]), html.Div(blocks.sentences(LIMITS[1:]), className="dim")
            ),
        ],
        [blocks.busy(Id.BUSY, "Computing the figures"), html.Div(id=Id.BODY, className="stack")],
    )


def _account(kind: type[Model]) -> list[Component]:
    description = kind.description
    formulas = dcc.Markdown(
        "\n\n".join(f"$$\n{formula}\n$$" for formula in description.equations), mathjax=True, className="formulas"
    )
    rows = [[forms.name_and_symbol(p), html.Code(p.name), p.help, _ROLES[p.role]] for p in kind.parameters()]
    departures = description.departures or ("Nowhere.",)
    return [
        blocks.card(kind.source, formulas, tools=[dcc.Link("Explore", href=f"/explore?model={kind.key}")]),
        blocks.grid(
            blocks.card("It assumes", blocks.sentences(description.assumes)),
            blocks.card("Do not use it", blocks.sentences(description.avoid)),
        ),
        blocks.card(
            "Parameters", blocks.table(["Parameter", "In Python", "Meaning", "In a fit"], rows, text_columns=range(4))
        ),
        blocks.card("Where we depart from the print", blocks.sentences(departures)),
    ]


@cache
def _checks(number: int) -> list[Check]:
    return list(SUITES[number].run())


def _validation(kind: type[Model]) -> list[Any]:
    results = [(suite, _checks(number)) for number, suite in enumerate(SUITES)]
    figures = []
    for label, published in (("Published figures", True), ("Figures from a second method", False)):
        checks = [check for suite, found in results if suite.published == published for check in found]
        figures.append(
            blocks.figure(
                label,
                f"{sum(c.passed for c in checks):,} of {len(checks):,} pass",
                "all models, computed by this server",
            )
        )
    cards = []
    for suite, checks in (pair for pair in results if pair[0].model == kind.key):
        rows = [
            [c.label, f"{c.expected:.8g}", f"{c.ours:.8g}", f"{c.tolerance:.2g}", "Pass" if c.passed else "FAIL"]
            for c in sorted(checks, key=lambda check: check.passed)
        ]
        header = ["Figure", "Published" if suite.published else "Second method", "Ours", "Tolerance", "Result"]
        count = html.Span(f"{sum(c.passed for c in checks)} of {len(checks)} pass", className="dim")
        cards.append(
            blocks.card(suite.title, blocks.long_table(header, rows, most=9, text_columns=(0, 4)), tools=[count])
        )
    none = (
        f"{kind.label} has no table of its own. It runs on code that the other models' tables check, and its "
        "tests use closed forms and invariants."
    )
    note = (
        "Figures are decimals, as in the papers. Printed figures that cannot be reproduced are named with each "
        "model, and are not counted."
    )
    return [blocks.headline(figures), *(cards or [blocks.notice(none, tone="info")]), html.Div(note, className="help")]


@callback(
    Output(Id.BODY, "children"),
    Input(PICKER.id, "value"),
    Input(Id.VIEW, "value"),
    running=[(Output(Id.BUSY, "hidden"), False, True)],
)
def show(key: str, view: str) -> list[Any]:
    return (_validation if view == "validation" else _account)(model_class(key))


dash.register_page(
    __name__, path="/methods", name="Methods", title="Methods · Firmlens", group="Review", order=11, layout=layout
)
