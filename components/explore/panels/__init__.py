"""The explorer's further views of a firm. To add one, write a `Panel` and list it here."""

from components.explore.panels import asset_risk, fat_tails, figures, first_passage, leverage, paper_methods, surface

_IN_ORDER = (
    figures.PANEL,
    first_passage.PANEL,
    leverage.PANEL,
    asset_risk.PANEL,
    fat_tails.PANEL,
    surface.PANEL,
    paper_methods.PANEL,
)
PANELS = {panel.key: panel for panel in _IN_ORDER}
