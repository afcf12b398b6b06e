import cv2
import numpy as np
import pytest
from scipy import ndimage

from sam_recon.methods.sfm.features import _bin_weights, _extrema, _histograms, find_blobs


@pytest.mark.parametrize("sigma_px", [2.5, 5, 10])
def test_a_blob_is_found_to_a_fraction_of_a_pixel(sigma_px):
    rows, columns = np.indices((160, 200))
    image = 60 + 150 * np.exp(-((columns - 90.3) ** 2 + (rows - 71.6) ** 2) / (2 * sigma_px**2))
    blobs = find_blobs(cv2.convertScaleAbs(image))[1]
    x, y, _, octave, layer = blobs[blobs[:, 2].argmax()]
    assert (x, y) == pytest.approx((90.3, 71.6), abs=0.03 * sigma_px)
    assert 1.6 * 2 ** (octave + layer / 3) == pytest.approx(0.9 * sigma_px, rel=0.1)


def test_the_extremum_kernel_agrees_with_scipy():
    stack = np.random.default_rng(0).normal(size=(5, 20, 30)).astype(np.float32)
    high, low = stack == ndimage.maximum_filter(stack, 3), stack == ndimage.minimum_filter(stack, 3)
    expected = np.argwhere(((high | low) & (np.abs(stack) > 2))[1:-1, 1:-1, 1:-1]) + 1
    assert len(expected) > 20
    np.testing.assert_array_equal(_extrema(stack, 2.0), expected)


def test_the_histogram_kernel_agrees_with_numpy():
    patches, weights = np.random.default_rng(0).normal(size=(3, 18, 18)).astype(np.float32), _bin_weights()
    gradients = patches[:, 1:-1, 2:] - patches[:, 1:-1, :-2] + 1j * (patches[:, 2:, 1:-1] - patches[:, :-2, 1:-1])
    apart = np.abs(np.angle(gradients[..., None] * np.exp(-1j * np.pi / 4 * np.arange(8))))
    parts = np.abs(gradients)[..., None] * np.sqrt(2) * np.sin(np.maximum(np.pi / 4 - apart, 0))
    expected = np.einsum("nrcd,ri,cj->nijd", parts, weights, weights).reshape(3, 128)
    np.testing.assert_allclose(_histograms(patches, weights), expected, rtol=1e-4, atol=1e-4)
