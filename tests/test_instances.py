from pathlib import Path

import pytest

import bnb
from instances.generate import instances

FOLDER = Path(__file__).parents[1] / "instances"


def test_the_files_are_what_the_generator_writes():
    files = [path for path in FOLDER.iterdir() if path.is_file() and path.suffix != ".py"]
    assert {path.name: path.read_text() for path in files} == dict(instances())


@pytest.mark.parametrize("path", sorted(FOLDER.glob("*.txt")), ids=lambda path: path.stem)
def test_the_known_optimum_is_proved(path):
    known = int(path.read_text().splitlines()[0].removeprefix("# Minimum cut:"))
    result = bnb.solve(path, threads=1)
    assert (result.status, result.cut) == ("optimal", known)
