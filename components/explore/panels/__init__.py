"""The explorer's further views of a firm. To add one, write a `Panel` and list it here."""

from components.explore.panels import asset_risk, fat_tails, figures, first_passage, leverage, paper_methods, surface

_LISTED = (figures, first_passage, leverage, asset_risk, fat_tails, surface, paper_methods)
PANELS = {module.PANEL.key: module.PANEL for module in _LISTED}
