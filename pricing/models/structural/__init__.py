"""Firms with assets: one file a model, and what they share."""
