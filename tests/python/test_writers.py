"""Round trips through other projects' own writers and types. KILN names the command."""

import itertools
import json
import os
import subprocess
import tempfile
import unittest
from pathlib import Path

import bqpjson
import dimod
import kiln
import numpy as np
import pandas as pd
import scipy.io
from scipy import sparse

N = 6
LABELS = list("abcdef")
BITS = np.array([1, 1, 1, 0, 1, 0])
TOUR = [0, 2, 1, 3, 5, 4]

random = np.random.default_rng(1)
WHOLE = random.integers(-2000, 2000, (N, N)) * (random.random((N, N)) < 0.7)
MATRICES = [WHOLE, WHOLE + WHOLE.T, WHOLE * random.random((N, N))]
POINTS = 100 * random.random((N, 2))
DISTANCES = np.linalg.norm(POINTS[:, None] - POINTS, axis=2)


def sparse_forms(matrix):
    blocks = sparse.bsr_array(matrix, blocksize=(2, 3))
    kinds = [sparse.csr_matrix, sparse.csc_array, sparse.coo_array, sparse.dia_matrix]
    return [blocks, blocks.T, *(kind(matrix) for kind in kinds)]


class Files(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.path = Path(folder.name) / "input"

    def expect(self, cost, answer, *options):
        command = [os.environ["KILN"], "check", self.path, "-", "--json", *options]
        answer = " ".join(map(str, answer))
        done = subprocess.run(
            command, input=answer, text=True, capture_output=True, check=False
        )
        self.assertEqual(done.returncode, 0, done.stderr)
        self.assertAlmostEqual(json.loads(done.stdout)["cost"], cost, 7, done.stderr)

    def expect_tour(self, distances, *options):
        length = distances[np.roll(TOUR, 1), TOUR].sum()
        self.expect(length, np.add(TOUR, 1), *options)

    def save(self, writer, *arguments, **options):
        with self.path.open("wb") as file:
            writer(file, *arguments, **options)

    def test_numpy_and_scipy(self):
        for matrix in MATRICES:
            dense = [matrix, np.asfortranarray(matrix)]
            writers = [np.save, np.savez_compressed, np.savetxt, scipy.io.mmwrite]
            for writer, form in [
                *itertools.product(writers, dense),
                *itertools.product([sparse.save_npz], sparse_forms(matrix)),
                (scipy.io.mmwrite, sparse.coo_array(matrix)),
            ]:
                self.save(writer, form)
                self.expect(BITS @ matrix @ BITS, BITS)

    def test_pandas(self):
        ways = [
            {},
            {"index": False},
            {"header": False},
            {"sep": ";", "decimal": ","},
            {"sep": "\t", "encoding": "utf-16"},
            {"decimal": ",", "index_label": "v"},
        ]
        for labels, way in itertools.product([None, LABELS], ways):
            pd.DataFrame(MATRICES[2], labels, labels).to_csv(self.path, **way)
            self.expect(BITS @ MATRICES[2] @ BITS, BITS)
            pd.DataFrame(POINTS, labels, ["x", "y"]).to_csv(self.path, **way)
            self.expect_tour(DISTANCES, "--format", "coordinates")
            for kept in [np.tri(N, k=-1), np.tri(N, k=-1).T, np.tri(N), np.tri(N).T]:
                triangle = np.where(kept, DISTANCES, np.nan)
                pd.DataFrame(triangle, labels, labels).to_csv(self.path, **way)
                self.expect_tour(DISTANCES, "--format", "distances")

    def test_arrays_of_distances_and_points(self):
        one_way = DISTANCES + np.triu(DISTANCES)
        for order in "CF":
            self.save(np.save, np.array(one_way, order=order))
            self.expect_tour(one_way, "--format", "distances")
            self.save(np.savez, np.array(POINTS, order=order))
            self.expect_tour(DISTANCES, "--format", "coordinates")

    def test_dimod(self):
        for vartype, values in [("BINARY", BITS), ("SPIN", 2 * BITS - 1)]:
            bqm = dimod.BQM(MATRICES[2], vartype)
            bqm.offset = 2.5
            self.path.write_text(json.dumps(bqm.to_serializable()))
            self.expect(bqm.energy(dict(enumerate(values))), BITS)

    def test_bqpjson(self):
        terms = [(i, j, float(value)) for (i, j), value in np.ndenumerate(WHOLE)]
        assignment = [{"id": i, "value": int(bit)} for i, bit in enumerate(BITS)]
        model = {
            "version": "1.0.0",
            "id": 1,
            "metadata": {},
            "variable_ids": list(range(N)),
            "variable_domain": "boolean",
            "scale": 0.3,
            "offset": 1.5,
            "linear_terms": [{"id": i, "coeff": v} for i, j, v in terms if i == j],
            "quadratic_terms": [
                {"id_tail": i, "id_head": j, "coeff": v} for i, j, v in terms if i != j
            ],
            "solutions": [{"id": 0, "assignment": assignment}],
        }
        [cost] = bqpjson.evaluate(model)
        for form in [model, bqpjson.bool_to_spin(model)]:
            self.path.write_text(json.dumps(form))
            self.expect(cost, BITS)
        with self.path.open("w") as file:
            bqpjson.core.bqpjson_to_qubo(model, file)
        self.expect(cost, BITS)


class Matrices(unittest.TestCase):
    sampler = kiln.KilnSampler(seed=1, threads=1, num_reads=4)

    def expect_optimum(self, found, matrix, labels):
        states = np.array(list(itertools.product([0, 1], repeat=len(labels))))
        best = min(state @ matrix @ state for state in states)
        state = np.array([found.first.sample[label] for label in labels])
        self.assertEqual((found.first.energy, state @ matrix @ state), (best, best))

    def test_a_sparse_matrix_keeps_every_variable(self):
        matrix = np.pad(WHOLE, (0, 6))
        for form in [*sparse_forms(matrix), sparse.dok_array(matrix)]:
            self.expect_optimum(self.sampler.sample_qubo(form), matrix, range(N + 6))

    def test_a_frame_is_read_by_its_labels(self):
        frame = pd.DataFrame(WHOLE, LABELS, LABELS)
        for form in [frame, frame[LABELS[::-1]], frame.reset_index(drop=True)]:
            self.expect_optimum(self.sampler.sample_qubo(form), WHOLE, LABELS)
        found = self.sampler.sample_qubo(frame.where(np.tri(N, dtype=bool)))
        self.expect_optimum(found, np.tril(WHOLE), LABELS)
        self.assertEqual(
            kiln.penalty_weights(frame, frame.abs().iloc[::-1]),
            kiln.penalty_weights(WHOLE, abs(WHOLE)),
        )

    def test_couplings_of_spins(self):
        fields = np.arange(N) * 100
        states = np.array(list(itertools.product([-1, 1], repeat=N)))
        best = min(fields @ state + state @ WHOLE @ state for state in states)
        for h, J in [
            (fields, sparse.csr_array(WHOLE)),
            (pd.Series(fields, LABELS)[::-1], pd.DataFrame(WHOLE, LABELS, LABELS)),
        ]:
            self.assertEqual(self.sampler.sample_ising(h, J).first.energy, best)

    def test_bad_matrices_are_refused(self):
        for error, message, matrix in [
            (ValueError, "square", sparse.csr_array(np.ones((2, 3)))),
            (TypeError, "complex", sparse.csr_array(np.eye(2) * 1j)),
            (
                ValueError,
                r"\(0, 0\) is not finite",
                pd.DataFrame([[np.nan, 1], [2, 3]]),
            ),
            (
                ValueError,
                "same labels",
                pd.DataFrame(np.eye(2), ["a", "b"], ["a", "c"]),
            ),
            (ValueError, "index_col=0", pd.DataFrame([["a", 1, 2], ["b", 3, 4]])),
            (TypeError, "other than numbers", pd.DataFrame([["a", 1], [2, 3]])),
        ]:
            with self.assertRaisesRegex(error, message):
                self.sampler.sample_qubo(matrix)


if __name__ == "__main__":
    unittest.main()
