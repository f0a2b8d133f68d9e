"""Finding partitions into more than two parts. `search.py` is the way in."""
