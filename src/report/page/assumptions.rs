//! What the model takes for granted, in a few lines for the reader of a page.

use queueloc_core::problem::Problem;

pub(super) fn in_words(problem: &Problem) -> Vec<&'static str> {
    let (instance, has_queues) = (problem.instance(), problem.model.queues.is_some());
    let lines = [
        (
            problem.model.is_planned,
            "Everybody goes to the site that the plan gives their zone, even past a closer one.",
        ),
        (
            !problem.model.is_planned,
            "Everybody goes to the closest open site, and the demand stays the same whichever sites open.",
        ),
        (
            instance.has_areas(),
            "Every trip from a zone counts as the mean trip from its streets, so some customers travel further than any figure here says.",
        ),
        (has_queues, "Customers arrive at random, are served in turn, and never give up or go elsewhere."),
        (has_queues && instance.periods.is_empty(), "The demand is steady, so waits at busier times will be longer."),
        (
            has_queues && !instance.periods.is_empty(),
            "The demand is steady within each period, and the servers can change with each shift.",
        ),
        (
            has_queues && instance.service_cv.is_none_or(|variation| variation == 1.0),
            "Service times vary widely about their mean, as in an exponential distribution.",
        ),
        (instance.straight.is_some(), "Trips go in straight lines, so real ones will be longer."),
    ];
    lines.into_iter().filter_map(|(holds, line)| holds.then_some(line)).collect()
}
