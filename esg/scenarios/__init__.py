"""The scenarios that a fund sees, whichever model or file made them."""
