"""The report: a page, a workbook and an audit trail, from one set of results."""
