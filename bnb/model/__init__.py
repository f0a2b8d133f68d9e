"""What the user asks: a graph, exact numbers, a balance rule and options."""
