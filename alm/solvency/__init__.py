"""The standard formula of Solvency II.

`assessment` runs it: `shocks` revalues the fund, `aggregation` combines the losses into modules,
`capital` turns those into requirements and own funds, and `templates` lays out the result.
An article is one of Delegated Regulation 2015/35, unless it is said to be of Directive 2009/138.
"""
