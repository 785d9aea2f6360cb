"""The wrong results of earlier releases that this one corrects, and what each may move.

`rerun` tells these differences from others, and `tests/released` lets no other figure move.
To add one, write an entry in a TOML file of this folder (one file for each topic), and name it
in `docs/upgrading.md`:

    [floaters-in-the-reserve]
    version = "0.2.0"
    summary = "Gains on floating-rate bonds no longer go to the capitalisation reserve."
    moves = ["value.best_estimate", "scr.*.own_funds"]
    when = [{ "assets.coupon_type" = "floating", "accounting.capitalisation_reserve" = true }]

`moves` holds names as `rerun` prints them, where `*` stands for any text. A figure's name is its
command and its path in that command's JSON, with the set of rules after `scr`. A default that
changes is `settings.KEY`, and an input that is now refused is `problems.CODE`.

`when` lists the cases in which a study is concerned; without it, all are. In a case, every key
must have its value, or any value for "*", or a positive one for ">0". A key is the study's, or a
column of a portfolio table, where one row is enough; `TABLE.clues` is that table's
`InputTable.clues`; `warning` is the code of a warning on the curve or the quotes. "a file" matches
a key that names a table, and not a number. Keep both lists narrow: they excuse any difference
that they match.
"""

from euroalm.corrections.registry import Correction as Correction
from euroalm.corrections.registry import listed_corrections as listed_corrections
