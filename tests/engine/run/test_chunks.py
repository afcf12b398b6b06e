import numpy as np
import pytest

from sam_recon.run.chunks import spatial_chunks


@pytest.mark.parametrize(("count", "size"), [(0, 5), (1, 5), (7, 1), (201, 200), (1000, 37)])
def test_every_building_is_in_one_of_the_fewest_chunks(count, size):
    places = np.random.default_rng(count).uniform(0, 1000, (count, 2))
    places[::50] = np.nan
    chunks = list(spatial_chunks(places, size))
    assert sorted(row for chunk in chunks for row in chunk) == list(range(count))
    assert len(chunks) == -(-count // size) and all(0 < len(chunk) <= size for chunk in chunks)


def test_a_chunk_holds_neighbours_whatever_the_order_of_the_layer():
    places = np.random.default_rng(0).uniform(0, 1000, (1600, 2))
    assert max(np.ptp(places[chunk], axis=0).max() for chunk in spatial_chunks(places, 100)) < 450
