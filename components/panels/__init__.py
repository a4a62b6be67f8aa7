"""The explorer's further views of a firm. To add one, write a `Panel` and list it here."""

from components.panels import figures, first_passage, paper_methods, surface

PANELS = {panel.key: panel for panel in (figures.PANEL, first_passage.PANEL, surface.PANEL, paper_methods.PANEL)}
