"""The limits that hold for every result. The report and the methods page both state them."""

LIMITS = (
    "Only the figures from the share have been back-tested, on US bankruptcies. The models rank firms well, but only "
    "the historical map gets the level right.",
    "Probabilities read from prices are risk-neutral, and usually higher than the rate at which firms fail.",
    "A range over fits is an inner estimate, and a range over models is not a confidence interval.",
    "Quotes are taken as given. Liquidity, counterparty risk and the choice of bond to deliver are ignored.",
)
