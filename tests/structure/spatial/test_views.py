import numpy as np

from xlvd.structure.spatial._views import joined


def test_pieces_of_one_line_are_joined_and_a_gap_is_kept():
    pieces = [[(0, 0), (2, 0)], [(5, 0), (2, 0)], [(1, 0), (3, 0)], [(7, 0), (8, 0)]]
    others = [[(0, 1), (2, 1)], [(4, 4), (4, 4)]]  # a parallel line, and a column seen from above
    found = joined(np.array(pieces + others, float)).tolist()
    assert found == [[[0, 0], [5, 0]], [[0, 1], [2, 1]], [[7, 0], [8, 0]]]
