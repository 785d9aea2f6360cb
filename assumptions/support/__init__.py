"""What every package needs: arrays, compiling, errors, notices and safe writing."""
