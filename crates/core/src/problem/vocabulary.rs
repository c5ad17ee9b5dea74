//! The user's own words for money, sites, servers and customers. They change how a result is told, and no result.

use serde::{Deserialize, Serialize};

use crate::error::{Error, Result};
use crate::words::quoted;

/// The most letters in a currency, and in either form of a noun.
const LONGEST_CURRENCY: usize = 8;
const LONGEST_NOUN: usize = 40;

/// What reports call things. A noun is singular, such as `clinic`, or has its plural after a slash, as in `person/people`.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Words {
    /// What is written before an amount of money, such as `£` or `CHF`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub currency: Option<String>,
    /// What a site is called, such as `clinic`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub site: Option<String>,
    /// What a server is called, such as `nurse`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub server: Option<String>,
    /// What a customer is called, such as `patient`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub customer: Option<String>,
}

impl Words {
    /// Each of the model's nouns that the user has replaced, with the singular and the plural that replace it.
    #[doc(hidden)]
    pub fn nouns(&self) -> impl Iterator<Item = (&'static str, [String; 2])> {
        let nouns = [("site", &self.site), ("server", &self.server), ("customer", &self.customer)];
        nouns.into_iter().filter_map(|(ours, theirs)| Some((ours, forms(theirs.as_deref()?))))
    }

    pub(super) fn check(&self) -> Result<()> {
        self.currency
            .iter()
            .try_for_each(|text| currency(text).map(drop).map_err(|error| error.relocated(|_| "words.currency")))?;
        for (key, text) in [("site", &self.site), ("server", &self.server), ("customer", &self.customer)] {
            text.iter().try_for_each(|text| {
                noun(text).map(drop).map_err(|error| error.relocated(|_| format!("words.{key}")))
            })?;
        }
        Ok(())
    }
}

/// `text`, if it can be a currency.
pub(crate) fn currency(text: &str) -> Result<String> {
    match is_a_word(text, LONGEST_CURRENCY) && !text.contains(|letter: char| letter.is_ascii_digit()) {
        true => Ok(text.to_owned()),
        false => Err(Error::input(
            "",
            format!("{} is not a currency", quoted(text)),
            "give a sign or a code, such as £ or CHF",
        )),
    }
}

/// `text`, if it can be a noun.
pub(crate) fn noun(text: &str) -> Result<String> {
    let mend = "give one such as clinic, or both its forms, as in person/people";
    match text.split('/').count() <= 2 && text.split('/').all(|form| is_a_word(form, LONGEST_NOUN)) {
        true => Ok(text.to_owned()),
        false => Err(Error::input("", format!("{} is not a noun", quoted(text)), mend)),
    }
}

fn is_a_word(text: &str, longest: usize) -> bool {
    !text.trim().is_empty()
        && text.chars().count() <= longest
        && !text.contains(|letter: char| letter.is_control() || letter == '"')
}

/// The singular and the plural, which follows the usual rules of English unless it is given.
fn forms(noun: &str) -> [String; 2] {
    let noun = noun.trim();
    if let Some((one, many)) = noun.split_once('/') {
        return [one, many].map(|form| form.trim().to_owned());
    }
    let many = match noun.strip_suffix('y').filter(|stem| !stem.ends_with(['a', 'e', 'o', 'u'])) {
        Some(stem) => format!("{stem}ies"),
        None if ["s", "x", "z", "ch", "sh"].iter().any(|ending| noun.ends_with(ending)) => format!("{noun}es"),
        None => format!("{noun}s"),
    };
    [noun.to_owned(), many]
}

#[cfg(test)]
mod tests {
    #[test]
    fn plurals_follow_the_rules_of_english_unless_they_are_given() {
        let plurals =
            ["clinic", "library", "bay", "branch", "person / people"].map(|noun| super::forms(noun)[1].clone());
        assert_eq!(plurals, ["clinics", "libraries", "bays", "branches", "people"]);
    }
}
