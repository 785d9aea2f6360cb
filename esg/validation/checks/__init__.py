"""What is measured on each block of paths: samples whose means are known."""
