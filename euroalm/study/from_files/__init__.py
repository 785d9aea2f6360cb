"""`init --from`: a study drafted from the user's own files, with every guess marked."""
