"""Telling a text's format: by its marks if it has any, else by which readings of it hold."""
