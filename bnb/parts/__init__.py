"""More than two parts, as a layer on the bisection search."""
