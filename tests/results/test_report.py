from html.parser import HTMLParser

import networkx as nx
import numpy as np
import pytest

import bnb
from bnb.results.report.layout import layout


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.elements, self.texts = [], []
        self.feed(path.read_text("utf-8"))

    def handle_starttag(self, tag, attributes):
        self.elements.append((tag, dict(attributes)))

    def handle_data(self, text):
        self.texts.append(text)

    def lines(self, kind):
        return next(facts["d"] for _, facts in self.elements if facts.get("class") == kind)


def test_the_page_draws_the_cut_and_keeps_labels_as_text(tmp_path):
    nasty = '<script src="x">$version &'
    graph = nx.relabel_nodes(nx.cycle_graph(8), {0: nasty})
    bnb.solve(graph, report=tmp_path / "page.html")
    page = Page(tmp_path / "page.html")
    assert {"The minimum cut is 2.", nasty, "lower bound"} <= set(page.texts)
    assert (page.lines("cut").count("M"), page.lines("edges").count("M")) == (2, 6)
    assert not any(
        tag == "script" or {"src", "href"} & facts.keys() for tag, facts in page.elements
    )


def test_a_certified_partition_shows_the_vertices_to_move(tmp_path):
    bnb.certify(nx.path_graph(6), [0, 0, 1, 1, 1, 0], report=tmp_path / "page.html")
    assert "2 vertices: 2, 5" in Page(tmp_path / "page.html").texts


@pytest.mark.parametrize(
    ("graph", "k"),
    [(nx.empty_graph(1), 1), (nx.empty_graph(4), 0), (nx.path_graph(3), 1), (nx.path_graph(3), 0)],
)
def test_a_degenerate_problem_has_a_page(graph, k, tmp_path):
    result = bnb.solve(graph, k, report=tmp_path / "page.html")
    assert str(result).splitlines()[0] in Page(tmp_path / "page.html").texts
    assert "nan" not in (tmp_path / "page.html").read_text()


def test_vertices_are_drawn_where_the_input_places_them(tmp_path):
    graph = nx.path_graph(3)
    nx.set_node_attributes(graph, {0: (10, 5), 1: (12, 5), 2: (12, 6)}, "pos")
    bnb.solve(graph, max_side=3, report=tmp_path / "page.html")
    steps = Page(tmp_path / "page.html").lines("edges")
    assert steps == "M0.0 500.0L1000.0 500.0M1000.0 500.0L1000.0 0.0"


def test_each_weight_is_shown_between_its_limits(tmp_path):
    rules = {"min_side": [1, 2], "max_side": [5, 4], "fixed": {0: 1, 1: 1, 2: 2}}
    bnb.solve(nx.path_graph(6), **rules, report=tmp_path / "page.html")
    places = [facts.get("cx", "") for _, facts in Page(tmp_path / "page.html").elements]
    assert [place for place in places if "%" in place] == ["25.0%", "100.0%"]


def test_the_layout_keeps_edges_short_and_vertices_apart():
    parts = [nx.grid_2d_graph(20, 20), nx.cycle_graph(9), nx.path_graph(2), nx.empty_graph(3)]
    graph = nx.disjoint_union_all(parts)
    ends = np.array(graph.edges)
    points = layout(len(graph), ends, np.zeros(len(ends), bool))
    distances = np.abs(points[:, None] - points)
    assert distances[tuple(ends.T)].max() < 2
    assert distances[np.triu_indices(len(graph), 1)].min() > 0.4
