"""Each fast routine beside a slow one that is plainly right."""

import numba
import numpy as np
import pytest
from pictures import CAMERA, COFFEE, pixels_of
from scipy import interpolate, ndimage, optimize, sparse
from scipy.sparse.linalg import spsolve
from skimage.color import rgb2lab

from darkroom.imaging import jit
from darkroom.imaging.bilateral import bilateral
from darkroom.imaging.color import to_lab
from darkroom.imaging.geometry import View
from darkroom.imaging.histograms import limit_slope, match
from darkroom.imaging.min_cut import min_cut
from darkroom.imaging.multigrid import Hierarchy
from darkroom.imaging.poisson import integrate
from darkroom.imaging.resample import resample
from darkroom.imaging.spaces import SRGB
from darkroom.imaging.spline import curve_values
from darkroom.imaging.upsample import upsample
from darkroom.methods.denoise.octaves import SIGMAS, blurs


def differences_matrix(height, width):
    def steps(count):
        return sparse.eye(count - 1, count, 1) - sparse.eye(count - 1, count)

    across = sparse.kron(sparse.eye(height), steps(width))
    return sparse.vstack([across, sparse.kron(steps(height), sparse.eye(width))]).tocsr()


@pytest.mark.parametrize(("sigma_space", "sigma_range"), [(4, 0.1), (8, 0.3), (16, 0.05)])
@pytest.mark.parametrize("crossed", [False, True])
def test_the_bilateral_grid_is_close_to_brute_force(sigma_space, sigma_range, crossed):
    guide = pixels_of(CAMERA)[::11, ::11, 0] / np.float32(255)
    plane = np.ascontiguousarray(guide.T) if crossed else guide
    y, x = np.indices(guide.shape).reshape(2, -1)
    apart = ((y - y[:, None]) ** 2 + (x - x[:, None]) ** 2) / sigma_space**2
    weights = np.exp(-apart - ((guide.ravel() - guide.reshape(-1, 1)) / sigma_range) ** 2)
    exact = weights @ plane.ravel() / weights.sum(axis=1)
    error = np.abs(bilateral(plane, guide, sigma_space, sigma_range).ravel() - exact)
    assert error.mean() < (0.01 if crossed else 0.003)


def test_the_poisson_solver_equals_a_direct_solve():
    chance, (height, width), reach = np.random.default_rng(0), (30, 48), 6
    near = chance.random((height, width), np.float32)
    across = chance.random((height, width - 1), np.float32)
    down = chance.random((height - 1, width), np.float32)
    steps = differences_matrix(height, width)
    exact = spsolve(
        steps.T @ steps + sparse.eye(near.size) / reach**2,
        steps.T @ np.r_[across.ravel(), down.ravel()] + near.ravel() / reach**2,
    )
    assert integrate(across, down, near, reach).ravel() == pytest.approx(exact, abs=1e-3)


@pytest.mark.parametrize("shape", [(40, 50), (1, 30), (30, 1), (1, 1), (2, 2)])
def test_multigrid_equals_a_direct_solve_across_strong_edges(shape):
    chance, (height, width) = np.random.default_rng(0), shape
    across, down = (
        10 ** chance.uniform(-2, 3, s) for s in [(height, width - 1), (height - 1, width)]
    )
    weights = (chance.random(shape) < 0.03) + np.eye(*shape)
    target, steps = weights * chance.random(shape), differences_matrix(*shape)
    ties = sparse.diags(np.r_[across.ravel(), down.ravel()], shape=(steps.shape[0],) * 2)
    exact = spsolve(
        (steps.T @ ties @ steps + sparse.diags(weights.ravel())).tocsc(), target.ravel()
    )
    solver = Hierarchy.of_grid(across, down)
    found = solver.solve(solver.diagonals(weights), target, 1e-5, lambda: None)
    assert found.ravel() == pytest.approx(exact, abs=1e-3)


def test_lab_agrees_with_scikit_image():
    pixels = pixels_of(COFFEE)[::5, ::5] / 255
    rgb = np.einsum("ij,yxj->iyx", SRGB.to_working, SRGB.transfer.to_linear(pixels))
    found = to_lab(np.ascontiguousarray(rgb, np.float32))
    assert np.abs(np.moveaxis(found, 0, -1) - rgb2lab(pixels)).max() < 0.05


def test_the_kernels_arithmetic_is_as_exact_as_it_says():
    pieces = jit.log2, jit.exp2, jit.cube_root, jit.roughly_inverse_square
    log2, exp2, cube_root, roughly_inverse_square = map(numba.njit(fastmath=True), pieces)
    for value in np.float32(10) ** np.linspace(-9, 9, 200, dtype=np.float32):
        assert log2(value) == pytest.approx(np.log2(value), abs=1e-5)
        assert exp2(np.log2(value)) == pytest.approx(value, rel=1e-5)
        assert cube_root(value) == pytest.approx(np.cbrt(value), rel=3e-5)
        assert 0.99 < roughly_inverse_square(1 + value) * (1.0 + value) ** 2 < 1.3


@pytest.mark.parametrize("shape", [(60, 75), (5, 40), (1, 1)])
@pytest.mark.parametrize("scale", [1, 0.9])
def test_the_octaves_of_noise_are_split_by_gaussians(shape, scale):
    noise = np.random.default_rng(0).standard_normal(shape, np.float32)
    for found, sigma in zip(blurs(noise, scale), (0, *SIGMAS), strict=True):
        assert found == pytest.approx(ndimage.gaussian_filter(noise, scale * sigma), abs=0.035)


def test_shrinking_averages_areas():
    planes = np.random.default_rng(0).random((2, 30, 45), np.float32)
    exact = planes.repeat(2, 1).repeat(2, 2).reshape(2, 12, 5, 18, 5).mean(axis=(2, 4))
    assert resample(planes, View.whole((18, 12))) == pytest.approx(exact, abs=1e-5)


def test_an_enlarged_map_steps_where_the_full_picture_does():
    y, x = np.indices((96, 600))
    guide = (x > 3 * y + 101).astype(np.float32)[None]
    coarse = resample(guide, View.whole((75, 12)))
    error = np.abs(upsample(coarse, coarse, guide, View.whole((600, 96)), 0.1) - guide)
    assert error[:, 8:-8].max() < 0.1  # At the border, one side of the step has no samples.


@pytest.mark.parametrize(("count", "planes"), [(1, 1), (3, 3), (4, 1), (9, 3)])
@pytest.mark.parametrize("frame", [(200, 90), (31, 14), (1, 1)])
def test_enlarging_maps_is_the_joint_bilateral_average(count, planes, frame):
    chance = np.random.default_rng(0)
    maps, coarse = chance.random((count, 20, 45), np.float32), chance.random((planes, 20, 45), "f4")
    view = View(frame, frame[0] // 5, frame[1] // 3, *(-(-2 * side // 3) for side in frame))
    guide = chance.random((planes, view.height, view.width), np.float32)
    down = (view.y + np.arange(view.height)[:, None] + 0.5) * 20 / frame[1] - 0.5
    across = (view.x + np.arange(view.width) + 0.5) * 45 / frame[0] - 0.5
    total = weights = 0
    for j, i in np.ndindex(4, 4):
        y, x = np.floor(down).astype(int) + j - 1, np.floor(across).astype(int) + i - 1
        at = np.s_[:, y.clip(0, 19), x.clip(0, 44)]
        spread = 1 + ((guide - coarse[at]) ** 2).sum(axis=0) / np.float32(0.04)
        # The inverse square, with straight lines between the powers of two.
        stops = np.arange(-20.0, 10)
        weight = np.interp(-2 * np.interp(spread, 2**stops, stops), stops, 2**stops)
        for apart in (y - down, x - across):
            weight = weight * np.exp(-(apart**2) / 2) * (1 - apart**2 / 4)
        total, weights = total + weight * maps[at], weights + weight
    assert upsample(maps, coarse, guide, view, 0.2) == pytest.approx(total / weights, abs=1e-4)


def test_the_curve_is_pchip_between_its_inner_points():
    points = [(0, 0), (0.2, 0.1), (0.5, 0.7), (0.6, 0.72), (0.8, 0.75), (1, 1)]
    exact = interpolate.PchipInterpolator(*np.transpose(points))(np.linspace(0, 1, 101))
    found = curve_values(points, 101)
    assert found[20:81] == pytest.approx(exact[20:81])
    assert (np.diff(found) >= 0).all()


def test_a_slope_limit_gives_the_nearest_curve_that_obeys_it():
    inputs, outputs = np.cumsum(np.random.default_rng(0).exponential(size=(2, 50)), axis=1)
    line = 1.5 * inputs
    exact = line + optimize.isotonic_regression(outputs - line, increasing=False).x
    assert limit_slope(inputs, outputs, 1.5) == pytest.approx(exact)


def test_matching_ignores_pixels_that_do_not_count():
    plane = np.random.default_rng(0).normal(size=(100, 100)).astype(np.float32)
    plane[:50] += 100
    matched = match(plane, np.linspace(0, 1, 65), counts=plane < 50)
    assert np.percentile(matched[50:], [10, 50, 90]) == pytest.approx([0.1, 0.5, 0.9], abs=0.01)


@pytest.mark.parametrize("seed", range(20))
def test_the_cut_is_the_cheapest_of_all(seed):
    chance, inner = np.random.default_rng(seed), np.pad(np.ones((3, 4), bool), 1).ravel()
    steps = 1, -1, 6, -6
    pull = (chance.normal(0, 1, 30) * inner).astype(np.float32)
    is_link = np.column_stack([inner & np.roll(inner, -step) for step in steps])
    links = (chance.random((30, 4)) * is_link).astype(np.float32)

    def cost(chosen):
        cut = [(~chosen & np.roll(chosen, -step, -1)) @ links[:, n] for n, step in enumerate(steps)]
        return chosen @ pull + sum(cut)

    every = np.zeros((2**12, 30), bool)
    every[:, inner] = np.arange(2**12)[:, None] >> np.arange(12) & 1
    ours = min_cut(pull.copy(), links.copy(), 6).astype(bool)
    assert cost(ours) == pytest.approx(cost(every).min(), abs=1e-4)
