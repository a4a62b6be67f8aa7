"""The committee's review: every model on one case, equity against credit, ratings, and one issuer over time."""
