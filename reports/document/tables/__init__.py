"""The report's tables, each made once from the results for both the page and the workbook."""
