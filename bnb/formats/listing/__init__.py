"""What every source is turned into, and the rules that make a `Graph` of it."""
