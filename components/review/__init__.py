"""The review of one case, as plain items. Overview, Compare, Stress and Report each lay out some of them."""
