"""What a step costs on any number of ranks: exact byte counts, and modelled times."""

from dataclasses import dataclass

TILE = 8
EFFICIENT_MESSAGE = 32768
MAX_EXCHANGE = 2**27
DOUBLE = 8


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

    @property
    def rows(self) -> int:
        """The busiest rank's share of k."""
        return _ceil_div(self.k_nodes, self.ranks)

    @property
    def columns(self) -> int:
        """The busiest rank's share of x."""
        return _whole_tiles(_ceil_div(self.x_nodes, self.ranks))

    @property
    def round_columns(self) -> int:
        wanted = max(_ceil_div(EFFICIENT_MESSAGE, self.rows), 4 * TILE * self.threads)
        most_tiles = MAX_EXCHANGE // (self.ranks * self.rows * TILE)
        tiles = max(1, min(_ceil_div(wanted, TILE), most_tiles))
        return _whole_tiles(_ceil_div(self.columns, _ceil_div(self.columns, tiles * TILE)))

    @property
    def rounds(self) -> int:
        return _ceil_div(self.columns, self.round_columns)

    @property
    def message_bytes(self) -> int:
        return DOUBLE * self.rows * self.round_columns

    @property
    def messages(self) -> int:
        """Sent by one rank in one exchange."""
        return self.rounds * (self.ranks - 1)

    @property
    def exchange_bytes(self) -> int:
        """Sent by all ranks in one exchange, padding included."""
        return self.ranks * self.messages * self.message_bytes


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


@dataclass(frozen=True)
class StepTime:
    """Seconds. Nothing overlaps, so the parts add up."""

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
    """Half the work is on k slabs and half on x slabs, and two exchanges lie between them."""
    cells = (layout.rows * layout.x_nodes + layout.columns * layout.k_nodes) / 2
    on_node = min(layout.ranks, max(1, machine.node_cores // layout.threads))
    gigabytes_per_peer = 2 * layout.rounds * layout.message_bytes / 1e9
    near = (on_node - 1) / (machine.copy_gb_per_s * layout.threads)
    far = (layout.ranks - on_node) * on_node / machine.link_gb_per_s
    return StepTime(
        compute=cells * machine.ns_per_cell * 1e-9 / layout.threads,
        transfer=gigabytes_per_peer * (near + far),
        latency=2 * layout.messages * machine.latency_us * 1e-6,
    )


def efficiency(layout: Layout, machine: Machine) -> float:
    work = layout.x_nodes * layout.k_nodes * machine.ns_per_cell * 1e-9
    return work / (layout.ranks * layout.threads * step_time(layout, machine).total)
