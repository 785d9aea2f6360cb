"""The settings that a new study starts with, although they are not the defaults.

A default cannot change, as stored studies must keep their figures.
"""

from __future__ import annotations

import re

# By section: each line, and its comment.
RECOMMENDED = {
    "calibration": {
        'error = "volatility"': "least squares on normal volatilities",
        'rate_volatility = "term"': "hull-white: one volatility from each expiry to the next",
    },
    "profit_sharing": {"ppb_look_ahead = 8": "years over which expiring vintages are spread"},
    "investment": {"set_aside_outflows = true": "keep cash for maturities and levies"},
}
_COMMENT_COLUMN = 35


def with_recommended(study: str) -> str:
    """Add to each section that the study's text has the recommended keys that it lacks."""
    for section, lines in RECOMMENDED.items():
        if found := re.search(rf"^\[{section}\].*\n(?:[^\[\n].*\n)*", study, re.MULTILINE):
            added = [
                f"{line:<{_COMMENT_COLUMN - 1}} # {comment}\n"
                for line, comment in lines.items()
                if not re.search(rf"^{line.split()[0]} *=", found[0], re.MULTILINE)
            ]
            study = "".join([study[: found.end()], *added, study[found.end() :]])
    return study
