"""The study's quoted options, priced on any scenarios and set against the market."""
