"""How x is cut into blocks, and how much a shift spills over the cuts."""

import itertools
import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

from wigner.errors import WignerError


@dataclass(frozen=True)
class Blocks:
    """The arithmetic of src/parallel/layout.cpp and src/transport/spills.cpp."""

    nodes: tuple[int, ...]
    """Along each axis of x."""
    counts: tuple[int, ...] = ()
    """Of blocks along each axis; 1 where it is left out."""
    periodic: bool = False
    planes: float = 7
    """That cross a cut, both ways together: the points of a Lagrange shift, less one."""

    def named(self, name: str) -> "Blocks":
        """As `--layout` reads "k" or "4x2"."""
        counts = () if name == "k" else tuple(map(int, name.split("x")))
        if any(b > n for b, n in itertools.zip_longest(counts, self.nodes, fillvalue=1)):
            raise WignerError(f"--layout {name} has more blocks than nodes along an axis")
        return replace(self, counts=counts)

    def all_cuts(self, count: int) -> Iterator["Blocks"]:
        """Every way into that many blocks, those across x first."""
        divisors = [number for number in range(1, count + 1) if count % number == 0]
        for backwards in itertools.product(divisors, repeat=len(self.nodes) - 1):
            counts = (count // math.prod(backwards), *reversed(backwards))
            if math.prod(counts) == count and all(map(int.__le__, counts, self.nodes)):
                yield replace(self, counts=counts)

    @property
    def _axes(self) -> list[tuple[int, int]]:
        return list(itertools.zip_longest(self.nodes, self.counts, fillvalue=1))

    @property
    def count(self) -> int:
        return math.prod(self.counts)

    @property
    def name(self) -> str:
        return "x".join(str(count) for _, count in self._axes) if self.count > 1 else "k"

    @property
    def sizes(self) -> list[int]:
        """The nodes of every block."""
        lengths = [[n * (i + 1) // b - n * i // b for i in range(b)] for n, b in self._axes]
        return [math.prod(block) for block in itertools.product(*lengths)]

    @property
    def largest(self) -> int:
        return math.prod(-(-n // b) for n, b in self._axes)

    @property
    def cut_plane_nodes(self) -> int:
        """Of one plane across each axis that is cut, in the largest block."""
        return sum(self.largest // -(-n // b) for n, b in self._axes if b > 1)

    @property
    def neighbours(self) -> int:
        return math.prod(min(count, 3) for count in self.counts) - 1

    def _cuts(self, count: int) -> int:
        return count if self.periodic and count > 1 else count - 1

    @property
    def spill(self) -> float:
        """The nodes that one k row spills, summed over the blocks."""
        reached = (n + self.planes * self._cuts(b) for n, b in self._axes)
        return math.prod(reached) - math.prod(self.nodes)

    @property
    def largest_spill(self) -> float:
        """The nodes that one k row of the busiest block spills."""
        reached = (-(-n // b) + self.planes * min(self._cuts(b), 2) / 2 for n, b in self._axes)
        return math.prod(reached) - self.largest
