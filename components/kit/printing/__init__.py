"""Setting items on paper and in worksheets. The reports of an issuer and of a book share it."""
