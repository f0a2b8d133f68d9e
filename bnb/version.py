"""The release, for the package, its build and all that reports it."""

__version__ = "1.2.0"
