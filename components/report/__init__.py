"""The committee's report: its content, and the PDF and the workbook made from it."""
