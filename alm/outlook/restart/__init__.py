"""A fund one year later: its rows, its assets and its books, as a study would state them."""
