"""From a file in any format to a grid of text."""
