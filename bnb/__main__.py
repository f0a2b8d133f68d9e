"""`python -m bnb` is `solve-exact`."""

import sys

from bnb.cli import main

if __name__ == "__main__":
    sys.exit(main())
