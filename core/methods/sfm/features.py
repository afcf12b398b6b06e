"""SIFT features that can be compared between opposite viewing directions.

The libraries' detectors describe every blob before they keep some, or double the image first. Here the blobs are
found and chosen first, and only those are described, on a fixed grid of samples. That takes a tenth of the time.
"""

from __future__ import annotations

from dataclasses import dataclass

import cv2
import numba
import numpy as np

from ...geometry.arrays import Array, Image, Pixels
from ...geometry.cameras.crop import Crop

_MAX_STRETCH = 1.5
_AREAS_PX = (250_000, 800_000)  # a crop is enlarged or reduced to lie between these
_MAX_ZOOM = 2.0
_OCTAVES, _LAYERS, _SIGMA_PX = 3, 3, 1.6
_MIN_CONTRAST = 0.25  # grey levels, in the difference of two layers
_MAX_ELONGATION = 10.0
_SAMPLES, _SAMPLE_SIGMAS, _BIN_SIGMAS = 16, 0.75, 2.6
_STRONGEST = 0.2  # of a descriptor's length, in one entry
_CELL_PX = 64
_BORDER_PX = 6


@dataclass(frozen=True, eq=False)
class Features:
    """The best first."""

    pixels: Pixels
    descriptors: Array  # (n, 128) float32, unit length

    def best(self, count: int) -> Features:
        return Features(self.pixels[:count], self.descriptors[:count])


def detect_features(crop: Crop, max_count: int) -> Features:
    """Features of the crop as seen from above, north up. Ground and roofs then look alike in every photo."""
    image, stretch, east_rad = _from_above(crop)
    layers, blobs = find_blobs(image)
    pixels = (blobs[:, :2] + 0.5) / stretch
    inner = np.pad(crop.covered(_BORDER_PX)[_BORDER_PX:-_BORDER_PX, _BORDER_PX:-_BORDER_PX], _BORDER_PX)
    columns, rows = np.clip(pixels.astype(int), 0, np.array(inner.shape[::-1]) - 1).T
    usable = np.flatnonzero(inner[rows, columns])
    chosen = usable[_best_first(blobs[usable])[:max_count]]
    return Features(pixels[chosen], _described(layers, blobs[chosen], east_rad))


def _from_above(crop: Crop) -> tuple[Image, Array, float]:
    """The crop without the ground's foreshortening, its stretch along x and y, and the direction of east in it.

    A crop is upright, so the ground is foreshortened along its columns.
    """
    grey, rotation = crop.grey, crop.view.rotation
    tall = 1 / max(abs(rotation[2, 2]), 1 / _MAX_STRETCH)
    area = grey.size * tall
    zoom = min(np.sqrt(np.clip(area, *_AREAS_PX) / area), _MAX_ZOOM)
    if zoom < 0.8:
        grey = cv2.GaussianBlur(grey, (0, 0), 0.5 * np.sqrt(1 / zoom**2 - 1))
    size = np.ceil(np.multiply(grey.shape[::-1], (zoom, zoom * tall))).astype(int)
    image = cv2.resize(grey, size.tolist(), interpolation=cv2.INTER_CUBIC)
    return image, size / grey.shape[::-1], float(np.arctan2(rotation[0, 1], rotation[0, 0]))


def find_blobs(image: Image) -> tuple[list[Array], Array]:
    """The Gaussian layers that blobs can lie in, and the extrema of their differences.

    A blob is a row of x, y (the first pixel's centre at 0), contrast, octave and layer.
    """
    sigmas = _SIGMA_PX * 2 ** (np.arange(_LAYERS + 3) / _LAYERS)
    base = _blurred(image.astype(np.float32), np.sqrt(_SIGMA_PX**2 - 0.5**2))
    layers, found = [], []
    for octave in range(_OCTAVES):
        differences = np.empty((_LAYERS + 2, *base.shape), np.float32)
        finer = base
        for layer, step in enumerate(np.sqrt(np.diff(sigmas**2))):
            coarser = _blurred(finer, step)
            np.subtract(coarser, finer, out=differences[layer])
            finer = coarser
            if layer < _LAYERS:
                layers.append(coarser)
        base = np.ascontiguousarray(layers[-1][::2, ::2])
        peaks = _peaks(differences, _extrema(differences, _MIN_CONTRAST))
        found.append(np.column_stack([peaks[:, :2] * 2**octave, peaks[:, 3], np.full(len(peaks), octave), peaks[:, 2]]))
    return layers, np.concatenate(found)


def _blurred(image: Array, sigma_px: float) -> Array:
    side = 2 * int(np.ceil(3 * sigma_px)) + 1
    return cv2.GaussianBlur(image, (side, side), sigma_px)


@numba.njit(nogil=True, cache=True)
def _extrema(stack: Array, least: float) -> Array:
    """(n, 3): layer, row and column of the values in `stack` that lie further from zero than their 26 neighbours."""
    layers, height, width = stack.shape
    found, count = np.empty((stack.size // 4 + 1, 3), np.int32), 0
    likely = np.zeros(width, np.bool_)
    for layer in range(1, layers - 1):
        for row in range(1, height - 1):
            above, middle, below = stack[layer, row - 1], stack[layer, row], stack[layer, row + 1]
            for column in range(width - 2):  # free of branches, so that it is vectorised
                value, a, b, c, d = (
                    middle[column + 1],
                    middle[column],
                    middle[column + 2],
                    above[column + 1],
                    below[column + 1],
                )
                high = (value > least) & (value > a) & (value > b) & (value > c) & (value > d)
                low = (value < -least) & (value < a) & (value < b) & (value < c) & (value < d)
                likely[column + 1] = high | low
            for column in range(1, width - 1):
                if likely[column]:
                    sign, rivals = np.sign(middle[column]), 0
                    for k in range(layer - 1, layer + 2):
                        for i in range(row - 1, row + 2):
                            for j in range(column - 1, column + 2):
                                rivals += sign * stack[k, i, j] >= sign * middle[column]
                    if rivals == 1:
                        found[count, 0], found[count, 1], found[count, 2] = layer, row, column
                        count += 1
    return found[:count].copy()


def _peaks(stack: Array, extrema: Array) -> Array:
    """(n, 4): x, y, layer and contrast at the top of a quadric through each extremum. Those along edges go."""

    def at(step: Array) -> Array:
        return stack[tuple((extrema + step).T)].astype(float)

    steps, middle = np.eye(3, dtype=int), at(np.zeros(3, int))
    slope = np.column_stack([(at(step) - at(-step)) / 2 for step in steps])
    curvature = np.empty((len(extrema), 3, 3))
    for i, a in enumerate(steps):
        curvature[:, i, i] = at(a) + at(-a) - 2 * middle
        for j, b in enumerate(steps[:i]):
            curvature[:, i, j] = curvature[:, j, i] = (at(a + b) + at(-a - b) - at(a - b) - at(b - a)) / 4
    xx, yy, xy = curvature[:, 2, 2], curvature[:, 1, 1], curvature[:, 1, 2]
    is_round = (xx + yy) ** 2 * _MAX_ELONGATION < (_MAX_ELONGATION + 1) ** 2 * (xx * yy - xy**2)
    kept = is_round & (np.abs(np.linalg.det(curvature)) > 1e-12)
    offsets = -np.linalg.solve(curvature[kept], slope[kept, :, None])[..., 0]
    contrast = np.abs(middle[kept] + (slope[kept] * offsets).sum(axis=1) / 2)
    return np.column_stack([(extrema[kept] + offsets)[:, ::-1], contrast])[np.abs(offsets).max(axis=1) < 1]


def _best_first(blobs: Array) -> Array:
    """By contrast, which counts for less with each better blob nearby, so that no part of the crop goes without."""
    cells = (blobs[:, :2] // _CELL_PX).astype(int) @ [1, 1 << 16]
    order = np.lexsort((-blobs[:, 2], cells))
    better = np.arange(len(order)) - np.searchsorted(cells[order], cells[order])
    return order[np.argsort(-blobs[order, 2] / np.sqrt(1 + better), kind="stable")]


def _described(layers: list[Array], blobs: Array, east_rad: float) -> Array:
    """RootSIFT, with east to the right: the gradients around each blob, in 8 directions and 4 by 4 bins."""
    steps = np.arange(_SAMPLES + 2) - (_SAMPLES + 1) / 2
    grid = ((steps + 1j * steps[:, None]).ravel() * np.exp(1j * east_rad) * _SAMPLE_SIGMAS).astype(np.complex64)
    octaves, nearest = blobs[:, 3].astype(int), np.rint(blobs[:, 4]).clip(1, _LAYERS).astype(int)
    middles = ((blobs[:, 0] + 1j * blobs[:, 1]) / 2**octaves).astype(np.complex64)
    sigmas = (_SIGMA_PX * 2 ** (blobs[:, 4] / _LAYERS)).astype(np.float32)
    patches = np.empty((len(blobs), len(grid)), np.float32)
    for index, layer in enumerate(layers):
        if (in_layer := octaves * _LAYERS + nearest - 1 == index).any():
            places = (
                (middles[in_layer, None] + sigmas[in_layer, None] * grid).view(np.float32).reshape(-1, len(grid), 2)
            )
            patches[in_layer] = cv2.remap(layer, places, None, cv2.INTER_LINEAR, borderMode=cv2.BORDER_REPLICATE)
    counts = _histograms(patches.reshape(-1, len(steps), len(steps)), _bin_weights())
    counts = np.minimum(counts, _STRONGEST * np.linalg.norm(counts, axis=1, keepdims=True))
    return np.sqrt(counts / np.maximum(counts.sum(axis=1, keepdims=True), 1e-9))


def _bin_weights() -> Array:
    """(samples, 4): what each row or column of samples adds to each row or column of bins."""
    places = (np.arange(_SAMPLES)[:, None] - (_SAMPLES - 1) / 2) * _SAMPLE_SIGMAS / _BIN_SIGMAS
    shares = np.maximum(1 - np.abs(places - (np.arange(4) - 1.5)), 0)
    return (shares * np.exp(-(places**2) / 8)).astype(np.float32)


@numba.njit(nogil=True, cache=True)
def _histograms(patches: Array, weights: Array) -> Array:
    """(n, 128) by row of bins, column of bins and direction. `patches` have one more sample on every side.

    A gradient is split between the axis and the diagonal that it lies between.
    """
    counts, side = np.zeros((len(patches), 4, 32), np.float32), len(weights)
    line, root = np.empty(32, np.float32), np.float32(np.sqrt(2))
    for n in range(len(patches)):
        for row in range(side):
            line[:] = 0
            for column in range(side):
                x = patches[n, row + 1, column + 2] - patches[n, row + 1, column]
                y = patches[n, row + 2, column + 1] - patches[n, row, column + 1]
                is_upright = abs(y) > abs(x)
                axis = is_upright * (2 + 4 * (y < 0)) + (not is_upright) * 4 * (x < 0)
                diagonal = 1 + 4 * (y < 0) + 2 * ((x < 0) != (y < 0))
                along, across = abs(abs(x) - abs(y)), root * min(abs(x), abs(y))
                for j in range(4):
                    line[8 * j + axis] += weights[column, j] * along
                    line[8 * j + diagonal] += weights[column, j] * across
            for i in range(4):
                for k in range(32):
                    counts[n, i, k] += weights[row, i] * line[k]
    return counts.reshape(-1, 128)
