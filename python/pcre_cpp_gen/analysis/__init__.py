"""Questions about a splitter: what it compiles to, where it is wrong, and what it is equal to."""
