"""From the readers' clean tables to a case: one issuer and one date are chosen, and their rows are merged in."""
