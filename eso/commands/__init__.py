"""The commands of `eso`, one module each. They import the engine only when they run."""

# Exit statuses, beside 0 for a pass and 1 for a failure.
REFUSED = 2  # the input or the machine stood in the way, and the user can mend that
FAULT = 3  # the program is at fault
INTERRUPTED = 130  # what shells report for Ctrl-C

owns_process = False  # whether this process is the program itself, and may start a helper
