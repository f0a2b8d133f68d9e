"""The many-source flow bound, for any number of parts."""
