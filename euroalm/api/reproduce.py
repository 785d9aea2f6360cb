"""The papers' tables, recomputed."""

from euroalm.reproduction.reproduce import reproduce as reproduce
