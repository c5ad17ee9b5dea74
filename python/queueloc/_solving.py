"""Finding the best plan, and pricing a given one."""

from collections.abc import Callable, Iterable
from typing import NamedTuple, Unpack

from . import _core, _keywords, _plans, _tasks
from ._files import path_of
from ._instance import Instance, checked
from ._keywords import FilePath, Further, Question, Solving
from ._plans import Plan
from ._result import Result


class Progress(NamedTuple):
    """The best plan and bound at one moment of a solve."""

    seconds: float
    objective: float | None
    lower_bound: float | None
    gap: float | None


def solve(
    instance: Instance,
    *,
    warm_start: Plan | None = "memetic",
    baseline: Plan | None = None,
    by: str | Iterable[str] = (),
    certificate: FilePath | None = None,
    progress: Callable[[Progress], object] | None = None,
    **options: Unpack[Solving],
) -> Result:
    """Finds the best plan, and proves what can be proved about it. Other threads run meanwhile.

    Args:
        instance: What to solve.
        warm_start: Where the first plan comes from: a heuristic's name, None, or a plan as for `evaluate`.
        baseline: Today's plan, for the result to be compared with.
        by: A column of the demand to group the customers by, such as "district", or several. See `Result.groups`.
        certificate: A file to write the proof to, for `check` to replay. See `Result.certificate`.
        progress: Is called in this thread when the plan or the bound has improved, at most 20 times a second. If it
            raises `StopIteration`, the best plan so far is returned.
        **options: `time_limit` (60 seconds; None for no limit), `gap`, `method`, `seed`, `threads` and `parameters`;
            `alternatives`, `differ_by`, `price_rules` and `staff_for_carry_over`; and any of the keywords of
            `Instance.replace`, for this solve alone.

    Returns:
        A result, even if there is no plan: see its `status`.

    Raises:
        Interrupted: On Ctrl-C, with the best plan so far as its `result`.
    """
    _keywords.check("solve", options, Solving)
    posed, flags = checked(instance)._posed(options), _keywords.flags(_keywords.only(options, Further))
    start, today = _plans.start(warm_start, posed), _plans.optional("baseline", baseline, posed, options)
    plans = _plans.files_of(start, today)
    proof = None if certificate is None else (path_of("certificate", certificate), [*posed._inputs, *plans])
    return _tasks.watch(
        lambda: _core.solve(posed._problem, flags, start, today, _columns(by), proof, _tasks.cbc_worker()),
        lambda answer: Result(posed, *answer[:2], plans, answer[2]),
        None if progress is None else lambda figures: progress(Progress._make(figures)),
    )


def _columns(by: str | Iterable[str] | None) -> list[str]:
    return (
        [str(column) for column in by]
        if isinstance(by, Iterable) and not isinstance(by, str)
        else [str(by)] * (by is not None)
    )


def evaluate(
    instance: Instance,
    plan: Plan,
    *,
    baseline: Plan | None = None,
    by: str | Iterable[str] = (),
    **question: Unpack[Question],
) -> Result:
    """Gives the figures of a plan. If it breaks a rule, the status is "infeasible" and the `reason` says which.

    Args:
        instance: What the plan is for.
        plan: A list of sites, whose servers are then allocated optimally; a dict or Series of each site's servers; a
            result, or its file; or text such as "a=3,c=2". With periods it may be a rota: a file, a frame like that of
            `Result.rota`, or a dict of lists. A site is your label for it, or its name. With a planned assignment it
            may be an `Assignment`.
        baseline: Today's plan, in any of those forms, for the result to be compared with.
        by: A column of the demand to group the customers by, or several.
        **question: The keywords of `Instance.replace`.
    """
    _keywords.check("evaluate", question, Question)
    posed = checked(instance)._posed(question)
    sites, today = _plans.given("plan", plan, posed, question), _plans.optional("baseline", baseline, posed, question)
    answer = _tasks.finish(lambda: _core.evaluate(posed._problem, sites, today, _columns(by)))
    return Result(posed, *answer[:2], _plans.files_of(sites, today), answer[2])
