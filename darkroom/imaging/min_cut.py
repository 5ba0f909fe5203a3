"""The cheapest way to part a grid in two (Boykov and Kolmogorov 2004).

SciPy's maximum flow takes whole numbers only, and holds the interpreter lock.
"""

import numpy as np

from darkroom.imaging.arrays import Array
from darkroom.imaging.jit import inline, keep_plain, kernel

_FREE, _SOURCE, _SINK = 0, 1, 2
_ROOT, _ORPHAN = 4, 5
"""In place of the side on which a node's parent lies."""
_SATURATED = 1e-5


@inline
def step(side: int, stride: int) -> int:
    """Right, left, down and up. `side ^ 1` is the way back."""
    return (1 if side < 2 else stride) * (1 - 2 * (side & 1))


@inline
def _room(links: Array, tree: int, node: int, side: int, stride: int) -> float:
    """What could flow if the neighbour on that side were this node's child."""
    return links[node, side] if tree == _SOURCE else links[node + step(side, stride), side ^ 1]


@inline
def _push(ring: Array, ends: Array, node: int) -> None:
    ring[ends[1] % len(ring)] = node
    ends[1] += 1


@kernel
def min_cut(pull: Array, links: Array, stride: int) -> Array:
    """Which nodes are chosen, if choosing one costs its `pull`, which may be negative.

    `links[node, side]` is paid where that neighbour is chosen and the node is not. The grid is
    flat, and its outermost nodes must cost nothing. Both arrays are used up.
    """
    keep_plain()
    count = len(pull)
    tree, parent = np.zeros(count, np.int32), np.zeros(count, np.int32)
    seen, is_active = np.zeros(count, np.int32), np.zeros(count, np.int32)
    active, orphans = np.zeros(count + 1, np.int32), np.zeros(count + 1, np.int32)
    queue, lost, time = np.zeros(2, np.int32), np.zeros(2, np.int32), 0
    for node in range(count):
        if abs(pull[node]) > _SATURATED:
            tree[node], parent[node] = _SOURCE if pull[node] > 0 else _SINK, _ROOT
            is_active[node] = 1
            _push(active, queue, node)
    while queue[0] < queue[1]:
        node, met = active[queue[0] % len(active)], -1
        for side in range(4 if tree[node] else 0):
            other = node + step(side, stride)
            if (
                tree[other] != tree[node]
                and _room(links, tree[node], node, side, stride) > _SATURATED
            ):
                if tree[other]:
                    met = side
                    break
                tree[other], parent[other] = tree[node], side ^ 1
                if not is_active[other]:
                    is_active[other] = 1
                    _push(active, queue, other)
        if met < 0:
            is_active[node] = 0
            queue[0] += 1
            continue
        if tree[node] == _SINK:
            node, met = node + step(met, stride), met ^ 1
        _augment(pull, links, parent, orphans, lost, node, met, stride)
        time += 1
        while lost[0] < lost[1]:
            node = orphans[lost[0] % len(orphans)]
            lost[0] += 1
            if _adopted(links, tree, parent, seen, node, time, stride):
                continue
            for side in range(4):
                other = node + step(side, stride)
                if tree[other] == tree[node]:
                    is_open = _room(links, tree[node], other, side ^ 1, stride) > _SATURATED
                    if is_open and not is_active[other]:
                        is_active[other] = 1
                        _push(active, queue, other)
                    if parent[other] == side ^ 1:
                        parent[other] = _ORPHAN
                        _push(orphans, lost, other)
            tree[node] = _FREE
    for node in range(count):
        tree[node] = tree[node] == _SINK
    return tree


@inline
def _augment(
    pull: Array, links: Array, parent: Array, orphans: Array, lost: Array,
    first: int, across: int, stride: int,
) -> None:  # fmt: skip
    """Sends all that it can from the source's tree at `first`, across to the sink's."""
    second, flow = first + step(across, stride), links[first, across]
    for is_sending in range(2):
        for is_sink in range(2):
            node = second if is_sink else first
            while parent[node] != _ROOT:
                side = parent[node]
                above = node + step(side, stride)
                start, way = (node, side + 0) if is_sink else (above, side ^ 1)
                if is_sending:
                    links[start, way] -= flow
                    links[start + step(way, stride), way ^ 1] += flow
                    if links[start, way] <= _SATURATED:
                        parent[node] = _ORPHAN
                        _push(orphans, lost, node)
                else:
                    flow = min(flow, links[start, way])
                node = above
            if is_sending:
                pull[node] += flow if is_sink else -flow
                if abs(pull[node]) <= _SATURATED:
                    parent[node] = _ORPHAN
                    _push(orphans, lost, node)
            else:
                flow = min(flow, abs(pull[node]))
    links[first, across] -= flow
    links[second, across ^ 1] += flow


@inline
def _adopted(
    links: Array, tree: Array, parent: Array, seen: Array, node: int, time: int, stride: int
) -> bool:
    """Gives an orphan the neighbour that is nearest a root, if any still has one."""
    best, shortest = -1, 1 << 30
    for side in range(4):
        other = node + step(side, stride)
        if (
            tree[other] == tree[node]
            and _room(links, tree[node], other, side ^ 1, stride) > _SATURATED
        ):
            length = 0
            while parent[other] < _ROOT and seen[other] != time:
                other, length = other + step(parent[other], stride), length + 1
            if parent[other] != _ORPHAN and length < shortest:
                best, shortest = side, length
    if best >= 0:
        parent[node], seen[node] = best, time
    return best >= 0
