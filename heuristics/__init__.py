"""Ways to find good cuts. Internal: the public interface is `bnb`."""
