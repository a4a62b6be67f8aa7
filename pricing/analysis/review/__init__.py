"""The committee's review: every model on one case, equity against credit, ratings, and stress."""
