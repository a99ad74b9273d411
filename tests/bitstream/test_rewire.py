import random

import pytest

from pcre_cpp_gen.automaton.budget import Budget
from pcre_cpp_gen.bitstream.circuit import Circuit
from pcre_cpp_gen.bitstream.rewire import Root, rewire

INPUTS = 5
ROWS = 1 << INPUTS


def new_circuit():
    circuit = Circuit((1 << ROWS) - 1, Budget.unlimited())
    columns = (sum((row >> bit & 1) << row for row in range(ROWS)) for bit in range(INPUTS))
    return circuit, [circuit.add_input(column) for column in columns]


def signals_under(circuit, literals):
    """The gates and the inputs that the literals read."""
    found = [literal >> 1 for literal in literals]
    for signal in found:
        found += (x >> 1 for x in circuit.gates.get(signal, ()) if x >> 1 not in found)
    return set(found) & circuit.gates.keys(), set(found) - circuit.gates.keys() - {0}


def test_a_common_factor_needs_no_gate_of_its_own():
    circuit, (a, b, c, *_) = new_circuit()
    either = circuit.disjunction(b, c)
    spread = circuit.disjunction(circuit.conjunction(a, b), circuit.conjunction(a, c))
    inputs = frozenset(x >> 1 for x in (a, b, c))
    literals = rewire(circuit, [Root(x, circuit.everything, inputs) for x in (either, spread)])
    assert len(signals_under(circuit, literals)[0]) == 2


@pytest.mark.parametrize("seed", range(40))
def test_results_keep_their_values_and_their_inputs(seed):
    rng = random.Random(seed)
    circuit, inputs = new_circuit()
    roots = []
    for _ in range(4):
        allowed = [x >> 1 for x in rng.sample(inputs, rng.randint(2, INPUTS))]
        pool = [2 * signal for signal in allowed]
        for _ in range(10):
            pool.append(circuit.conjunction(*(x ^ rng.getrandbits(1) for x in rng.sample(pool, 2))))
        care = rng.getrandbits(ROWS) | rng.getrandbits(ROWS)
        roots.append(Root(pool[-1], care, frozenset(allowed)))

    literals = rewire(circuit, roots)
    for root, literal in zip(roots, literals, strict=True):
        assert (circuit.table(literal) ^ circuit.table(root.literal)) & root.care == 0
        assert signals_under(circuit, [literal])[1] <= root.inputs
    before, _ = signals_under(circuit, [root.literal for root in roots])
    assert len(signals_under(circuit, literals)[0]) <= len(before)
