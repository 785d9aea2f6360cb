"""The first years, and the paths after them, that `capital` and `allocate` run on."""
