"""Exact pricing by a Russian doll search, for narrow graphs and small parts."""
