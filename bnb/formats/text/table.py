"""Rows of fields, as programs, spreadsheets and people write them."""

import csv
import re
from collections.abc import Iterator
from functools import cached_property
from itertools import chain, islice

from bnb.formats.places import at
from bnb.formats.text.decoding import Text
from bnb.formats.text.integers import IntegerLines, integer_lines

Row = tuple[int, list[str]]
"""A line number and the fields on that line, of which the last is not empty."""

COMMENTS = ("#", "%", "//")
SAMPLE_ROWS = 200  # enough for data to outvote titles, and to show what the rows are like

_QUOTED = r'"(?:[^"]|"")*"'
_TUPLE = r"\([^()]*\)"  # NetworkX writes the vertices of a grid as (0, 1)
_SPACED_FIELD = re.compile(rf"(?:{_QUOTED}|{_TUPLE})(?!\S)|\S+")
_NEEDS_CARE = re.compile(r'["({#%/]')
_ATTRIBUTES = re.compile(r"""(?<=[\s,;])\{(\}|["'].*\})$""")  # as NetworkX ends a line
_NUMERIC = re.compile(r"[-+\d.,eEvVkK\s]*")


class Table:
    """The rows of a text. `delimiter` is a comma, semicolon, tab or bar, or empty for spaces."""

    def __init__(self, text: Text, delimiter: str = "") -> None:
        self.text = text
        rows = (line for line in text.lines() if not _is_void(line))
        sample = [line.rstrip() for line in islice(rows, SAMPLE_ROWS)]
        declared = re.fullmatch(r'"?sep=([,;|])"?', sample[0], re.I) if sample else None
        self._declaration = declared[0] if declared else None
        self.delimiter = declared[1] if declared else delimiter or _delimiter(sample)
        field = f'(?:"[^"{self.delimiter}]*+"|[^"{self.delimiter}]*+)'
        self._simply_quoted = re.compile(f"{field}(?:{re.escape(self.delimiter)}{field})*")

    def __iter__(self) -> Iterator[Row]:
        lines = enumerate(self.text.lines(), 1)
        for number, line in lines:
            stripped = line.strip()
            if not stripped or stripped.startswith(COMMENTS) or stripped == self._declaration:
                continue
            if _NEEDS_CARE.search(line):
                fields = self._split_with_care(number, line, lines)
            elif self.delimiter:
                fields = [field.strip() for field in line.split(self.delimiter)]
            else:
                fields = line.split()
            while fields and not fields[-1]:
                fields.pop()
            if fields:
                yield number, fields

    @cached_property
    def sample(self) -> list[Row]:
        """The opening rows."""
        return list(islice(self, SAMPLE_ROWS))

    def integers(self, first_line: int) -> IntegerLines | None:
        """The fields of this line and all later ones, if they are plain whole numbers."""
        return integer_lines(self.text.blocks(first_line), self.delimiter)

    def _split_with_care(
        self, number: int, line: str, following: Iterator[tuple[int, str]]
    ) -> list[str]:
        if "{" in line and (attributes := _ATTRIBUTES.search(line.rstrip())):
            fields = self._split_with_care(number, line[: attributes.start() - 1], following)
            return [*fields, attributes[0]]
        if not self.delimiter:
            return _split_at_spaces(number, line) if _NEEDS_CARE.search(line) else line.split()
        if "#" in line:  # a comment if it follows numbers; elsewhere it may be part of a label
            line = re.sub(r"^([-+\d.,;\s]+)\s#.*", r"\1", line)
        if '" ' in line:
            line = re.sub(rf'" +(?=[{self.delimiter}]|$)', '"', line)
        if self._simply_quoted.fullmatch(line):
            return [field.strip() for field in line.replace('"', "").split(self.delimiter)]
        source = chain([line], ("\n" + more for _, more in following))  # a quote may span lines
        reader = csv.reader(source, delimiter=self.delimiter, skipinitialspace=True, strict=True)
        try:
            return [field.strip() for field in next(reader)]
        except csv.Error:
            raise at(number, "a quoted field does not end properly; check its quotes") from None


def _is_void(line: str) -> bool:
    return not line.strip() or line.lstrip().startswith(COMMENTS)


def _split_at_spaces(number: int, line: str) -> list[str]:
    fields = []
    for field in _SPACED_FIELD.findall(line):
        if field.startswith(COMMENTS):
            break
        if field.startswith('"'):
            if not re.fullmatch(_QUOTED, field):
                raise at(number, "a quoted field does not end properly; check its quotes")
            field = field[1:-1].replace('""', '"').strip()
        fields.append(field)
    return fields


def _delimiter(sample: list[str]) -> str:
    """Choose the mark that parts fields on the most lines, if it does so on half of them."""
    if not re.search(r"[\t;,|]", "".join(sample)):
        return ""
    lines = [_outline(line) for line in sample]
    votes = {mark: sum(mark in line for line in lines) for mark in "\t;,|"}
    mark = max(votes, key=votes.__getitem__)
    if not lines or 2 * votes[mark] < len(lines):
        return ""
    voters = [line for line in lines if mark in line]
    if mark == "\t" and all(map(_NUMERIC.fullmatch, voters)):
        # Among numbers a space parts fields as a tab does, and a tab too many marks an empty cell
        # only where it is the exception.
        is_mixed = any(" " in line.strip() and _NUMERIC.fullmatch(line) for line in lines)
        is_padded = 2 * sum("" in line.split("\t") for line in voters) > len(voters)
        return "" if is_mixed or is_padded else mark
    if mark == "," and all(re.fullmatch(r"[^\s,]+ +[^\s,]+ +[-+\d.]+,\d+", v) for v in voters):
        return ""
    return mark


def _outline(line: str) -> str:
    """Remove the commas, semicolons and tabs that cannot be parting fields."""
    line = re.sub(rf"{_QUOTED}|{_TUPLE}", "x", _ATTRIBUTES.sub("x", line[:10_000]))
    line = re.sub(r"\s(#|%|//)\s.*", "", line).rstrip()
    line = re.sub(r"\s+([,;])", r"\1", re.sub(r"([,;])\s+", r"\1", line))
    line = re.sub(r"^([\d.]+(?: +[\d.]+)* +[-+]?[\d.]+),(\d+)$", r"\1.\2", line)
    return re.sub(r"(?<=[;\t|])([-+]?[\d.]+),(\d+)(?=[;\t|]|$)", r"\1.\2", line)
