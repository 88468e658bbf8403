"""Random models pass between Kiln, dimod and HiGHS. KILN names the command."""

import json
import os
import random
import subprocess
import tempfile
import unittest
from pathlib import Path

import dimod
import highspy

MODELS = 15
Sample = dict[str, int]


def run_kiln(*arguments: object) -> dict:
    command = [os.environ["KILN"], *map(str, arguments), "--json"]
    finished = subprocess.run(command, check=False, capture_output=True, text=True)
    assert finished.returncode in (0, 1), finished.stderr
    return json.loads(finished.stdout)


def random_sample(rng: random.Random, cqm: dimod.CQM) -> Sample:
    return {
        name: rng.randint(int(cqm.lower_bound(name)), int(cqm.upper_bound(name)))
        for name in cqm.variables
    }


def random_model(rng: random.Random, quadratic: bool) -> dimod.CQM:
    """Its rows hold at one random point. Long names make dimod break its lines."""
    variables = [dimod.Binary(f"a_rather_long_name#{i}") for i in range(4)] + [
        dimod.Integer(f"n({i})", lower_bound=rng.randint(-3, 1), upper_bound=4)
        for i in range(2)
    ]

    def linear() -> dimod.QM:
        return dimod.quicksum(rng.choice([-3, -0.25, 1, 1.5, 7]) * v for v in variables)

    cqm = dimod.CQM()
    cqm.set_objective(linear() + (linear() * linear() if quadratic else 0) - 2.5)
    point = random_sample(rng, cqm)
    for sense, room in [("<=", 2), (">=", -3), ("==", 0)]:
        row = linear() + 1
        cqm.add_constraint(row, sense, row.energy(point) + room, label=f"r{room + 3}")
    return cqm


def highs_reading(path: Path) -> highspy.Highs:
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    assert highs.readModel(str(path)) == highspy.HighsStatus.kOk
    return highs


class Exchange(unittest.TestCase):
    def setUp(self) -> None:
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)
        self.rng = random.Random(1)

    def written_by_dimod(self, quadratic: bool) -> tuple[dimod.CQM, Path]:
        cqm = random_model(self.rng, quadratic)
        path = self.folder / "dimod.lp"
        path.write_text(dimod.lp.dumps(cqm))
        return cqm, path

    def assert_scores_alike(self, cqm: dimod.CQM, path: Path) -> None:
        sample = random_sample(self.rng, cqm)
        answer = self.folder / "answer.sol"
        answer.write_text("".join(f"{name} {x}\n" for name, x in sample.items()))
        verdict = run_kiln("check", path, answer)
        self.assertEqual(verdict["cost"], cqm.objective.energy(sample))
        self.assertEqual(
            {row["name"]: row["amount"] for row in verdict["broken_rows"]},
            cqm.violations(sample, skip_satisfied=True),
        )

    def test_kiln_reads_what_dimod_writes(self) -> None:
        for _ in range(MODELS):
            cqm, path = self.written_by_dimod(quadratic=True)
            self.assert_scores_alike(cqm, path)
            every = dimod.ExactCQMSolver().sample_cqm(cqm).record
            best = run_kiln("solve", path, "--threads", 1)["best"]
            self.assertEqual(best["cost"], every.energy[every.is_feasible].min())
            self.assertTrue(cqm.check_feasible(best["values"]))

    def test_kiln_reads_what_highs_writes(self) -> None:
        for index in range(MODELS):
            cqm, path = self.written_by_dimod(quadratic=index % 2 == 0)
            for name in ["highs.lp", "highs.mps"]:
                highs_reading(path).writeModel(str(self.folder / name))
                self.assert_scores_alike(cqm, self.folder / name)

    def test_both_read_what_kiln_writes(self) -> None:
        copy, answer = self.folder / "kiln.lp", self.folder / "highs.sol"
        for _ in range(MODELS):
            _, path = self.written_by_dimod(quadratic=True)
            run_kiln("convert", path, "-o", copy)
            self.assert_scores_alike(dimod.lp.load(str(copy)), path)

            _, path = self.written_by_dimod(quadratic=False)
            run_kiln("convert", path, "-o", copy)
            highs = highs_reading(copy)
            highs.run()
            highs.writeSolution(str(answer), 0)
            verdict = run_kiln("check", path, answer)
            self.assertTrue(verdict["feasible"])
            self.assertAlmostEqual(verdict["cost"], highs.getObjectiveValue(), places=4)


if __name__ == "__main__":
    unittest.main()
