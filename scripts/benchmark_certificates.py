"""The benchmark's section on certificates: what they prove, and what writing and checking them costs."""

import sys
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from benchmark_runs import Bench
from running import markdown, measured, result_of

CONGESTED_SECONDS = "10"


@dataclass
class Checked:
    """A solve with a certificate, and the check of that certificate."""

    is_optimal: bool
    gap: float
    solvers_gap: float
    writing: float
    checking: float
    megabytes: float
    memory: float


def checked(bench: Bench, instance: Path, *flags: str) -> Checked:
    proof = bench.folder / "proof.cert"
    result, writing = result_of("solve", instance, "--certificate", proof, *flags)
    output, checking, memory = measured("check", instance, proof)
    certificate = result["certificate"]
    is_optimal = "the plan is optimal" in output
    if is_optimal != (certificate["status"] == "optimal"):
        sys.exit(f"{instance.name}: the check does not agree with the result")
    print(instance.stem, certificate, f"{writing:.2f} s, {checking:.2f} s", file=sys.stderr, flush=True)
    return Checked(is_optimal, certificate["gap"], result["gap"], writing, checking, certificate["bytes"] / 1e6, memory)


def of_proofs(bench: Bench, name: str, instances: Sequence[Path]) -> list[str]:
    plain, runs = sum(bench.solve(path).seconds for path in instances), [checked(bench, path) for path in instances]
    times = [[run.writing for run in runs], [run.checking for run in runs]]
    return [
        name,
        f"{sum(run.is_optimal for run in runs)} of {len(runs)}",
        f"{plain:.2f} s",
        *(f"{sum(own) / plain:.1f} ({max(own):.1f} s)" for own in times),
        f"{max(run.megabytes for run in runs):.2f} MB",
    ]


def of_gaps(name: str, runs: Sequence[Checked]) -> list[str]:
    def span(gaps: list[float]) -> str:
        return " to ".join(dict.fromkeys("proved" if gap <= 1e-6 else f"{gap:.2%}" for gap in (min(gaps), max(gaps))))

    figures = [f"{max(run.writing for run in runs):.0f} s", f"{max(run.checking for run in runs):.0f} s"]
    sizes = [f"{max(run.megabytes for run in runs):.0f} MB", f"{max(run.memory for run in runs):,.0f} MB"]
    return [name, span([run.gap for run in runs]), span([run.solvers_gap for run in runs]), *figures, *sizes]


def certificates(bench: Bench, medians: Mapping[str, Sequence[Path]], maps: Mapping[str, Path]) -> str:
    congested = [bench.preset(f"congested-{row:02}") for row in range(1, 25)]
    sets = {"paper": [bench.preset(f"paper-{row:02}") for row in range(1, 25)], "congested, 1 to 10": congested[:10]}
    proofs = [["Set", "Certified optimal", "Plain solves", "Writing", "Checking", "Largest file"]]
    proofs += [of_proofs(bench, name, instances) for name, instances in {**sets, **medians}.items() if instances]
    gaps = [["Instance", "Certified gap", "The result's gap", "Writing", "Checking", "File", "Memory of the check"]]
    runs = [checked(bench, path, "--time-limit", CONGESTED_SECONDS) for path in congested[10:]]
    gaps.append(of_gaps("congested, 11 to 24", runs))
    gaps += [of_gaps(name, [checked(bench, path)]) for name, path in maps.items()]
    return (
        "Writing is a whole solve with `--certificate`, and checking is `queueloc check`, on one core. Each is\n"
        "given as a ratio to the plain solves of its set, with the time of its slowest instance.\n\n"
        f"{markdown(proofs)}\n\n"
        f"The larger congested instances have {CONGESTED_SECONDS} s each, and the maps have 60 s. The result's gap is "
        "that of the same\nsolve, whose ordinary search had 30% of that time.\n\n"
        f"{markdown(gaps)}"
    )
