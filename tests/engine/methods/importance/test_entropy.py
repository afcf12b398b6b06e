import numpy as np
import pytest

from sam_recon.methods.importance.entropy import kernel_entropy


def naive_entropy(labels, window):
    entropy = np.zeros(labels.shape)
    for row, column in np.ndindex(labels.shape):
        top, left = row - window // 2, column - window // 2
        _, counts = np.unique(labels[max(top, 0) : top + window, max(left, 0) : left + window], return_counts=True)
        shares = counts / counts.sum()
        entropy[row, column] = -(shares * np.log(shares)).sum()
    return entropy


@pytest.mark.parametrize("window", [2, 5, 8, 70])
def test_box_sums_equal_counting_each_window(window):
    rng = np.random.default_rng(0)
    labels = np.kron(rng.choice([0, 1, 2, 7, 300], (5, 6)), np.ones((7, 8), int))
    labels[10:13, 20:22], labels[-1, -1] = 40, 41
    assert kernel_entropy(labels, window) == pytest.approx(naive_entropy(labels, window), abs=1e-5)


def test_a_large_window_keeps_its_precision():
    labels = np.zeros((600, 600), np.uint16)
    labels[:, 300:] = 1
    entropy = kernel_entropy(labels, 250)
    assert entropy[300, 300] == pytest.approx(np.log(2), abs=1e-5)
    assert entropy[:, :170].max() < 1e-5
