"""The review's content as plain items, which the screen, the PDF and the workbook each show in their own way."""
