//! Puts a sentence in the model's words into those of a page's reader: "3 servers, above its max_servers of 2" becomes
//! "3 nurses, above its nurse limit of 2".
//!
//! The user's own text is left alone. It is either in double quotes, as in messages, or has been [`isolated`].

use std::collections::HashMap;

use queueloc_core::message::{Mention, Setting};
use queueloc_core::problem::Words;
use queueloc_core::words::{capitalised, printable};

/// Unicode's marks around text whose direction must not affect, or follow, that of its sentence.
const ISOLATE: char = '\u{2068}';
const END_OF_ISOLATE: char = '\u{2069}';

/// The keys and the settings that a result's messages can name, and what a page says in their place. Any other setting is
/// called by the words of its name.
const KEYS: [(&str, &str); 9] = [
    ("max_trip", "trip limit"),
    ("max_wait", "limit on the stay"),
    ("max_servers", "server limit"),
    ("min_servers", "server minimum"),
    ("service_level", "service level"),
    ("service_cv", "variation of service times"),
    ("servers", "number of servers"),
    ("facilities", "number of sites"),
    ("staff_for_carry_over", "option to staff for that"),
];
/// After one of these, a key needs no "the" before it.
const DETERMINERS: [&str; 10] = ["higher", "lower", "the", "a", "its", "their", "shortest", "sites'", "no", "any"];

pub(crate) struct Glossary {
    /// Each form of the model's nouns that the user has replaced.
    nouns: HashMap<String, String>,
}

impl Glossary {
    pub fn new(words: &Words) -> Self {
        let mut nouns = HashMap::new();
        for (ours, [one, many]) in words.nouns() {
            for (ours, theirs) in [(ours.to_owned(), one), (format!("{ours}s"), many)] {
                nouns.extend([(capitalised(&ours), capitalised(&theirs)), (ours, theirs)]);
            }
        }
        Self { nouns }
    }

    /// `text` in the reader's words.
    pub fn say(&self, text: &str) -> String {
        let (mut said, mut rest) = (String::new(), text);
        while let Some(start) = rest.find(['"', ISOLATE]) {
            said += &self.with_nouns(&without_keys(&rest[..start]));
            let (opening, ending) = if rest[start..].starts_with('"') { ('"', '"') } else { (ISOLATE, END_OF_ISOLATE) };
            let inside = &rest[start + opening.len_utf8()..];
            let (own, after) = inside.split_once(ending).unwrap_or((inside, ""));
            said += &if opening == '"' { format!("\"{}\"", with_its_direction(own)) } else { with_its_direction(own) };
            rest = after;
        }
        said + &self.with_nouns(&without_keys(rest))
    }

    fn with_nouns(&self, text: &str) -> String {
        let mut said = String::new();
        for piece in text.split_inclusive(|letter: char| !letter.is_alphanumeric()) {
            let (word, after) = piece.split_at(piece.trim_end_matches(|letter: char| !letter.is_alphanumeric()).len());
            let Some(noun) = self.nouns.get(word) else {
                said += piece;
                continue;
            };
            let follows_an_article =
                ["a", "A"].contains(&said.rsplit(' ').nth(1).unwrap_or_default()) && said.ends_with(' ');
            if follows_an_article && starts_with_a_vowel(noun) {
                said.insert(said.len() - 1, 'n');
            }
            said += &(with_its_direction(noun) + after);
        }
        said
    }
}

/// "above max_trip 20 min" becomes "above the trip limit of 20 min", and a flag with the value `none` is said to be lifted.
fn without_keys(text: &str) -> String {
    let (mut said, mut words) = (Vec::<String>::new(), text.split(' ').peekable());
    while let Some(word) = words.next() {
        let (bare, after) = word.split_at(word.trim_end_matches([',', '.', ';', ':', ')']).len());
        let flag =
            Setting::ALL.iter().filter(|_| bare.starts_with('-')).find(|&&it| Mention::from(it).to_string() == bare);
        let key = flag.map(|setting| setting.name()).or(bare.contains('_').then_some(bare));
        let known = KEYS
            .iter()
            .find(|known| key.is_some_and(|key| key.eq_ignore_ascii_case(known.0)))
            .map(|known| known.1.to_owned());
        let Some(phrase) = known.or(flag.map(|setting| setting.name().replace('_', " "))) else {
            said.push(word.into());
            continue;
        };
        let has_determiner = said.last().is_some_and(|last| DETERMINERS.contains(&last.to_lowercase().as_str()));
        let article = if bare.starts_with(char::is_uppercase) { "The " } else { "the " };
        said.push(format!("{}{phrase}{after}", if has_determiner { "" } else { article }));
        let is_a_value =
            |next: &&str| next.starts_with("none") || next.starts_with(|first: char| first.is_ascii_digit());
        said.extend(words.next_if(|next| after.is_empty() && is_a_value(next)).map(|value| {
            match value.strip_prefix("none") {
                Some(after) => format!("lifted{after}"),
                None => format!("{} {}", if flag.is_some() { "at" } else { "of" }, value.replace("..", " to ")),
            }
        }));
    }
    said.join(" ")
}

/// Whether a noun takes "an", as "officer" and "hour" do, and "unit" does not.
fn starts_with_a_vowel(noun: &str) -> bool {
    let starts = |beginnings: &[&str]| beginnings.iter().any(|beginning| noun.to_lowercase().starts_with(beginning));
    starts(&["a", "e", "i", "o", "u", "hour"]) && !starts(&["uni", "use", "uti", "eu", "one"])
}

/// The user's own text, marked so that [`Glossary::say`] leaves it alone.
pub(crate) fn isolated(text: &str) -> String {
    format!("{ISOLATE}{}{END_OF_ISOLATE}", unmarked(&printable(text)))
}

/// A sentence as it is, without the marks around the user's own text in it.
pub(crate) fn unmarked(text: &str) -> String {
    text.replace([ISOLATE, END_OF_ISOLATE], "")
}

/// `text`, isolated if it has letters that run from right to left, or marks that change the direction. It then keeps its own
/// order beside figures and brackets, and an ellipsis that ends it is drawn at its own end.
pub(crate) fn with_its_direction(text: &str) -> String {
    use unicode_bidi::BidiClass::{AL, FSI, LRE, LRI, LRO, R, RLE, RLI, RLO};
    let turns =
        |letter: char| matches!(unicode_bidi::bidi_class(letter), R | AL | RLE | RLO | RLI | LRE | LRO | LRI | FSI);
    if text.contains(turns) { isolated(text) } else { text.to_owned() }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn nouns_and_keys_are_replaced_and_the_users_own_text_is_not() {
        let mut words = Words::default();
        (words.site, words.server) = (Some("unit".into()), Some("officer".into()));
        let text = format!(
            "Sites: a site, a server, \"site max_trip\" and {} are above max_trip 5 min; its max_servers is 2.",
            isolated("a \"site")
        );
        assert_eq!(
            Glossary::new(&words).say(&text),
            "Units: a unit, an officer, \"site max_trip\" and a \"site are above the trip limit of 5 min; its officer limit is 2."
        );
    }
}
