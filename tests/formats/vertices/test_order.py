import networkx as nx
import pytest

import bnb

PATH = nx.path_graph([2, 0, 3, 1])
pytestmark = pytest.mark.filterwarnings("error::UserWarning")


def test_sides_in_a_list_are_taken_in_sorted_order_with_both_cuts_given():
    with pytest.warns(UserWarning, match="3 in sorted order, and 1 in the graph's") as caught:
        result = bnb.certify(PATH, [0, 0, 1, 1])
    assert (result.given_cut, result.notes) == (3, (str(caught[0].message),))
    assert caught[0].filename == __file__
    assert bnb.certify(PATH, dict(zip(PATH, [0, 0, 1, 1], strict=True))).given_cut == 1


def test_node_weights_in_a_list_are_taken_in_sorted_order_with_a_warning():
    with pytest.warns(UserWarning, match="node weights were taken in the sorted order"):
        result = bnb.solve(PATH, node_weights=[3, 1, 1, 1])
    assert [0] in (result.v1, result.v2) and "sorted order" in result.notes[0]


def test_nothing_is_said_where_the_order_makes_no_difference():
    assert bnb.solve(PATH, node_weights=[2, 2, 2, 2]).notes == ()
    assert bnb.certify(nx.path_graph(4), [0, 1, 0, 1]).notes == ()
    assert bnb.certify(nx.path_graph([3, 2, 1, 0]), [0, 0, 1, 1]).notes == ()
