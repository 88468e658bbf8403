"""Tests the installed package. KILN names the command that it is compared with."""

import contextlib
import io
import json
import os
import re
import signal
import subprocess
import tempfile
import threading
import unittest
from pathlib import Path

import dimod
import dimod.serialization.coo
import dimod.testing
import kiln
import numpy as np

PROJECT = Path(__file__).resolve().parents[2]
SAMPLES = PROJECT / "tests/io/samples"


def run_kiln(*arguments):
    command = [os.environ["KILN"], *map(str, arguments), "--json"]
    return json.loads(subprocess.run(command, check=True, capture_output=True).stdout)


def random_model(variables, vartype="SPIN"):
    return dimod.generators.uniform(variables, vartype, low=-1, high=1, seed=variables)


def exact(bqm):
    return dimod.ExactSolver().sample(bqm).first


def rtl_sampler():
    return kiln.KilnSampler(backend="rtl", iterations=200, num_reads=1)


@dimod.testing.load_sampler_bqm_tests(kiln.KilnSampler)
@dimod.testing.load_sampler_bqm_tests(rtl_sampler)
class DimodChecks(unittest.TestCase):
    def test_interface(self):
        dimod.testing.assert_sampler_api(kiln.KilnSampler())


class Sampler(unittest.TestCase):
    sampler = kiln.KilnSampler()

    def test_ground_states_are_found_under_any_labels(self):
        labels = ["b", ("a", 1), 7, 0, frozenset([2]), 2.5, "a", 3, -1, 1]
        for vartype in ["SPIN", "BINARY"]:
            bqm = random_model(len(labels), vartype)
            bqm = bqm.relabel_variables(dict(enumerate(labels)), inplace=False)
            before = bqm.copy()
            found = self.sampler.sample(bqm, num_reads=8, seed=1, iterations=2000)
            self.assertEqual(len(found), 8)
            self.assertEqual(found.first.sample, exact(bqm).sample)
            self.assertEqual(bqm, before)

    def test_integer_labels_need_not_be_in_order(self):
        bqm = dimod.BQM({2: -1, 0: 1, 1: 1}, {}, 0, "BINARY")
        found = self.sampler.sample(bqm, num_reads=4, seed=1, iterations=500)
        self.assertEqual(found.first.sample, {0: 0, 1: 0, 2: 1})

    def test_a_seed_repeats_a_sample_set(self):
        def states(**options):
            found = self.sampler.sample(
                random_model(40), num_reads=4, iterations=10, **options
            )
            return found.info["seed"], found.record.sample.tolist()

        seed, first = states()
        self.assertEqual(states(seed=seed, threads=1), (seed, first))
        self.assertNotEqual(states(seed=1)[1], states(seed=2)[1])

    def test_the_rtl_gives_the_states_of_the_model(self):
        bqm = dimod.generators.randint(12, "BINARY", low=-50, high=50, seed=1)
        options = {"preset": "paper", "num_reads": 3, "seed": 5, "iterations": 30}
        model = self.sampler.sample(bqm, **options).record
        for backend in ["rtl", "cosim"]:
            rtl = self.sampler.sample(bqm, backend=backend, **options).record
            np.testing.assert_array_equal(rtl.sample, model.sample)
            self.assertTrue((rtl.cycles > rtl.iterations).all())

    def test_the_array_makes_sixteen_reads_in_the_same_cycles(self):
        bqm = dimod.generators.randint(12, "SPIN", low=-9, high=9, seed=2)
        found = self.sampler.sample(
            bqm, config="ulx3s_array", selection="uniform", num_reads=32, iterations=500
        )
        self.assertEqual(found.first.energy, exact(bqm).energy)
        self.assertEqual(found.record.cycles.sum(), 16 * found.info["total_cycles"])
        self.assertGreater(found.info["total_cycles"], 32 * 500)

    def test_a_target_counts_the_offset(self):
        bqm = dimod.generators.randint(10, "SPIN", low=-9, high=9, seed=1)
        bqm.offset = -1000
        target = exact(bqm).energy
        found = self.sampler.sample(
            bqm, preset="paper", num_reads=1, seed=1, target=target, iterations=100000
        )
        self.assertEqual(found.first.energy, target)
        self.assertLess(found.first.iterations, 100000)

    def test_a_vast_offset_does_no_harm(self):
        bqm = dimod.BQM({"a": -0.001, "b": 0.001}, {}, 1e30, "BINARY")
        found = self.sampler.sample(bqm, num_reads=1, seed=1, iterations=500)
        self.assertEqual(found.first.sample, {"a": 1, "b": 0})

    def test_every_parameter_reaches_the_library(self):
        objects = {"initial_states", "fixed_variables", "interrupt_function"}
        for name in self.sampler.parameters.keys() - objects:
            with self.assertRaisesRegex(ValueError, f"^{name} takes"):
                self.sampler.sample(random_model(2), **{name: ""})

    def test_bad_input_is_refused(self):
        with self.assertRaisesRegex(ValueError, "not finite"):
            self.sampler.sample_qubo({(0, 1): float("nan")})
        with self.assertRaisesRegex(TypeError, "no parameter 'sweeps'"):
            kiln.KilnSampler(sweeps=3)
        with self.assertWarns(dimod.exceptions.SamplerUnknownArgWarning):
            self.sampler.sample(random_model(2), sweeps=3)

    def test_ctrl_c_ends_an_endless_solve(self):
        signal.signal(signal.SIGINT, signal.default_int_handler)
        threading.Timer(0.3, os.kill, [os.getpid(), signal.SIGINT]).start()
        with self.assertRaises(KeyboardInterrupt):
            self.sampler.sample(random_model(30), iterations=10**14, threads=1)


class Hints(unittest.TestCase):
    def test_a_read_ends_no_worse_than_its_initial_state(self):
        bqm = random_model(60)
        good = kiln.KilnSampler().sample(bqm, seed=1).first
        sampler = kiln.KilnSampler(iterations=1, seed=1)
        warm = sampler.sample(bqm, initial_states=[good.sample] * 3)
        self.assertEqual(len(warm), 3)
        self.assertLessEqual(max(warm.record.energy), good.energy + 1e-9)
        self.assertGreater(sampler.sample(bqm).first.energy, good.energy + 1)
        with self.assertRaisesRegex(ValueError, "has no value for 1"):
            sampler.sample(bqm, initial_states={0: 1})

    def test_fixed_variables_keep_their_values(self):
        bqm = random_model(8)
        first = kiln.KilnSampler().sample(bqm, fixed_variables={2: -1, 5: 1}).first
        self.assertEqual((first.sample[2], first.sample[5]), (-1, 1))
        with self.assertRaisesRegex(ValueError, "gives 2 the value 0"):
            kiln.KilnSampler().sample(bqm, fixed_variables={2: 0})
        bqm.fix_variables({2: -1, 5: 1})
        self.assertAlmostEqual(first.energy, exact(bqm).energy)

    def test_a_constrained_model_takes_both(self):
        x, y = (dimod.Integer(name, upper_bound=9) for name in "xy")
        cqm = dimod.CQM()
        cqm.set_objective(-2 * x - y)
        cqm.add_constraint(x + y <= 10)
        sampler = kiln.KilnSampler(initial_states={"x": 3, "y": 2})
        first = sampler.sample_cqm(cqm, fixed_variables={"x": 3}).first
        self.assertEqual(first.sample, {"x": 3, "y": 7})

    def test_the_best_answers_are_those_of_an_exact_solver(self):
        bqm = random_model(9)
        samples = kiln.KilnSampler().sample(bqm, answers=7)
        wanted = np.sort(dimod.ExactSolver().sample(bqm).record.energy)[:7]
        np.testing.assert_allclose(samples.record.energy, wanted)
        self.assertTrue(samples.info["proved_optimal"])
        self.assertEqual(samples.info["settings"]["moves"], "enumerate")
        self.assertEqual(samples.info["settings"]["iterations"], 512)
        self.assertGreater(samples.info["timing"]["solver_seconds"], 0)

    def test_an_interruption_gives_the_best_so_far(self):
        def press_ctrl_c():
            signal.raise_signal(signal.SIGINT)

        for interrupt in (lambda: True, press_ctrl_c):
            samples = kiln.KilnSampler().sample(
                random_model(60), iterations=10**13, interrupt_function=interrupt
            )
            self.assertLess(samples.record.iterations[0], 10**13)


class Constraints(unittest.TestCase):
    sampler = kiln.KilnSampler(seed=1, threads=1)

    @staticmethod
    def mixed_model():
        x, y = dimod.Binaries([1, "1"])
        s, n = dimod.Spin(("s", 0)), dimod.Integer("n", lower_bound=-2, upper_bound=5)
        cqm = dimod.CQM()
        cqm.set_objective(n * n - 6 * n + 2 * s * x - 3 * y + 0.5 * s * n + 10)
        cqm.add_constraint(0.5 * n + x + 1 <= 2.5, label="cap")
        cqm.add_constraint(s + 2 * y >= 1, label=("pair", 1))
        cqm.add_discrete([1, "1"], label="one")
        return cqm

    def assert_finds_the_optimum(self, cqm, **parameters):
        found = self.sampler.sample_cqm(cqm, **parameters)
        every = dimod.ExactCQMSolver().sample_cqm(cqm)
        best, optimum = (
            samples.filter(lambda row: row.is_feasible).first
            for samples in [found, every]
        )
        self.assertEqual(best.energy, optimum.energy)
        self.assertEqual(found.info["constraint_labels"], list(cqm.constraints))

    def test_a_cqm_is_solved_natively_and_with_slack(self):
        self.assert_finds_the_optimum(self.mixed_model())
        self.assert_finds_the_optimum(self.mixed_model(), moves="flip")
        self.assert_finds_the_optimum(self.mixed_model(), row_weights={"cap": 50})

    def test_soft_constraints_are_paid_for(self):
        n = dimod.Integer("n", lower_bound=-2, upper_bound=5)
        for comparison, weight in [(n <= -1, 3), (n >= 5, 2), (2 * n == 1, 0.75)]:
            cqm = self.mixed_model()
            cqm.add_constraint(comparison, weight=weight)
            self.assert_finds_the_optimum(cqm)
        cqm = dimod.CQM()
        total = dimod.quicksum(dimod.Binaries(range(6)))
        cqm.set_objective(-4 * total)
        cqm.add_constraint(total <= 2, weight=1, penalty="quadratic")
        self.assert_finds_the_optimum(cqm)

    def test_infeasible_samples_are_marked(self):
        x, y = dimod.Binaries("xy")
        cqm = dimod.CQM()
        cqm.add_constraint(x + y >= 2)
        cqm.add_constraint(x + y <= 1)
        found = self.sampler.sample_cqm(cqm)
        self.assertFalse(found.record.is_feasible.any())
        self.assertEqual(found.record.is_satisfied[0].sum(), 1)

    def test_refusals_name_the_cause(self):
        x, y = dimod.Binaries("xy")
        for comparison, message in [
            (x * y <= 0, "the constraint 'c' is quadratic"),
            (x + dimod.Real("r") <= 1, "the variable 'r' is continuous"),
            (x + y >= 3, "no state can meet row 'c'"),
        ]:
            cqm = dimod.CQM()
            cqm.add_constraint(comparison, label="c")
            with self.assertRaisesRegex(ValueError, message):
                self.sampler.sample_cqm(cqm)
        with self.assertRaisesRegex(ValueError, "'cup', which is no constraint"):
            self.sampler.sample_cqm(self.mixed_model(), row_weights={"cup": 1})

    def test_cost_and_constraint_may_be_given_apart(self):
        cost, one_of_three = np.diag([5, 3, 8]), np.ones((3, 3)) - 2 * np.eye(3)
        found = self.sampler.sample_constrained(cost, one_of_three, 1, penalty=20)
        self.assertEqual(found.first.sample, {0: 0, 1: 1, 2: 0})
        self.assertEqual((found.first.energy, found.info["alpha"]), (3, 20))
        self.assertTrue(found.first.is_feasible)
        found = self.sampler.sample_constrained(cost, one_of_three, 2, penalty=20)
        self.assertFalse(found.record.is_feasible.any())


class Manual(unittest.TestCase):
    def test_the_examples_print_the_optima(self):
        page = (PROJECT / "docs/python.md").read_text()
        with contextlib.redirect_stdout(io.StringIO()) as printed:
            for example in re.findall(r"```python\n(.*?)```", page, re.DOTALL):
                exec(example, {})  # noqa: S102  # the manual's own code
        lines = printed.getvalue().splitlines()
        self.assertEqual((lines[0], lines[-1]), ("-5.0", "[0 1 0]"))
        self.assertIn("-10.0", lines)


class WithFiles(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)

    def matrices(self):
        run_kiln("convert", SAMPLES / "office4.dat", "-o", self.folder / "a.npz")
        with np.load(self.folder / "a.npz") as arrays:
            return arrays["cost_function_qubo"], arrays["constraint_function_qubo"]

    def test_weights_are_the_commands_for_any_layout(self):
        cost, constraint = self.matrices()
        wanted = run_kiln("penalty", SAMPLES / "office4.dat")["weights"]
        for layout in [np.array, np.transpose, lambda m: (m + m.T) / 2, list]:
            weights = kiln.penalty_weights(layout(cost), layout(constraint))
            self.assertEqual(weights, {name: wanted[name] for name in weights})
        self.assertEqual(kiln.penalty_weight(cost, constraint, "UB"), cost.sum())

    def test_bad_matrices_are_refused(self):
        square = np.eye(2)
        for error, message, arguments in [
            (ValueError, "square", (np.ones((2, 3)), square, "ub")),
            (ValueError, "constraint has 3", (square, np.eye(3), "ub")),
            (ValueError, "not finite", (np.full((2, 2), np.inf), square, "ub")),
            (ValueError, "none of ub, mqc", (square, square, "best")),
            (TypeError, "complex", (square * 1j, square, "ub")),
        ]:
            with self.assertRaisesRegex(error, message):
                kiln.penalty_weight(*arguments)

    def test_the_command_reads_what_numpy_saves(self):
        matrix = np.arange(16).reshape(4, 4)
        bits = np.array([1, 0, 1, 1])
        path = self.folder / "a.npz"
        for save, array in [
            (np.savez, matrix.astype(">i2")),
            (np.savez, np.asfortranarray(matrix / 4, np.float16)),
            (np.savez_compressed, matrix > 5),
            (np.savez_compressed, matrix.astype(np.float32) / -8),
        ]:
            save(path, cost_function_qubo=array, cost_function_constant=3)
            found = run_kiln("check", path, SAMPLES / "four.bits")
            self.assertEqual(found["cost"], bits @ array.astype(float) @ bits + 3)

    def test_the_command_and_dimod_read_each_others_coo(self):
        bqm = dimod.generators.randint(4, "SPIN", low=-99, high=99, seed=1) / 8
        bqm.offset = 0
        theirs, ours = self.folder / "dimod.coo", self.folder / "kiln.coo"
        theirs.write_text(dimod.serialization.coo.dumps(bqm, vartype_header=True))
        found = run_kiln("check", theirs, SAMPLES / "four.bits")
        self.assertEqual(found["cost"], bqm.energy(dict(enumerate([1, -1, 1, 1]))))

        run_kiln("convert", theirs, "-o", ours)
        wanted = bqm.change_vartype("BINARY", inplace=False)
        wanted.offset = 0
        self.assertEqual(dimod.serialization.coo.loads(ours.read_text()), wanted)


if __name__ == "__main__":
    unittest.main()
