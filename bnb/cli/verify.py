"""`solve-exact verify`."""

import time
from argparse import Namespace

from bnb.cli.display import Display
from bnb.cli.inputs import read_graph
from bnb.cli.output import Exit
from bnb.errors import ProofError
from bnb.proof.checker import verify
from bnb.results.wording import described


def run(arguments: Namespace) -> Exit:
    display, graph = Display(arguments.json, arguments.quiet), read_graph(arguments)
    display.introduce([("read", described(graph))])
    try:
        with display:
            began = time.monotonic()
            claim = verify(
                graph,
                arguments.proof,
                lambda share: display.on_checked(time.monotonic() - began, share),
            )
    except ProofError as error:
        display.conclude(f"Rejected: {error}", {"verified": False, "reason": str(error)})
        return Exit.REFUTED
    display.conclude(str(claim), {"verified": True, **vars(claim)})
    return Exit.RESULT
