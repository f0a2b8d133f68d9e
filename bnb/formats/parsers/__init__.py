"""One parser a format, each from a file's content to a `Listing`."""
