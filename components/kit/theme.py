"""The one palette. Its colours differ in lightness as well as hue, and read on both light and dark pages."""

from pricing.models import MODELS

INK = "rgb(33, 37, 41)"
"""Text and market markers in charts. The style sheet turns exactly this colour light on a dark page."""
MUTED = "#868e96"
GRID = "rgba(134, 142, 150, 0.18)"

SERIES = (
    "#2f7ed8",
    "#e08a00",
    "#009e73",
    "#8062d6",
    "#d55e00",
    "#45b1e8",
    "#cc6fa4",
    "#9a9a1f",
    "#a9744f",
    "#1fa5a8",
    "#e2557b",
    "#6b8cae",
    "#69a84f",
    "#c13ad1",
    "#b8860b",
    "#0c8599",
)
EXPIRIES = ("#6a5fdb", "#2f9bd8", "#12a37f", "#d9a300", "#d9591e")
"""The colours of expiries, from short to long."""
MARKET_COLOURS = {"cds": SERIES[0], "bonds": SERIES[3], "options": SERIES[1], "equity": SERIES[2]}

MANTINE = {
    "primaryColor": "blue",
    "primaryShade": {"light": 8, "dark": 8},
    "defaultRadius": "sm",
    "fontFamily": "Inter, 'Segoe UI', -apple-system, 'Helvetica Neue', Arial, sans-serif",
    "components": {
        name: {"defaultProps": {"size": "xs"}}
        for name in (
            "Button",
            "Checkbox",
            "DateInput",
            "NumberInput",
            "SegmentedControl",
            "Select",
            "Switch",
            "TextInput",
        )
    },
}


def model_colour(key: str) -> str:
    """Return a model's colour, which follows from its position in the registry."""
    position = list(MODELS).index(key)
    return SERIES[position % len(SERIES)]
