"""The formulas of the ISFA course on financial models in insurance. Rates are continuous."""
