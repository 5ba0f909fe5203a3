"""Lays small copies of the frames on the surface, one by one, and notes what each must become."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace

import cv2
import numpy as np

from darkroom.imaging.arrays import Array, Pixels, Plane
from darkroom.imaging.filters import blur, erode, size_of, spread
from darkroom.imaging.geometry import Size, View
from darkroom.methods.merge.features import Link, tree_of
from darkroom.methods.panorama.bending import bend_through, followed, grid_of
from darkroom.methods.panorama.cameras import Camera
from darkroom.methods.panorama.evening import Gain, gains_of, is_inside, on_frame
from darkroom.methods.panorama.seams import Steps, taken_by_new
from darkroom.methods.panorama.surface import Surface, all_over

_FRAME_SIDE, _MOST_PIXELS = 640, 3_000_000
_FEATHER, _RIM = 0.8, 2


@dataclass(frozen=True)
class Layer:
    """One frame's part of the small mosaic. On a surface that wraps, its box may run off an end."""

    box: View
    places: Array
    """(height, width, 2): the place on the frame that each pixel shows."""
    gain: Gain
    weights: Plane | None = None
    offsets: Pixels | None = None

    @property
    def index(self) -> tuple[Array, ...]:
        columns = np.arange(self.box.x, self.box.x + self.box.width) % self.box.frame[0]
        return np.ix_(np.arange(self.box.y, self.box.y + self.box.height), columns)


@dataclass(frozen=True)
class Layout:
    layers: dict[int, Layer]
    filled: Array


def laid_out(
    images: Mapping[int, Pixels],
    cameras: Mapping[int, Camera],
    links: Sequence[Link],
    surface: Surface,
    white: float,
    progress: Callable[[float], None],
) -> Layout:
    focal = float(np.median([one.focal for one in cameras.values()]))
    side = min(
        _FRAME_SIDE,
        max(max(one.shape) for one in images.values()),
        (_MOST_PIXELS / np.prod(surface.extent)) ** 0.5 / focal,
    )
    mosaic = _Mosaic(surface, focal * side, side, cameras, links)
    gains = gains_of(images, cameras, links, white)
    first = max(cameras, key=lambda frame: (surface.turn @ cameras[frame].turn)[2, 2])
    for done, frame in enumerate([first, *(frame for frame, _ in tree_of(links, first))]):
        progress(done / len(cameras))
        scale = min(1.2 * side / max(images[frame].shape), 1)
        image: Pixels = images[frame].astype(np.float32)
        image = cv2.resize(image, None, fx=scale, fy=scale, interpolation=cv2.INTER_AREA)
        mosaic.add(frame, image, gains[frame])
    return mosaic.finished()


class _Mosaic:
    def __init__(
        self,
        surface: Surface,
        radius: float,
        side: float,
        cameras: Mapping[int, Camera],
        links: Sequence[Link],
    ) -> None:
        self._surface, self._side, self._cameras, self._links = surface, side, cameras, links
        self._size = width, height = surface.size_at(radius)
        self._light = np.zeros((height, width, 3), np.float32)
        self._owners = np.full((height, width), -1, np.int16)
        self._blown = np.zeros((height, width), bool)
        self._layers: dict[int, Layer] = {}
        self._bends: dict[int, Array] = {}
        self._shown: dict[int, tuple[Pixels, Array]] = {}

    def add(self, frame: int, image: Pixels, gain: Gain) -> None:
        box, size = self._box(frame, size_of(image[..., 0])), size_of(image[..., 0])
        pixels = grid_of((box.width, box.height)) + np.array((box.x, box.y), np.float32)

        def bent(bend: Array) -> tuple[Layer, Pixels, Array, Array]:
            places = self._cameras[frame].places(self._surface.rays(pixels + bend, self._size))
            places = places.clip(-0.7, 0.7).astype(np.float32)
            light = cv2.remap(
                image, on_frame(places, size), None, cv2.INTER_LINEAR, None, cv2.BORDER_REPLICATE
            )
            evened = gain.applied(light, np.exp(gain.over(places)).astype(np.float32))
            blown = light.max(axis=2) > 0.97 * gain.white
            return Layer(box, places, gain), evened, is_inside(places, size), blown

        bend = bend_through(*self._matched(frame, box), (box.width, box.height), self._side)
        layer, light, covered, blown = bent(bend)
        old, has_old = self._light[layer.index], self._owners[layer.index] >= 0
        points, flow = followed(old, light, covered & has_old)
        if len(points) > 20:
            moves = flow + bend[points[:, 1], points[:, 0]]
            bend = bend_through(points, moves, (box.width, box.height), self._side)
            layer, light, covered, blown = bent(bend)
        usable = erode(covered.astype(np.uint8), _RIM) > 0
        was_blown = self._blown[layer.index]
        taken = taken_by_new(old, has_old, light, usable, blown.astype(np.float32) - was_blown)
        self._light[layer.index] = np.where(taken[..., None], light, old)
        self._owners[layer.index] = np.where(taken, frame, self._owners[layer.index])
        self._blown[layer.index] = np.where(taken, blown, was_blown)
        self._layers[frame], self._bends[frame] = layer, bend.astype(np.float16)
        self._shown[frame] = light.astype(np.float16), covered

    def finished(self) -> Layout:
        steps, total = Steps(self._light, self._owners), np.zeros(self._owners.shape, np.float32)
        weights = {}
        for frame, layer in self._layers.items():
            light, covered = self._shown[frame]
            steps.add(frame, layer.index, light.astype(np.float32), covered)
            weights[frame] = blur((self._owners[layer.index] == frame).astype("f4"), _FEATHER)
            weights[frame] *= weights[frame] > 0.01
            total[layer.index] += weights[frame]
        offsets, layers = steps.offsets(self._side / 3, wraps=self._surface.wraps), {}
        for frame, layer in self._layers.items():
            if (own := self._owners[layer.index] == frame).any():
                carried = spread(
                    np.array([one[layer.index] for one in offsets]), own.astype(np.float32)
                )
                layers[frame] = replace(
                    layer,
                    weights=weights[frame] / np.maximum(total[layer.index], 1e-6),
                    offsets=np.ascontiguousarray(np.moveaxis(carried, 0, 2)),
                )
        return Layout(layers, self._owners >= 0)

    def _box(self, frame: int, size: Size) -> View:
        camera, (width, height) = self._cameras[frame], self._size
        centre = self._surface.pixels(camera.turn[:, 2], self._size)[0]
        pixels = self._surface.pixels(camera.rays(all_over(size)), self._size, centre)
        margin = 0.06 * self._side + 4
        left, top = np.floor(pixels.min(axis=0) - margin).astype(int).tolist()
        right, bottom = np.ceil(pixels.max(axis=0) + margin).astype(int).tolist()
        left, right = (left, right) if self._surface.wraps else (max(left, 0), min(right, width))
        top, bottom = max(top, 0), min(bottom, height)
        return View(self._size, left, top, min(right - left, width), bottom - top)

    def _matched(self, frame: int, box: View) -> tuple[Array, Array]:
        """Where in the box the mosaic has this frame's features, and how far off it has them."""
        points, moves = [np.zeros((0, 2))], [np.zeros((0, 2))]
        for link in self._links:
            own = int(link.frames[1] == frame)
            if link.frames[own] != frame or (other := link.frames[1 - own]) not in self._layers:
                continue
            theirs, bend = self._layers[other].box, self._bends[other].astype(np.float32)
            there = self._in_box(other, link.places[1 - own], theirs).astype(np.float32)[None]
            bent = cv2.remap(bend, there, None, cv2.INTER_LINEAR)[0]
            points.append(self._in_box(other, link.places[1 - own], box) - bent)
            moves.append(self._in_box(frame, link.places[own], box) - points[-1])
        return np.vstack(points), np.vstack(moves)

    def _in_box(self, frame: int, places: Array, box: View) -> Array:
        rays = self._cameras[frame].rays(places)
        return self._surface.pixels(rays, self._size, box.x + box.width / 2) - (box.x, box.y)
