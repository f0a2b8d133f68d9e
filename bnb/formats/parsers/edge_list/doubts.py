"""Signs that an edge list, though every row parses, is not the graph that its author meant.

Rows of two or three fields prove little, so each column must also look like what it is taken for.
"""

import re
import unicodedata

from bnb.formats.deadline import watched
from bnb.formats.listing.choices import Choices
from bnb.formats.listing.ends import JUDGED_CELLS, doubt_about
from bnb.formats.listing.times import kind_of_times
from bnb.formats.parsers.edge_list.columns import EdgeRows
from bnb.formats.parsers.edge_list.layout import Layout
from bnb.formats.parsers.edge_list.names import sources_and_targets
from bnb.formats.places import at
from bnb.formats.text.decoding import Text
from bnb.formats.text.numerals import integer_value, is_missing, is_number
from bnb.formats.text.table import COMMENTS, Table
from bnb.model.numbers import is_index
from bnb.model.words import quoted

_SPREADSHEET_ERROR = re.compile(r"#(N/A|DIV/0!|REF!|NAME\?|VALUE!|NUM!|NULL!)")
_PAIR = re.compile(r"\w+(--|->)\w+|\d+[-,]\d+|[(\[].+,.+[)\]]")
_IF_MEANT = "if it is meant so, pass --format edgelist"


def check_lone_counts(table: Table) -> None:
    for line, fields in table.sample[:1]:
        if len(fields) == 1 and is_index(fields[0]) and len(table.sample[-1][1]) > 1:
            raise at(line, "a number on a line of its own may be a count; write 'VERTICES EDGES'")


def check_splitting(text: Text, columns: EdgeRows, delimiter: str) -> None:
    """Refuse lines that were split, or skipped, in the wrong place."""
    names = columns.names if columns.integers is None else []
    for name in watched(names):
        if "\n" in name:
            raise at(columns.line_of(name), "a label runs over several lines; check its quotes")
        if not delimiter and (name[0] in ",;" or name[-1] in ",;"):
            raise at(
                columns.line_of(name),
                f"{quoted(name)} holds a separator that most lines do not use; use one throughout",
            )
    marks = tuple(mark for mark in COMMENTS if any(name.startswith(mark) for name in names))
    if not marks and not _SPREADSHEET_ERROR.search(text.content):
        return
    for number, line in text.numbered(comments=()):
        if line[0] == "#" and (error := _SPREADSHEET_ERROR.match(line)):
            raise at(number, f"{error[0]} is a spreadsheet's error, not a vertex; mend the cell")
        if line.startswith(marks) and delimiter in line:
            raise at(
                number,
                f"this may be a comment or an edge, as some labels begin with {line[0]!r}; "
                "quote the label, or delete the comment",
            )


def check_columns(columns: EdgeRows, layout: Layout) -> None:
    """Refuse a column that is taken for vertices, but seems to hold something else."""
    rows, line = columns.sample(), int(columns.lines[0])
    tails, heads, values = zip(*rows, strict=True)
    judged = columns.sample(JUDGED_CELLS // 3)[not values[0] :]  # the first row may be counts
    if not (layout.header or layout.has_marker) and (doubt := doubt_about(judged)):
        raise at(
            line,
            f"{doubt}; or the rows may be two ends and a weight. Choose the ends with --ends, as "
            "in --ends 1,2, or name all three in a header that has 'source' and 'target'",
        )
    are_pairs = len(set(tails)) == len(rows) > 1 and all(map(_PAIR.fullmatch, tails))
    are_named = layout.header and sources_and_targets(layout.header[1])
    if are_pairs and not are_named and not any(values) and all(map(is_number, heads)):
        raise at(
            line,
            f"{quoted(tails[0])} may be one vertex, or an edge beside its weight; write an edge "
            "as 'U V WEIGHT', or name the columns source and target in a header",
        )
    for labels in tails, heads:
        if 2 * len(stuck := list(filter(_has_stuck_mark, labels))) > len(labels):
            raise at(
                columns.line_of(stuck[0]),
                f"{quoted(stuck[0])} may be a label, or a label with a bracket or colon stuck to "
                "it; remove those marks, so that each row reads 'U V' or 'U V WEIGHT'",
            )


def check_times(columns: EdgeRows, choices: Choices) -> None:
    """Refuse times as weights, unless the values were asked for."""
    if choices.is_pattern or choices.wants_values:
        return
    if kind := kind_of_times(columns.values):
        raise at(
            columns.lines[0],
            f"{quoted(columns.values[0])} and the values below it may be {kind} or weights; "
            "pass --edge-weights pattern if they are times, else --edge-weights values",
        )


def check_labels(columns: EdgeRows) -> None:
    """Refuse a label that stands for a missing value, or that is another one spelled anew."""
    if columns.integers is not None or all(map(is_index, watched(columns.names))):
        return
    words = [name for name in watched(columns.names) if not is_number(name)]
    if words and all(map(is_missing, words)):
        raise at(
            columns.line_of(words[0]), f"{quoted(words[0])} marks a missing vertex; {_IF_MEANT}"
        )
    seen: dict[str, str] = {}
    for name in watched(columns.names):
        spelling = unicodedata.normalize("NFKC", name)
        if re.fullmatch(r"-?\d+(\.\d*|(\.\d*)?[eE][+-]\d+)", spelling):  # but 007 is not 7
            value = integer_value(spelling)
            spelling = spelling if value is None else str(value)
        if (other := seen.setdefault(spelling, name)) != name:
            raise at(
                columns.line_of(name),
                f"{ascii(name)[:40]} and {ascii(other)[:40]} look like one vertex; spell them "
                f"alike, or {_IF_MEANT}",
            )


def _has_stuck_mark(label: str) -> bool:
    is_unbalanced = sum(map(label.count, "([{<")) != sum(map(label.count, ")]}>"))
    return is_unbalanced or label.endswith(":")
