"""The steps of each kind of run, from a question to its result and files."""
