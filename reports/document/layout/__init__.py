"""The order of the tables and figures, and their form on the page and in the workbook."""
