"""Where the camera pointed for each frame: bundle adjustment (Brown and Lowe 2007).

OpenCV's own has no lens distortion, and trusts a near thing's matches as it does a far one's.
A ray is (right, down, ahead).
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import cv2
import numpy as np

from darkroom.imaging.arrays import Array
from darkroom.methods.merge.features import Link, tree_of

_MOST_MATCHES = 80
_FOCALS = np.geomspace(0.3, 60, 48)
_USUAL_MISS, _FALSE_LINK, _NEAR = 0.002, 0.05, 0.2
_EACH = 4
"""Unknowns for each frame: three of turn, and its zoom."""


@dataclass(frozen=True)
class Camera:
    turn: Array
    """From its own rays to the world's."""
    focal: float
    barrel: float = 0

    def rays(self, places: Array) -> Array:
        straight = places * (1 + self.barrel * (places**2).sum(axis=-1, keepdims=True))
        rays = np.concatenate([straight, np.full_like(straight[..., :1], self.focal)], axis=-1)
        return (rays / np.linalg.norm(rays, axis=-1, keepdims=True)) @ self.turn.T

    def places(self, rays: Array) -> Array:
        """What is behind it lands far outside the frame."""
        own = rays @ self.turn
        straight = self.focal * own[..., :2] / np.maximum(own[..., 2:], 1e-3)
        radius = squared = np.minimum((straight**2).sum(axis=-1, keepdims=True), 0.7)
        for _ in range(4):
            radius = squared / (1 + self.barrel * radius) ** 2
        return np.where(own[..., 2:] > 1e-3, straight / (1 + self.barrel * radius), 9)


def cameras_of(
    links: Sequence[Link], start: int, check: Callable[[], None]
) -> tuple[dict[int, Camera], list[Link]]:
    """Of the frames that are linked to `start`, and the links that proved true."""
    tree = tree_of(links, start)
    joining = [link for _, link in tree]
    focal = min(_FOCALS, key=lambda one: sum(_turn(link, one)[1] for link in joining))
    true = [link for link in links if link.frames[0] in {start, *dict(tree)}]
    # One pair tells the focal length only roughly, and a full circle closes at just one.
    nearby = focal * 1.02 ** np.array(sorted(range(-18, 19), key=abs))
    cameras = max(
        (_chained(tree, start, one) for one in nearby),
        key=lambda tried: sum(_usual_miss(tried, link) < _NEAR for link in true),
    )
    for tolerance in (2 * _NEAR, _FALSE_LINK):
        true = [
            link
            for link in true
            if any(link is one for one in joining) or _usual_miss(cameras, link) < tolerance
        ]
        cameras = _adjusted(cameras, true, check)
    return _levelled(cameras), true


def _chained(tree: Sequence[tuple[int, Link]], start: int, focal: float) -> dict[int, Camera]:
    cameras = {start: Camera(np.eye(3), focal)}
    for frame, link in tree:
        turn, (first, second) = _turn(link, focal)[0], link.frames
        turn = cameras[first].turn @ turn if frame == second else cameras[second].turn @ turn.T
        cameras[frame] = Camera(turn, focal)
    return cameras


def _turn(link: Link, focal: float) -> tuple[Array, float]:
    """From the second frame's rays to the first's (Kabsch 1976), and how badly that fits."""
    first, second = Camera(np.eye(3), focal).rays(link.places[:, link.is_exact])
    left, _, right = np.linalg.svd(first.T @ second)
    turn = left @ np.diag([1, 1, np.linalg.det(left @ right)]) @ right
    misses = Camera(np.eye(3), focal).places(second @ turn.T) - link.places[0, link.is_exact]
    return turn, float(np.log(np.abs(misses).mean() + 1e-4))


def _misses(first: Camera, second: Camera, places: Array) -> Array:
    """On both frames, where a miss cannot be made small by shrinking the picture."""
    there, back = second.places(first.rays(places[0])), first.places(second.rays(places[1]))
    return np.hstack([there - places[1], back - places[0]])


def _usual_miss(cameras: dict[int, Camera], link: Link) -> float:
    misses = _misses(cameras[link.frames[0]], cameras[link.frames[1]], link.places)
    return float(np.median(np.linalg.norm(misses, axis=1))) / 2**0.5


def _nudged(camera: Camera, own: Array, shared: Array) -> Camera:
    """A longer lens turns less for the same shift, so the turn is counted in shifts."""
    turn = camera.turn @ cv2.Rodrigues(own[:3] / (camera.focal, camera.focal, 1))[0]
    focal = min(camera.focal * np.exp(own[3] + shared[0]), 2 * _FOCALS[-1])
    return Camera(turn, focal, float(np.clip(camera.barrel + shared[1], -0.15, 0.4)))


def _adjusted(
    cameras: dict[int, Camera], links: Sequence[Link], check: Callable[[], None]
) -> dict[int, Camera]:
    """Levenberg and Marquardt's method, with Cauchy's loss."""
    slots = {frame: _EACH * index + np.arange(_EACH) for index, frame in enumerate(cameras)}
    count = _EACH * len(cameras) + 2
    few = [
        replace(one, places=one.places[:, :: -(-len(one.is_exact) // _MOST_MATCHES)])
        for one in links
    ]

    def misses(now: dict[int, Camera], link: Link, change: Array) -> Array:
        first = _nudged(now[link.frames[0]], change[:_EACH], change[-2:])
        return _misses(
            first, _nudged(now[link.frames[1]], change[_EACH:-2], change[-2:]), link.places
        )

    def priors(now: dict[int, Camera]) -> tuple[Array, Array]:
        """The lens was probably not zoomed, and is probably nearly straight."""
        values, stiffness = np.zeros(count), np.zeros(count)
        zooms = np.log([one.focal for one in now.values()])
        values[3:-2:_EACH], stiffness[3:-2:_EACH] = zooms - zooms.mean(), 0.05
        values[-1], stiffness[-1] = next(iter(now.values())).barrel, 0.01
        return values, stiffness

    still, damping = np.zeros(2 * _EACH + 2), 1e-4
    for _ in range(40):
        check()
        found = [misses(cameras, link, still) for link in few]
        # A link that is far out is drawn in first, and only then held to its best matches.
        scales = [max(np.median((one**2).sum(axis=1)), _USUAL_MISS**2) for one in found]
        values, stiffness = priors(cameras)
        normal, pull = np.diag(stiffness), stiffness * values
        for link, own, scale in zip(few, found, scales, strict=True):
            weights = np.repeat(1 / (1 + (own**2).sum(axis=1) / scale), 4)
            steps = 1e-6 * np.eye(len(still))
            slopes = np.array([(misses(cameras, link, one) - own).ravel() * 1e6 for one in steps])
            used = np.r_[slots[link.frames[0]], slots[link.frames[1]], count - 2, count - 1]
            normal[np.ix_(used, used)] += (slopes * weights) @ slopes.T
            pull[used] += slopes @ (weights * own.ravel())

        def cost(now: dict[int, Camera], scales: list[float] = scales) -> float:
            values, stiffness = priors(now)
            squares = ((misses(now, link, still) ** 2).sum(axis=1) for link in few)
            losses = (s * np.log1p(one / s).sum() for one, s in zip(squares, scales, strict=True))
            return float(sum(losses) + stiffness @ values**2)

        before = cost(cameras)
        for _ in range(8):
            step = -np.linalg.solve(normal + damping * np.diag(np.diag(normal) + 1e-3), pull)
            tried = {n: _nudged(one, step[slots[n]], step[-2:]) for n, one in cameras.items()}
            if (after := cost(tried)) < before:
                cameras, damping = tried, max(damping / 10, 1e-9)
                break
            damping *= 10
        if after > 0.999 * before:
            break
    return cameras


def _levelled(cameras: dict[int, Camera]) -> dict[int, Camera]:
    """A camera is seldom rolled, so down is square to every frame's own right."""
    rights, downs, aheads = np.array([one.turn for one in cameras.values()]).transpose(2, 0, 1)
    # In a single column the rights are all one, and the frames' own downs must decide.
    spread = rights.T @ rights - 0.005 * downs.T @ downs
    down = np.linalg.eigh(spread)[1][:, 0]
    down *= np.sign(down @ downs.sum(axis=0)) or 1
    right = rights.sum(axis=0)
    right = right if np.linalg.norm(right) > 0.3 * len(rights) else np.cross(down, aheads[0])
    right = right - down * (right @ down)
    right /= np.linalg.norm(right) + 1e-12
    to_world = np.array([right, down, np.cross(right, down)])
    return {frame: replace(one, turn=to_world @ one.turn) for frame, one in cameras.items()}
