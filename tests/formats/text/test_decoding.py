import bz2
import gzip
import io
import lzma
import sys

import pytest

from bnb.formats import limits, read
from tests.formats.samples import EDGES, FILES, edges, refused

SAVINGS = {
    "plain": str.encode,
    "mark": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16 unmarked": lambda text: text.encode("utf-16-be"),
    "utf-32": lambda text: text.encode("utf-32"),
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "crlf twice": lambda text: text.replace("\n", "\r\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "double spaced": lambda text: text.replace("\n", " \n\n").encode(),
    "no last newline": lambda text: text.rstrip().encode(),
    "ctrl-z": lambda text: text.encode() + b"\x1a",
    "gzip": lambda text: gzip.compress(text.encode()),
    "bzip2": lambda text: bz2.compress(text.encode()),
    "xz": lambda text: lzma.compress(text.encode("utf-16")),
}


@pytest.mark.parametrize("saving", SAVINGS)
@pytest.mark.parametrize("format", FILES)
def test_every_format_is_detected_however_it_is_saved(load, format, saving):
    graph = load(SAVINGS[saving](FILES[format]))
    assert (graph.format, edges(graph)) == (format, EDGES)


@pytest.mark.parametrize("format", sorted(set(FILES) - {"graphml", "gexf", "node-link"}))
def test_letter_case_does_not_matter(load, format):
    assert edges(load(FILES[format].upper())) == edges(load(FILES[format].lower())) == EDGES


@pytest.mark.parametrize("format", FILES)
def test_the_pattern_can_be_asked_for(load, format):
    graph = load(FILES[format], format=format, edge_weights="pattern")
    assert edges(graph) == dict.fromkeys(EDGES, 1)


def test_a_dash_is_standard_input(monkeypatch):
    data = gzip.compress(FILES["metis"].encode())
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(data)))
    assert edges(read("-")) == EDGES


def test_a_code_page_is_read_and_noted(load):
    graph = load("Zoë José\n".encode("cp1252"))
    assert graph.labels == ("Zoë", "José")
    assert "Windows-1252" in graph.notes[-1]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "no edges"),
        (gzip.compress(b"a b\n" * 99, mtime=0)[:-9], "damaged or cut off"),
        (b"PK\x03\x04", "damaged or cut off"),
        (b"a b\nb\0 c\n", "line 2: .* not text"),
        ("a Zoë\n".encode() + "Zoë b\n".encode("cp1252"), "line 2: this is not UTF-8"),
        ("a b\n".encode("utf-16")[:-1], "marked as utf-16"),
        ("graph {\na -- b\n}\n", "DOT"),
        ('{"a": "b"}', "JSON"),
        ("2000000000 1\n1 2\n", "past the limit"),
        ("p edge 2000000000 0\n", "past the limit"),
    ],
)
def test_an_unusable_file_is_refused_with_the_cause(load, content, cause):
    with refused(cause):
        load(content)


def test_the_byte_limit_counts_after_decompression(load, monkeypatch):
    monkeypatch.setattr(limits, "MAX_BYTES", 1000)
    with refused("limit of 1,000 bytes"):
        load(gzip.compress(b"a b\n" * 1000))


@pytest.mark.parametrize("start", [b"", b"\xef\xbb\xbf", "% Größe\n".encode()])
def test_the_code_page_of_a_comment_does_not_matter(load, start):
    assert edges(load(start + "% Größe ─│\n".encode("cp437") + FILES["metis"].encode())) == EDGES


def test_a_missing_file_and_a_wrong_option_are_input_errors(tmp_path):
    with refused("absent: cannot be read"):
        read(tmp_path / "absent")
    with refused("choose from instance"):
        read(tmp_path, format="xls")
