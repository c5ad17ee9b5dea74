//! Text with settings in it.

use std::fmt;

use super::setting::{Mention, Setting};

/// Joins strings, settings, mentions and other messages into one [`Message`].
#[doc(hidden)]
#[macro_export]
macro_rules! joined_message {
    ($($part:expr),+ $(,)?) => {
        $crate::message::Message::default()$(.then($part))+
    };
}

/// Text in which the settings are kept apart from the words. It is displayed as the command line prints it.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Message {
    /// No text is empty or follows another, so equal messages have equal parts.
    parts: Vec<Part>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
enum Part {
    Text(String),
    Setting {
        mention: Mention,
        /// What is displayed in place of the flag.
        words: Option<String>,
    },
}

impl Message {
    /// Its text, with each setting as `spell` writes it.
    pub fn spelled(&self, mut spell: impl FnMut(&Mention) -> String) -> String {
        let write = |part: &Part| match part {
            Part::Text(text) => text.clone(),
            Part::Setting { mention, .. } => spell(mention),
        };
        self.parts.iter().map(write).collect()
    }

    #[doc(hidden)]
    pub fn then(mut self, next: impl Into<Self>) -> Self {
        for part in next.into().parts {
            match (self.parts.last_mut(), part) {
                (Some(Part::Text(text)), Part::Text(more)) => text.push_str(&more),
                (_, part) => self.parts.push(part),
            }
        }
        self
    }

    #[doc(hidden)]
    pub fn is_empty(&self) -> bool {
        self.parts.is_empty()
    }

    /// The settings that it names, in their order.
    pub fn mentions(&self) -> impl Iterator<Item = &Mention> {
        self.parts.iter().filter_map(|part| match part {
            Part::Text(_) => None,
            Part::Setting { mention, .. } => Some(mention),
        })
    }

    #[doc(hidden)]
    pub fn first_setting(&self) -> Option<Setting> {
        self.mentions().next().map(|mention| mention.setting)
    }

    /// The typed form of a public string, which its owner may have changed since it was made from one of
    /// `originals`. Changed text is the owner's own, and names no setting.
    #[doc(hidden)]
    pub fn behind<'a>(text: &str, originals: impl IntoIterator<Item = &'a Self>) -> Self {
        originals.into_iter().find(|original| original.to_string() == text).cloned().unwrap_or_else(|| text.into())
    }
}

impl Setting {
    /// A mention that is displayed as `words`, not as a flag. Other front ends spell it like any other.
    #[doc(hidden)]
    pub fn called(self, words: impl Into<String>) -> Message {
        Message { parts: vec![Part::Setting { mention: self.into(), words: Some(words.into()) }] }
    }

    /// A mention that is displayed as its name in plain words, such as "warm start".
    #[doc(hidden)]
    pub fn in_words(self) -> Message {
        self.called(self.name().replace('_', " "))
    }
}

impl fmt::Display for Message {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.parts.iter().try_for_each(|part| match part {
            Part::Text(text) | Part::Setting { words: Some(text), .. } => f.write_str(text),
            Part::Setting { mention, words: None } => write!(f, "{mention}"),
        })
    }
}

impl From<String> for Message {
    fn from(text: String) -> Self {
        Self { parts: if text.is_empty() { Vec::new() } else { vec![Part::Text(text)] } }
    }
}

impl From<&str> for Message {
    fn from(text: &str) -> Self {
        text.to_owned().into()
    }
}

impl From<Mention> for Message {
    fn from(mention: Mention) -> Self {
        Self { parts: vec![Part::Setting { mention, words: None }] }
    }
}

impl From<Setting> for Message {
    fn from(setting: Setting) -> Self {
        Mention::from(setting).into()
    }
}
