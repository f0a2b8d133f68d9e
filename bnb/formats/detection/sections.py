"""Formats that are not read and have no mark, but show in how their lines follow each other."""

import re
from itertools import islice

from bnb.formats.detection.foreign import LGL, TGF
from bnb.formats.text.numerals import is_number
from bnb.formats.text.table import SAMPLE_ROWS, Table


def check_sections(table: Table) -> None:
    text = table.text
    lines = [line for _, line in islice(text.numbered(comments=()), SAMPLE_ROWS)]
    if _is_lgl(lines):
        raise LGL.refusal()
    if (divider := text.content.find("\n#\n")) >= 0:
        line = text.content.count("\n", 0, divider) + 2
        if table.sample[0][0] < line and _is_tgf(table, line):
            raise TGF.refusal()


def _is_lgl(lines: list[str]) -> bool:
    """Does each `# vertex` stand above rows `neighbour [weight]` that name others, never itself?"""
    sections: dict[str, list[list[str]]] = {}
    rows = None
    for line in lines:
        if heading := re.fullmatch(r"#\s*(\S+)", line):
            rows = sections.setdefault(heading[1], [])
        elif rows is None or len(fields := line.split()) > 2 or not all(map(is_number, fields[1:])):
            return False
        else:
            rows.append(fields)
    neighbours = {row[0] for rows in sections.values() for row in rows}
    names_itself = any(row[0] == vertex for vertex, rows in sections.items() for row in rows)
    return len(sections) > 1 and not names_itself and not neighbours.isdisjoint(sections)


def _is_tgf(table: Table, divider: int) -> bool:
    """Do rows `id [label]` stand above the divider, and rows that join those ids below?"""
    labels: dict[str, str] = {}
    has_edges = False
    for line, (first, *rest) in table:
        if line < divider:
            if first in labels:
                return False
            labels[first] = " ".join(rest)
        elif not (has_edges := bool(rest) and first in labels and rest[0] in labels):
            return False
    are_edges = all(label in labels and label != key for key, label in list(labels.items())[:-1])
    return has_edges and not are_edges
