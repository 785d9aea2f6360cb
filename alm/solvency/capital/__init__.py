"""From the modules to the SCR, the risk margin, the MCR and own funds: a formula to a file."""
