"""What a step costs on any number of ranks: byte counts, and modelled memory and times.

`wigner check` has the same model, with a deck's own stencils and fields.
"""

from collections import Counter
from dataclasses import dataclass, replace

from wigner.blocks import Blocks
from wigner.errors import WignerError

TILE = 8
EFFICIENT_MESSAGE = 32768
MAX_EXCHANGE = 2**27
DOUBLE = 8
MOST_SPILL_BATCHES = 16
SPILL_BATCHES_IN_FLIGHT = 8
WORTHWHILE_PLANE = 1024
PROGRAM_BYTES = 36e6


def _ceil_div(a: int, b: int) -> int:
    return -(-a // b)


def _whole_tiles(columns: int) -> int:
    return _ceil_div(columns, TILE) * TILE


@dataclass(frozen=True)
class Layout:
    """The arithmetic of src/parallel/decomposition.cpp, for nodes counted over all axes."""

    x_nodes: int
    k_nodes: int
    ranks: int
    threads: int = 1
    blocks: Blocks | None = None
    """None is the k layout."""

    def __post_init__(self) -> None:
        if self.ranks % self.cuts.count:
            raise WignerError(
                f"the blocks of {self.cuts.name} cannot share {self.ranks} ranks: "
                f"give multiples of {self.cuts.count}"
            )

    @property
    def cuts(self) -> Blocks:
        return self.blocks or Blocks((self.x_nodes,))

    @property
    def team(self) -> int:
        """The ranks of one block."""
        return self.ranks // self.cuts.count

    @property
    def rows(self) -> int:
        """The busiest rank's share of k."""
        return _ceil_div(self.k_nodes, self.team)

    @property
    def columns(self) -> int:
        """The busiest rank's share of x during an exchange."""
        return _whole_tiles(_ceil_div(self.cuts.largest, self.team))

    @property
    def round_columns(self) -> int:
        wanted = max(_ceil_div(EFFICIENT_MESSAGE, self.rows), 4 * TILE * self.threads)
        most = MAX_EXCHANGE // (self.team * self.rows * TILE)
        tiles, wanted = self.columns // TILE, max(1, min(_ceil_div(wanted, TILE), most))
        even = _ceil_div(tiles, _ceil_div(tiles, wanted))
        widths = range(even, max(even, min(2 * wanted, most)) + 1)
        return TILE * min(widths, key=lambda width: _ceil_div(tiles, width) * width)

    @property
    def rounds(self) -> int:
        return _ceil_div(self.columns, self.round_columns)

    @property
    def message_bytes(self) -> int:
        return DOUBLE * self.rows * self.round_columns

    @property
    def messages(self) -> int:
        """Sent by one rank in one exchange."""
        return self.rounds * (self.team - 1)

    @property
    def exchange_bytes(self) -> int:
        """Sent by all ranks in one exchange, padding included."""
        total = 0
        for size, count in Counter(self.cuts.sizes).items():
            block = Layout(size, self.k_nodes, self.team, self.threads)
            total += count * self.team * block.messages * block.message_bytes
        return total

    @property
    def spill_bytes(self) -> int:
        """Sent by all ranks in one shift."""
        return round(DOUBLE * self.k_nodes * self.cuts.spill)

    @property
    def spill_batches(self) -> int:
        worthwhile = _ceil_div(WORTHWHILE_PLANE, max(self.cuts.cut_plane_nodes, 1))
        rows_each = max(_ceil_div(self.rows, MOST_SPILL_BATCHES), worthwhile, self.threads)
        return _ceil_div(self.rows, rows_each)


@dataclass(frozen=True)
class Machine:
    """The defaults are assumptions: nodes of 128 cores that share a 200 Gbit/s link."""

    ns_per_cell: float = 15.0
    """One step's work on one core."""
    latency_us: float = 2.0
    link_gb_per_s: float = 25.0
    """What one node can send to others."""
    copy_gb_per_s: float = 2.0
    """What one core can send within its node."""
    node_cores: int = 128
    shift_share: float = 0.5
    """The part of the work that is the shift, behind which the spills travel."""

    def ranks_on_node(self, layout: Layout) -> int:
        return min(layout.ranks, max(1, self.node_cores // layout.threads))


@dataclass(frozen=True)
class StepTime:
    """Seconds. The transfer leaves out what the shift hides, so the parts add up."""

    compute: float
    transfer: float
    latency: float

    @property
    def exchange(self) -> float:
        return self.transfer + self.latency

    @property
    def total(self) -> float:
        return self.compute + self.exchange


def step_time(layout: Layout, machine: Machine) -> StepTime:
    """A shift on k slabs, which spills over the cuts; then a sweep between two exchanges."""
    cell = machine.ns_per_cell * 1e-9 / layout.threads
    spill = layout.rows * layout.cuts.largest_spill
    shift = machine.shift_share * cell * (layout.rows * layout.cuts.largest + spill)
    sweep = (1 - machine.shift_share) * cell * layout.columns * layout.k_nodes

    on_node = machine.ranks_on_node(layout)
    near = 1e-9 / (machine.copy_gb_per_s * layout.threads)  # seconds for a byte of one rank
    far = 1e-9 * on_node / machine.link_gb_per_s
    far_peers = max(0, layout.team - on_node)
    bytes_per_peer = 2 * layout.rounds * layout.message_bytes
    exchanges = bytes_per_peer * ((layout.team - 1 - far_peers) * near + far_peers * far)
    travel = DOUBLE * spill * (far if layout.ranks > on_node else near)
    messages = 2 * layout.messages + layout.cuts.neighbours * layout.spill_batches
    return StepTime(
        compute=shift + sweep,
        transfer=exchanges + max(0.0, travel - shift),
        latency=messages * machine.latency_us * 1e-6,
    )


def efficiency(layout: Layout, machine: Machine) -> float:
    work = layout.x_nodes * layout.k_nodes * machine.ns_per_cell * 1e-9
    return work / (layout.ranks * layout.threads * step_time(layout, machine).total)


def network_bytes(layout: Layout, machine: Machine) -> float:
    """Sent between nodes in one step. Every spill counts once the ranks span nodes."""
    on_node = machine.ranks_on_node(layout)
    if layout.ranks <= on_node:
        return 0
    far_share = max(0, layout.team - on_node) / max(1, layout.team - 1)
    return 2 * layout.exchange_bytes * far_share + layout.spill_bytes


def memory_per_rank(layout: Layout, fields: float) -> float:
    """Bytes, for a scheme that holds so many fields."""
    buffers = 0 if layout.team == 1 else 2 * layout.team * layout.message_bytes
    in_flight = min(1, SPILL_BATCHES_IN_FLIGHT / layout.spill_batches)
    row = fields * layout.cuts.largest + 2 * in_flight * layout.cuts.largest_spill
    return PROGRAM_BYTES + buffers + DOUBLE * layout.rows * row


def automatic_layout(layout: Layout, machine: Machine) -> Layout:
    """As `--layout auto`: the cuts that send least, into a block a node unless fewer are faster."""
    nodes, left_over = divmod(layout.ranks, machine.ranks_on_node(layout))
    most = layout.ranks if left_over else nodes
    candidates = []
    for count in (count for count in range(1, most + 1) if most % count == 0):
        if cuts := list(layout.cuts.all_cuts(count)):
            candidates.append(replace(layout, blocks=min(cuts, key=lambda blocks: blocks.spill)))
    return min(candidates, key=lambda candidate: step_time(candidate, machine).total)
