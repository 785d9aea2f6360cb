"""The command line's exit codes, besides 0."""

BAD_INPUT = 2  # or a fault of the machine, such as a full disk
UNFORESEEN = 70
BY_SIGNAL = 128  # plus the signal's number, as shells have it
INTERRUPTED = 130
READER_LEFT = 141  # as in `euroalm value | head -1`
