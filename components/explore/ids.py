"""The ids of the explorer's components."""

from enum import StrEnum


class Id(StrEnum):
    """Each component that a callback of the explorer reads or writes."""

    FORM = "explore-form"
    BUSY = "explore-busy"
    PRESETS = "explore-presets"
    BASIS = "explore-basis"
    PIN = "explore-pin"
    RESET = "explore-reset"

    SHARE = "explore-share"
    SHARE_OPEN = "explore-share-open"
    SHARE_DIALOG = "explore-share-dialog"
    SHARE_FILL = "explore-share-fill"

    CONTEXT = "explore-context"
    """A store of the firm that the form was built from, with the backdrop."""
    CURRENT = "explore-current"
    """A store of the last firm that could be drawn."""
    SETTLED = "explore-settled"
    """A copy of CURRENT that changes less often during a drag, for the slower panels."""
    PINNED = "explore-pinned"
    """A store of the firm whose curves stay on the charts for comparison."""

    RESULTS = "explore-results"
    NOTICE = "explore-notice"
    HEADLINE = "explore-headline"
    VIEW = "explore-view"
    CURVES = "explore-curves"
    MEASURE = "explore-measure"
    TERM = "explore-term"
    SMILE = "explore-smile"
    SMILE_TITLE = "explore-smile-title"
    SMILE_AXIS = "explore-smile-axis"
    RESPONSE = "explore-response"
    STATE = "explore-state"
    VOL = "explore-vol"
    VOL_TITLE = "explore-vol-title"
    OWNERSHIP = "explore-ownership"
    PANEL = "explore-panel"
    PANEL_INPUTS = "explore-panel-inputs"
