"""The values that a cut can take, by parity: cut = the sum of the degrees in V1 (mod 2)."""

from typing import NamedTuple

import numpy as np

from bounds.instance import Instance


class Spacing(NamedTuple):
    """Every cut is `residue` plus a multiple of `step`."""

    step: int = 1
    residue: int = 0

    @classmethod
    def of(cls, instance: Instance) -> "Spacing":
        """The parity is known if the free degrees are all even, or are odd just where the masses
        are while V1's mass is given. Weights and masses count in their common divisors."""
        unit = int(np.gcd.reduce(instance.weight)) or 1
        is_odd = np.bincount(instance.head[instance.weight // unit % 2 == 1], None, instance.n) % 2
        free, low, high = instance.left_to_balance(instance.fixed)
        parity = int(is_odd[instance.fixed > 0].sum())
        if is_odd[free].any():
            grain = int(np.gcd.reduce(instance.mass[free])) or 1
            taken = high // grain
            if (taken - 1) * grain >= low or (
                is_odd[free] != instance.mass[free] // grain % 2
            ).any():
                return cls(unit, 0)
            parity += taken
        return cls(2 * unit, parity % 2 * unit)

    def round_up(self, bound: int) -> int:
        return bound + (self.residue - bound) % self.step

    def enough_for(self, cutoff: int) -> int:
        """The least bound that rounds up to `cutoff` or more."""
        return self.round_up(cutoff) - self.step + 1
