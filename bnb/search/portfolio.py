"""Which trees there are, and which of them gets the next job.

Every bound that the method allows has its own tree. Most work goes to the one that is forecast to
finish first, and probes to the others, so that a wrong forecast is corrected. When no tree is
near finishing, the work goes to raising the lower bound instead. A depth-first packing tree proves
little until it ends, so for that it climbs in steps: trees with targets below the cutoff.
"""

import math
from dataclasses import dataclass, field

from bnb.errors import InputError
from bnb.search.tree import Tree
from bounds.flows.decomposition import Plan, plan
from bounds.instance import Instance
from bounds.spectral.subproblem import MAX_DENSE_VERTICES

AUTO_DENSE_VERTICES, AUTO_DENSE_DEGREE = 1000, 20
"""`auto` tries the spectral bound up to this order, and beyond it from this mean degree on."""
PROBE_SHARE = 0.06, 0.005
"""The share of the work for a tree that is about as good as the best, and for a hopeless one."""
LEAST_DUE = 0.3
"""A tree waits until this much of its share is due, so that its jobs are few."""
RIVAL_SHARE = 0.15
"""While the bound is being raised, the share of a spectral tree that lags but may yet overtake."""
HORIZON = 20, 2.0
"""Finishing is near if it takes less than this many times the work so far, plus these seconds."""
OPTIMISM = 1.5
"""Forecasts err by about this much, and giving up a proof that was in reach is the worse fault."""
RESTART_PROGRESS = 0.3
"""A better cut allows fewer and larger groups, which is worth the loss of this much of a tree."""
FIRST_STEPS = 8
"""The first step goes at most this fraction of the way."""
PLAIN_REACH = 1.5
"""A few branchings prove this many times the largest degree. Beyond twice that, groups may pay."""
STEP_GROWTH = 2, 8
"""The stride changes so that each step costs between these multiples of the one before."""


def methods_for(instance: Instance, method: str, branching: str | None) -> list[str]:
    """The bounds that may be used, or an error that says why there is none."""
    signed, n = instance.floor < 0, instance.n
    if method == "packing" and signed:
        raise InputError(
            "the packing method needs edge weights >= 0, as it sends flow along the edges; "
            "use the method auto or spectral"
        )
    if method == "auto" and not signed and not (branching and n <= MAX_DENSE_VERTICES):
        thick = len(instance.head) >= AUTO_DENSE_DEGREE * n
        fits = n <= (MAX_DENSE_VERTICES if thick else AUTO_DENSE_VERTICES)
        return ["packing", "spectral"] if fits else ["packing"]
    if method != "packing" and n > MAX_DENSE_VERTICES:
        remedy = "with negative weights only `heuristic` goes further" if signed else "use auto"
        raise InputError(
            f"the dense bounds take at most {MAX_DENSE_VERTICES:,} vertices and this graph has "
            f"{n:,}; {remedy}"
        )
    return ["spectral" if method == "auto" else method]


@dataclass
class Portfolio:
    instance: Instance
    methods: list[str]
    trees: list[Tree] = field(default_factory=list)
    planted: int = 0
    stride: int = 0
    step_work: float = 0.0
    """What the last step cost."""
    height: int = 0
    """What the last step proved."""
    climbed: float = 0.0
    """What all finished or abandoned steps cost."""

    def aim_at(self, cutoff: int) -> None:
        """Have a tree of every kind whose target is this cutoff."""
        for tree in list(self.trees):
            fewer_groups = tree.plan and cutoff < tree.target and tree.progress < RESTART_PROGRESS
            if fewer_groups or (tree.is_step and cutoff <= tree.target):
                self.trees.remove(tree)
            tree.target = min(tree.target, cutoff)
            tree.discard_closed()
        kinds = {(tree.method, bool(tree.plan)) for tree in self.trees if not tree.is_step}
        for method in self.methods:
            if (method, False) not in kinds:
                self._plant(method, cutoff, None)
        wanted = "packing" in self.methods and ("packing", True) not in kinds
        if wanted and (shape := plan(self.instance, cutoff)):
            self._plant("packing", cutoff, shape)

    def retire(self, tree: Tree, cutoff: int) -> None:
        """Replace a tree that has ended short of the cutoff."""
        self.trees.remove(tree)
        if not tree.is_step:
            self.aim_at(cutoff)  # it comes from a run that allowed a wider gap
            return
        if tree.work < STEP_GROWTH[0] * self.step_work:
            self.stride *= 2
        elif tree.work > STEP_GROWTH[1] * self.step_work > 0:
            self.stride = max(self.stride // 2, 1)
        self.step_work, self.height = tree.work, tree.target
        self.climbed += tree.work

    @property
    def finisher(self) -> Tree:
        return min((tree for tree in self.trees if not tree.is_step), key=lambda t: t.remaining)

    def is_near_finishing(self, work: float, work_left: float) -> bool:
        return self.finisher.remaining <= min(HORIZON[0] * work + HORIZON[1], OPTIMISM * work_left)

    def choose(self, work: float, work_left: float, bound: int) -> tuple[Tree, float] | None:
        """The tree for the next job and the most work that it is due; None if it has no node."""
        finisher = lead = self.finisher
        raising = not self.is_near_finishing(work, work_left)
        if raising or work > HORIZON[1]:
            self._keep_climbing(bound, finisher.target, work)
        raisers = [tree for tree in self.trees if tree.is_step or tree.method != "packing"]
        if raising and raisers:
            lead = max(raisers, key=self._promise)
        for tree in self.trees:
            # A step competes with the work so far, and a whole tree with the best forecast.
            yardstick = work if tree.is_step else finisher.remaining
            odds = min(yardstick / max(tree.remaining, 1e-9), 1.0)
            share = max(PROBE_SHARE[0] * math.sqrt(odds), PROBE_SHARE[1])
            if raising and tree.method != "packing":
                share = RIVAL_SHARE
            due = share * work - max(tree.work, tree.prior) - self.climbed * tree.is_step
            if tree.queue and tree is not lead and due > LEAST_DUE * share * work:
                return tree, due
        return (lead, math.inf) if lead.queue else None

    def _promise(self, tree: Tree) -> float:
        """The bound that this way of raising it has reached. A spectral root is always tried."""
        if tree.is_step:
            return self.height
        return tree.bound if tree.work or tree.out else math.inf

    def _keep_climbing(self, bound: int, cutoff: int, work: float) -> None:
        """See that a step is under way, and that it is not too high."""
        if "packing" not in self.methods:
            return
        for step in [tree for tree in self.trees if tree.is_step]:
            too_high = step.work > 0 and step.remaining > max(work, 0.1) and step.target > bound + 1
            if step.target > bound and not too_high:
                return
            self.trees.remove(step)
            self.climbed += step.work
            if too_high:
                self.stride = max(min(self.stride, step.target - bound) // 2, 1)
        reach = int(PLAIN_REACH * self.instance.degree.max())
        stride = self.stride or min(cutoff // FIRST_STEPS, reach)
        self.stride = max(min(stride, (cutoff - bound) // 2), 1)
        if (target := bound + self.stride) < cutoff:
            shape = plan(self.instance, target) if target > 2 * reach else None
            whole = [tree for tree in self.trees if tree.method == "packing"]
            if len(whole) > 1 and not min(whole, key=lambda tree: tree.remaining).plan:
                shape = None
            self._plant("packing", target, shape, is_step=True)

    def _plant(self, method: str, target: int, shape: Plan | None, is_step: bool = False) -> None:
        self.planted += 1
        tree = Tree(self.planted, method, target, shape, is_step=is_step)
        self.trees.append(tree.plant(self.instance))
