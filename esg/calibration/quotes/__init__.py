"""The quotes that models are fitted to, as prices on the study's curve."""
