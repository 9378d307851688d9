"""Lay out the exact count of a component, and predict its time and memory before starting.

The prediction is a model of a typical desktop and reads no clock, so the same components are
counted exactly on every machine.
"""

import math
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from popmatch.base.progress import Progress, Steps
from popmatch.counting.exact.folding import Core, fold_leaves
from popmatch.counting.exact.network import AgentClass, HouseClass, Network, Node, merge
from popmatch.counting.exact.ordering import search_order
from popmatch.counting.exact.rings import INTEGERS, Ring, choose_rings
from popmatch.counting.exact.table import Operation, operations
from popmatch.reduction import Component

_NS = 1e-9


@dataclass(frozen=True)
class Plan:
    method: ClassVar[str] = "table"

    network: Network
    core: Core
    operations: list[Operation]
    """Empty when folding leaves a single node."""
    bits: float
    """The count, and every number on the way to it, is below 2**bits."""
    roundings: int
    cell_bytes: float
    memory: float
    """Bytes at the peak."""
    seconds: float
    shares: list[float]
    """The predicted seconds of each fold and then of each operation."""


def make_plan(
    component: Component, memory: float, hopeless_seconds: float = math.inf
) -> Steps[Plan | None]:
    """The plan, or None if no order was found whose table comes near `memory` bytes.

    The search for an order stays short while all that it finds take over `hopeless_seconds`.
    """
    network = merge(component)
    core = fold_leaves(network)
    bits = upper_bound_bits(component) + 1e-6
    shares, held = _folding_cost(network, core, bits)
    sweep: list[Operation] = []
    if len(core.edges) > 1:
        senders = sum(not isinstance(node, HouseClass) for node in network.nodes)
        cell_seconds = _NS * _cell_ns(choose_rings(bits, roundings=1), bits, agents=1)
        order = yield from search_order(
            core, senders, int(memory // 16), hopeless_seconds / cell_seconds
        )
        if order is None:
            return None
        for operation in operations(network, core, order):
            sweep.append(operation)
            if len(sweep) % 2048 == 0:
                yield Progress("choosing an order")
    roundings = sum([operation.amounts.size + 2 for operation in sweep]) + 1
    rings = choose_rings(bits, roundings)
    cell_bytes = sum(_cell_bytes(ring, bits) for ring in rings)
    shares += [_seconds(operation, rings, bits) for operation in sweep]
    held += cell_bytes * max((_peak_cells(operation) for operation in sweep), default=0)
    return Plan(network, core, sweep, bits, roundings, cell_bytes, held, math.fsum(shares), shares)


def upper_bound_bits(component: Component) -> float:
    """log2 of a proven upper bound on the component's count."""
    unit = max(component.capacities, default=1) == 1 and not component.groups
    if unit and set(map(len, component.options)) == {2}:
        # Agents are then the edges of a tree or a cycle, which has at most this many solutions.
        return math.log2(len(component.agents) + 1)
    return math.fsum([math.log2(len(options)) for options in component.options])


def _folding_cost(network: Network, core: Core, bound: float) -> tuple[list[float], float]:
    """The seconds of each fold, and the bytes of the weights, which drawing has to keep."""
    bits = [_weight_bits(node, network.component) for node in network.nodes]
    held = sum(
        node.window.size * _cell_bytes(INTEGERS, own)
        for node, own in zip(network.nodes, bits, strict=True)
    )
    seconds = []
    for fold in core.folds:
        leaf, parent = min(bits[fold.leaf], bound), min(bits[fold.parent], bound)
        terms = fold.after.size * min(fold.flows.size, fold.before.size) + fold.flows.size
        seconds.append(_NS * (5000 + 2000 * fold.after.size + terms * _product_ns(leaf, parent)))
        bits[fold.parent] = min(leaf + parent, bound)
        held += (fold.after.size + fold.flows.size) * _cell_bytes(INTEGERS, bits[fold.parent])
    return seconds, held


def _weight_bits(node: Node, component: Component) -> float:
    """A bound on the length of a node's weights."""
    if isinstance(node, AgentClass):
        return len(node.members) * math.log2(len(component.options[node.members[0]]))
    if isinstance(node, HouseClass):
        return node.window.high * math.log2(len(node.members))
    return 0


def _product_ns(bits: float, other_bits: float) -> float:
    """Multiplying and adding Python integers, which have 30-bit digits."""
    short, long = sorted((1 + bits / 30, 1 + other_bits / 30))
    return 100 + long * min(short, 6 * math.pow(short, 0.585))


def _cell_bytes(ring: Ring, bits: float) -> float:
    return 40 + bits / 7.5 if ring is INTEGERS else np.dtype(ring.dtype).itemsize


def _peak_cells(operation: Operation) -> int:
    """The table before, the table after, and one term's product."""
    before, after = operation.cells(operation.before), operation.cells(operation.after)
    return before + after + min(before, after) // (1 if operation.closes else 2)


def _cell_ns(rings: tuple[Ring, ...], bits: float, agents: int) -> float:
    if rings[0] is INTEGERS:
        return _product_ns(bits, agents) / 2
    return sum([1.5 if ring.wraps else 4 for ring in rings])


def _seconds(operation: Operation, rings: tuple[Ring, ...], bits: float) -> float:
    if operation.closes:
        cells = operation.cells(operation.before)
    else:
        moved = 0
        for flow in operation.amounts.loads:
            (low, high), (least, most) = operation.overlaps(flow)
            if low <= high and least <= most:
                moved += (high - low + 1) * (most - least + 1)
        cells = moved * math.prod(operation.strides)
    per_cell = _cell_ns(rings, bits, operation.carriage.agents)
    return _NS * (len(rings) * 10_000 * operation.amounts.size + cells * per_cell)
