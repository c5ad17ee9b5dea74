"""Checks on a plan: by proof, by simulation, and by another solver."""

import json
import os
from typing import Any, Literal, Unpack

from . import _core, _keywords, _plans, _tasks
from ._files import path_of, write
from ._instance import Instance, checked
from ._keywords import Duration, FilePath, Question, Search, Simulating, Verifying
from ._plans import Plan
from ._solving import solve
from .errors import keyword_error

Finding = Literal["confirmed", "undecided", "refuted"]


class Figures:
    """What a command prints, as its JSON and as its text."""

    def __init__(self, text: str, shown: str) -> None:
        self._text, self._shown = text, shown

    def to_json(self) -> str:
        """The text that the command prints with `--json`."""
        return self._text

    def to_dict(self) -> dict[str, Any]:
        """That JSON, parsed."""
        return dict(json.loads(self._text))

    def __repr__(self) -> str:
        return self._shown


class Verdict(Figures):
    """What became of a claim. Each part is "confirmed", "undecided" or "refuted", or None if it does not arise.

    Attributes:
        verdict: The worst of the parts.
        feasible: That the plan keeps to every rule.
        value: That it has the claimed objective.
        optimal: That no plan is better.
        bound: That no plan is below a claimed bound, or that there is no plan.
    """

    def __init__(self, text: str, shown: str) -> None:
        super().__init__(text, shown)
        data = self.to_dict()
        self.verdict: Finding = data["verdict"]
        self.feasible: Finding | None = data["feasible"]
        self.value: Finding | None = data["value"]
        self.optimal: Finding | None = data["optimal"]
        self.bound: Finding | None = data["bound"]

    def __bool__(self) -> bool:
        """Whether every part is confirmed."""
        return self.verdict == "confirmed"


class Simulation(Figures):
    """A plan's simulated figures beside the model's, each with its confidence interval."""


class CertificateCheck(Figures):
    """What the checker has worked out from a certificate. It is true if the certificate proves what it claims.

    Attributes:
        status: What is proved, as in a result. A certificate that claims only a gap is confirmed as "feasible".
        objective: What the certificate's plan costs; None without a feasible plan.
        lower_bound: No plan costs less than this; None if there is no plan at all.
        faults: Each way in which the certificate fails to prove its claim.
    """

    def __init__(self, text: str, shown: str) -> None:
        super().__init__(text, shown)
        data = self.to_dict()
        self.status: Literal["optimal", "feasible", "infeasible", "unknown"] = data["status"]
        self.objective: float | None = data["objective"]
        self.lower_bound: float | None = data["lower_bound"]
        self.faults: list[str] = data["faults"]

    def __bool__(self) -> bool:
        return not self.faults


def check(instance: Instance, certificate: FilePath, **question: Unpack[Question]) -> CertificateCheck:
    """Replays the certificate that `solve` has written, with a checker that uses no part of the solver.

    Args:
        instance: What was solved.
        certificate: The file.
        **question: The keywords of `Instance.replace` that the solve was given.
    """
    _keywords.check("check", question, Question)
    posed, path = checked(instance)._posed(question), path_of("certificate", certificate)
    return CertificateCheck(*_tasks.finish(lambda: _core.check(posed._problem, path)))


def verify(
    instance: Instance,
    plan: Plan,
    *,
    objective: float | str | None = None,
    warm_start: Literal["memetic", "none"] | None = "memetic",
    **options: Unpack[Verifying],
) -> Verdict:
    """Checks whether a plan is feasible, has a claimed value, and is optimal.

    Args:
        instance: What the plan is for.
        plan: As for `evaluate`, or the file of another solver's answer to an `export`.
        objective: The claimed value. Text must be right to its digits, and a number to seven digits.
        warm_start: With None, the proof uses neither the claim nor a heuristic.
        **options: As for `solve`.
    """
    _keywords.check("verify", options, Verifying)
    posed, flags = checked(instance)._posed(options), _keywords.flags(_keywords.only(options, Search))
    claim, start = _plans.given("plan", plan, posed), _plans.start(warm_start, posed)
    value = objective if objective is None or isinstance(objective, str) else f"{objective:.6e}"
    worker = _tasks.cbc_worker()
    return Verdict(*_tasks.finish(lambda: _core.verify(posed._problem, claim, value, flags, start, worker)))


def simulate(instance: Instance, plan: Plan | None = None, **options: Unpack[Simulating]) -> Simulation:
    """Plays out a plan customer by customer, and compares its waits and service levels with the model's.

    Args:
        instance: What the plan is for.
        plan: As for `evaluate`. Without one, the instance is solved first.
        **options: `customers` (a million), `service`, `cv`, `seed` and `threads`.
    """
    _keywords.check("simulate", options, Simulating)
    problem, flags = checked(instance)._problem, [*_keywords.flags(options), "--", "instance"]
    sites = _plans.given("plan", solve(instance, threads=options.get("threads")) if plan is None else plan, instance)
    return Simulation(*_tasks.finish(lambda: _core.simulate(problem, sites, flags)))


def export(
    instance: Instance,
    path: FilePath | None = None,
    *,
    format: Literal["gams", "nl", "lp", "mps"] | None = None,
    plan: Plan | None = None,
    refine: bool = False,
    time_limit: Duration | None = 60,
) -> str:
    """Returns the model as text for another solver, and writes it to `path` if one is given.

    Args:
        instance: What to export.
        path: A file, whose ending gives the format unless `format` does.
        format: "lp" and "mps" are the linearised MILP, which is a lower bound. "gams" and "nl" are the paper's MINLP.
        plan: Starting values for the MINLP, or where the MILP is to be exact.
        refine: Add tangents to the MILP until its optimum is the true one.
        time_limit: How long that may take.
    """
    chosen = format or os.path.splitext(path or "")[1].lower().removeprefix(".")
    if not chosen:
        raise keyword_error("format", "it is missing", "give gams, nl, lp or mps")
    options = {"format": chosen, "refine": refine} | ({"time_limit": time_limit} if refine else {})
    problem, flags = checked(instance)._problem, [*_keywords.flags(options), "--", "instance"]
    start = _plans.optional("plan", plan, instance)
    model = _tasks.finish(lambda: _core.export(problem, flags, start, _tasks.cbc_worker()))
    if path is not None:
        write(path, model, [*instance._inputs, *_plans.files_of(start)])
    return model
