"""Lower bounds on a bisection. Internal: the public interface is `bnb`."""
