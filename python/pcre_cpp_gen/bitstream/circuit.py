"""Finds few AND gates for a Boolean function, from the signals that exist already.

Every signal has a truth table: an int with one bit for each combination of states and class. Values
of streams that no state has are not in the table at all, so they are free to come out either way.

A function is built as a decision list. Each step takes a product of signals that is true only where
the function is (or only where it is not), and leaves the remaining cases to the next step.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

from ..automaton.budget import Budget

Literal = int
"""Twice a signal's number, plus one if it is negated."""

FALSE, TRUE = 0, 1
_FIRST_FACTORS_TRIED = 4


@dataclass(frozen=True)
class _Product:
    factors: tuple[Literal, ...]
    table: int


def widened(table: int, copies: int) -> int:
    return int(f"{table:b}".replace("0", "0" * copies).replace("1", "1" * copies), 2)


class Circuit:
    def __init__(self, everything: int, budget: Budget) -> None:
        self.everything = everything
        self.gates: dict[int, tuple[Literal, Literal]] = {}
        """The two inputs of each signal that is an AND gate."""

        self._tables = [0, everything]
        self._sources: list[frozenset[int]] = [frozenset()]
        self._budget = budget

    def table(self, literal: Literal) -> int:
        return self._tables[literal]

    def add_input(self, table: int) -> Literal:
        return self._add(table, frozenset([len(self._sources)]))

    def widen(self, copies: int) -> None:
        """Turns each combination into so many, which new inputs can tell apart."""
        self.everything = widened(self.everything, copies)
        self._tables = [widened(table, copies) for table in self._tables]

    def conjunction(self, first: Literal, second: Literal) -> Literal:
        if TRUE in (first, second):
            return first + second - TRUE
        if FALSE in (first, second):
            return FALSE
        sources = self._sources[first >> 1] | self._sources[second >> 1]
        literal = self._add(self._tables[first] & self._tables[second], sources)
        self.gates[literal >> 1] = (first, second)
        return literal

    def disjunction(self, first: Literal, second: Literal) -> Literal:
        return self.conjunction(first ^ 1, second ^ 1) ^ 1

    def realise(self, ones: int, zeros: int, inputs: Callable[[int], bool]) -> Literal:
        """A signal that is true on `ones` and false on `zeros`, made only of the allowed inputs."""
        literals = [
            literal
            for signal, sources in enumerate(self._sources)
            if all(map(inputs, sources))
            for literal in (2 * signal, 2 * signal + 1)
        ]
        decisions: list[tuple[_Product, bool]] = []
        while (result := self._exact(ones, zeros, literals)) is None:
            gain, product = self._best_product(ones, zeros, literals)
            other_gain, other = self._best_product(zeros, ones, literals)
            if gain >= other_gain:
                decisions.append((product, True))
                ones &= ~product.table
            else:
                decisions.append((other, False))
                zeros &= ~other.table

        for product, value in reversed(decisions):
            term = TRUE
            for factor in sorted(product.factors):
                term = self.conjunction(term, factor)
            result = self.disjunction(term, result) if value else self.conjunction(term ^ 1, result)
        return result

    def _add(self, table: int, sources: frozenset[int]) -> Literal:
        self._tables += (table, table ^ self.everything)
        self._sources.append(sources)
        return len(self._tables) - 2

    def _exact(self, ones: int, zeros: int, literals: list[Literal]) -> Literal | None:
        care = ones | zeros
        return next((x for x in literals if self._tables[x] & care == ones), None)

    def _best_product(
        self, hit: int, avoid: int, literals: list[Literal]
    ) -> tuple[float, _Product]:
        """The product that covers the greatest share of `hit` per gate, and nothing of `avoid`."""
        useful = [x for x in literals if self._tables[x] & hit and avoid & ~self._tables[x]]
        openings = self._ranked(hit, avoid, useful)[:_FIRST_FACTORS_TRIED]
        clean = [x for x in useful if not self._tables[x] & avoid]
        if clean:
            openings.append(max(clean, key=lambda x: (self._tables[x] & hit).bit_count()))
        products = [self._grow(first, hit, avoid, useful) for first in openings]
        shares = [(p.table & hit).bit_count() / hit.bit_count() for p in products]
        # Covering everything ends the list, which saves the gate that joins the next step.
        gains = [
            share**2 * (2 if share == 1 else 1) / len(product.factors)
            for product, share in zip(products, shares, strict=True)
        ]
        return max(gains), products[gains.index(max(gains))]

    def _grow(self, first: Literal, hit: int, avoid: int, literals: list[Literal]) -> _Product:
        factors, table = [first], self._tables[first]
        while table & avoid:
            factors.append(self._ranked(hit & table, avoid & table, literals)[0])
            table &= self._tables[factors[-1]]
        for factor in factors[:-1]:
            without = self.everything
            for other in factors:
                if other != factor:
                    without &= self._tables[other]
            if not without & avoid:
                factors.remove(factor)
                table = without
        return _Product(tuple(factors), table)

    def _ranked(self, hit: int, avoid: int, literals: list[Literal]) -> list[Literal]:
        """The literals that make progress, those first that keep most and shut out most."""
        cost = len(literals) * (1 + self.everything.bit_length() // 2000)
        self._budget.spend(2 * cost, "minimising its equations")
        wrong = avoid.bit_count()
        scored = []
        for literal in literals:
            table = self._tables[literal]
            kept = (table & hit).bit_count()
            if kept and (shut_out := wrong - (table & avoid).bit_count()):
                scored.append((-kept * kept * shut_out, literal))
        return [literal for _, literal in sorted(scored)]
