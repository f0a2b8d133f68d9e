"""Checking the pricing of dense graphs: by the spectral bound, by dolls, and by tilings."""
