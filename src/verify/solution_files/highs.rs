//! HiGHS's solution files, in each `write_solution_style`.

use queueloc_core::error::{Error, Result};

use super::milp::{Answer, Decision, Ending, Value};
use super::{AS_WRITTEN, Line, ONE_SOLUTION, at_line, is_number, unreadable, words};

const READABLE: &str = "have HiGHS write its solution with write_solution_style 0";

/// None if these lines are not HiGHS's.
pub(super) fn read<'a>(lines: &[Line<'a>]) -> Option<Result<Answer<'a>>> {
    let has = |mark: fn(&str) -> bool| lines.iter().any(|&(_, line)| mark(line));
    if has(|line| words(line).starts_with(&["Index", "Status", "Lower", "Upper", "Primal"])) {
        Some(pretty(lines))
    } else if has(|line| line == "Model status" || line.starts_with("# Columns")) {
        Some(raw(lines))
    } else if has(|line| line.trim_start_matches("c ").starts_with("Non-zeros:")) {
        Some(glpsol(lines))
    } else if has(|line| line.contains(": Number of columns and rows")) {
        Some(Err(unnamed()))
    } else {
        None
    }
}

fn unnamed() -> Error {
    Error::input("", "this layout does not name its variables", READABLE)
}

fn cut_short(missing: &str) -> Error {
    Error::input("", format!("the file stops before {missing}"), "check that it is whole")
}

fn ending(status: Line<'_>) -> Ending<'_> {
    match status.1 {
        "Optimal" => Ending::Optimal,
        // Every variable of the export has bounds, so it cannot be unbounded.
        "Infeasible" | "Primal infeasible or unbounded" => Ending::Infeasible,
        _ => Ending::Stopped(status),
    }
}

/// What follows the line that starts with `heading`, from the rest of that line if it has one.
fn after<'a>(lines: &[Line<'a>], heading: &str) -> Result<Option<(usize, Line<'a>)>> {
    let mut found = lines.iter().enumerate().filter_map(|(i, &(at, line))| Some((i, at, line.strip_prefix(heading)?)));
    let Some((i, at, rest)) = found.next() else { return Ok(None) };
    if let Some((_, at, _)) = found.next() {
        return Err(at_line(at, "a second solution begins here", ONE_SOLUTION));
    }
    Ok(match rest.trim_start_matches(':').trim() {
        "" => lines.get(i + 1).map(|&line| (i + 1, line)),
        rest => Some((i, (at, rest))),
    })
}

/// Styles 0 and 4: a count, then that many names and values. Style 4 negates the count, leaves out the zeros
/// and adds each variable's index. The file of improving solutions has these lists without a status.
fn raw<'a>(lines: &[Line<'a>]) -> Result<Answer<'a>> {
    let status = after(lines, "Model status")?.map(|(_, status)| status);
    // The dual values follow under the same names.
    let primal = lines.split(|(_, line)| line.starts_with("# Dual")).next().unwrap_or_default();
    let is_feasible = after(primal, "# Primal solution values")?.is_none_or(|(_, (_, word))| word == "Feasible");
    let ending = match status.map_or(Ending::Optimal, ending) {
        Ending::Stopped(status) if !is_feasible => Ending::Empty(status),
        ending => ending,
    };
    Answer::new(ending, || {
        let (i, heading) = after(primal, "# Columns")?.ok_or_else(|| cut_short("its variables"))?;
        let count = heading
            .1
            .trim_start_matches('-')
            .trim_end_matches("sparse")
            .trim_end()
            .parse()
            .map_err(|_| unreadable(heading, AS_WRITTEN))?;
        let columns = primal[i + 1..].get(..count).ok_or_else(|| cut_short("the last of its variables"))?;
        let value = |&(at, line): &Line<'a>| match words(line)[..] {
            [name, printed] | [name, printed, _] => Ok(Value { at, name, printed }),
            _ => Err(unreadable((at, line), AS_WRITTEN)),
        };
        columns.iter().map(value).collect()
    })
}

/// Style 1: a table of index, basis status, lower bound, upper bound, value, dual value, type and name.
/// Only the index, the bounds and the name are never blank.
fn pretty<'a>(lines: &[Line<'a>]) -> Result<Answer<'a>> {
    let (_, status) = after(lines, "Model status")?.ok_or_else(|| cut_short("its model status"))?;
    Answer::new(ending(status), || {
        let table = lines.iter().skip_while(|(_, line)| !line.starts_with("Index")).skip(1);
        let mut values = Vec::new();
        for &(at, line) in table.take_while(|&&(_, line)| line != "Rows") {
            let words = words(line);
            let numbers: Vec<&str> = words.iter().copied().filter(|word| is_number(word)).collect();
            match (&numbers[..], words.last().filter(|name| !is_number(name))) {
                ([_, _, _], Some(_)) => {}
                (&[_, _, _, printed] | &[_, _, _, printed, _], Some(&name)) => values.push(Value { at, name, printed }),
                _ => return Err(unreadable((at, line), AS_WRITTEN)),
            }
        }
        Ok(values)
    })
}

/// Styles 2 and 3, after GLPK's. Style 2 has the same heading as comments, and values without names.
fn glpsol<'a>(lines: &[Line<'a>]) -> Result<Answer<'a>> {
    let status = after(lines, "Status")?.or(after(lines, "c Status")?);
    let (_, status) = status.ok_or_else(|| cut_short("its status"))?;
    let ending = match status.1 {
        "INTEGER OPTIMAL" => Ending::Optimal,
        "INTEGER EMPTY" | "INFEASIBLE (FINAL)" => Ending::Infeasible,
        "INTEGER NON-OPTIMAL" => Ending::Stopped(status),
        _ => Ending::Empty(status),
    };
    Answer::new(ending, || {
        if lines.iter().any(|(_, line)| line.starts_with("s mip")) {
            return Err(unnamed());
        }
        // A long name has a line to itself, so the table is read as one run of words. A star marks an integer.
        let table = lines.iter().skip_while(|(_, line)| !line.contains("Column name"));
        let words = table.flat_map(|&(at, line)| line.split_whitespace().map(move |word| (at, word)));
        let words: Vec<Line<'a>> = words.filter(|&(_, word)| word != "*").collect();
        if !words.iter().any(|&(_, word)| word == "End") {
            return Err(cut_short("the end of its tables"));
        }
        let named = words.windows(2).filter(|pair| Decision::named(pair[0].1).is_some() || pair[0].1.starts_with("x_"));
        Ok(named.map(|pair| Value { at: pair[1].0, name: pair[0].1, printed: pair[1].1 }).collect())
    })
}
