"""The limits that hold for every result. The report and the methods page both state them."""

LIMITS = (
    "No model here has been back-tested against real defaults.",
    "Probabilities read from prices are risk-neutral. Real-world ones rest on an assumed risk premium.",
    "A range over fits is an inner estimate, and a range over models is not a confidence interval.",
    "Quotes are taken as given. Liquidity, counterparty risk and the choice of bond to deliver are ignored.",
)
