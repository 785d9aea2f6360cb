"""The report's words and number formats, in English and in French."""
