//! Numbers, names and lists as they appear in messages.

/// `value` to six significant digits, without trailing zeros.
pub fn number(value: f64) -> String {
    significant(value, 6)
}

/// `value` to `digits` significant digits, without trailing zeros. Whole digits are all kept.
pub fn significant(value: f64, digits: usize) -> String {
    if value == 0.0 {
        return "0".into();
    }
    if !(1e-5..1e12).contains(&value.abs()) {
        let text = format!("{value:.*e}", digits - 1);
        return text.split_once('e').map_or(text.clone(), |(head, power)| format!("{}e{power}", trim_zeros(head)));
    }
    let decimals = (digits as i32 - 1 - value.abs().log10().floor() as i32).max(0) as usize;
    trim_zeros(&format!("{value:.decimals$}")).to_owned()
}

fn trim_zeros(decimal: &str) -> &str {
    if decimal.contains('.') { decimal.trim_end_matches('0').trim_end_matches('.') } else { decimal }
}

/// A cost with commas between its thousands, and the decimals that suit a table whose figures are about `size`.
pub fn amount(value: f64, size: f64) -> String {
    let decimals = match size.abs() {
        1.0..1e4 => 2,
        1e4..1e15 => 0,
        _ => return significant(value, 4),
    };
    let digits = format!("{:.decimals$}", value.abs());
    let (whole, fraction) = digits.split_at(digits.find('.').unwrap_or(digits.len()));
    let mut text =
        String::from(if value < 0.0 && digits.contains(|digit| ('1'..='9').contains(&digit)) { "-" } else { "" });
    for (i, digit) in whole.chars().enumerate() {
        text.extend((i > 0 && (whole.len() - i) % 3 == 0).then_some(','));
        text.push(digit);
    }
    text + fraction
}

/// "1 server", "2 servers".
pub fn count(n: impl TryInto<u64>, noun: &str) -> String {
    match n.try_into().unwrap_or(u64::MAX) {
        1 => format!("1 {noun}"),
        n => format!("{n} {noun}s"),
    }
}

/// A user's text in quotes, cut short and with control characters escaped.
pub fn quoted(text: &str) -> String {
    const LONGEST: usize = 60;
    let head: String = text.chars().take(LONGEST).collect();
    let ellipsis = if head.len() < text.len() { "..." } else { "" };
    format!("\"{}{ellipsis}\"", printable(&head))
}

/// `text` with the characters that would steer a terminal written as escapes.
pub fn printable(text: &str) -> String {
    text.chars().flat_map(|c| if c.is_control() { c.escape_default().collect() } else { vec![c] }).collect()
}

/// Printable `name`, with an ellipsis if it has more than `most` characters.
pub fn shortened(name: &str, most: usize) -> String {
    let name = printable(name);
    if name.chars().count() <= most { name } else { name.chars().take(most - 1).chain(['…']).collect() }
}

/// `text` with a capital as its first letter.
pub fn capitalised(text: &str) -> String {
    let mut letters = text.chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
}

/// The first few of `items`, quoted, and how many more there are.
pub fn some_of<'a>(items: impl IntoIterator<Item = &'a str>) -> String {
    const SHOWN: usize = 6;
    let mut items = items.into_iter();
    let shown: Vec<String> = items.by_ref().take(SHOWN).map(quoted).collect();
    match items.count() {
        0 => shown.join(", "),
        more => format!("{} and {more} more", shown.join(", ")),
    }
}

/// The one of `known` that `word` is most likely a misspelling of.
fn likely_meant<'a>(word: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let fold = |text: &str| -> String { text.trim().chars().take(100).flat_map(char::to_lowercase).collect() };
    let word = fold(word);
    let likeness = |other: &str| {
        strsim::jaro_winkler(&word, other).max(strsim::normalized_damerau_levenshtein(&word, other) + 0.15)
    };
    let scored = known.into_iter().map(|other| (likeness(&fold(other)), other));
    scored.filter(|&(likeness, _)| likeness >= 0.8).min_by(|a, b| b.0.total_cmp(&a.0)).map(|(_, other)| other)
}

/// A question that offers the one of `known` that `word` may be a misspelling of.
pub fn suggestion<'a>(word: &str, known: impl IntoIterator<Item = &'a str>) -> Option<String> {
    likely_meant(word, known).map(|meant| format!("did you mean {}?", quoted(meant)))
}

/// How to mend a `word` that is none of the few `names` there are.
pub fn use_one_of(word: &str, names: &[&str]) -> String {
    suggestion(word, names.iter().copied()).unwrap_or_else(|| format!("use one of: {}", names.join(", ")))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_keep_six_digits() {
        let written = [130.0, 0.35, 1234567.8, 2.0 / 3.0, 1.5e-9, -4.25e20, f64::INFINITY].map(number);
        assert_eq!(written, ["130", "0.35", "1234568", "0.666667", "1.5e-9", "-4.25e20", "inf"]);
    }

    #[test]
    fn amounts_are_grouped_and_never_a_negative_zero() {
        let written =
            [(1234.5, 2e3), (-1234567.8, 2e6), (-0.001, 5.0), (0.00123, 0.01)].map(|(value, size)| amount(value, size));
        assert_eq!(written, ["1,234.50", "-1,234,568", "0.00", "0.00123"]);
    }

    #[test]
    fn only_near_misses_are_suggested() {
        let keys = ["from", "to", "length", "demand"];
        assert_eq!(likely_meant("lenght", keys), Some("length"));
        assert_eq!(likely_meant("form", keys), Some("from"));
        assert_eq!(likely_meant("colour", keys), None);
    }
}
