"""The length of an edge of capacity c: about 2 ** ((step * load / c + shift) / OCTAVE) / c.

Stored proofs are replayed with these, so they use no function whose rounding varies by machine.
"""

import numpy as np

from bounds.compiled import inlined
from bounds.instance import Floats

OCTAVE = 256
"""Lengths are set in levels, of which this many double one."""


def discounts(capacity: Floats) -> Floats:
    """The levels by which dividing by each capacity shortens an edge."""
    fractions, exponents = np.frexp(capacity)
    return OCTAVE * (exponents + 2 * fractions - 2)


@inlined
def fine_length(level: float, highest: float) -> int:
    """About 2 ** (level / OCTAVE), in 256ths."""
    whole = int(min(max(level, 0.0), highest))
    return (OCTAVE + (whole & 255)) << (whole >> 8)
