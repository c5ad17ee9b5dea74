//! Flags that come from a front end with names of its own for them, such as Python's keywords or the workbench's fields.

use std::ffi::OsString;

use clap::error::{ContextKind, ErrorKind};
use clap::{Args, Command};

/// What is wrong with one flag.
pub struct Misuse {
    /// The flag as an identifier, such as `time_limit`.
    pub keyword: String,
    pub fault: String,
    pub mend: String,
}

/// Reads `flags` in the form `--time-limit=10`, followed by `--` and any positional arguments. `spell` gives the front end's
/// name for a keyword.
pub fn parse<A: Args>(flags: &[impl Into<OsString> + Clone], spell: impl Fn(&str) -> String) -> Result<A, Misuse> {
    let mut command = A::augment_args(Command::new("queueloc").no_binary_name(true));
    let parsed = command.try_get_matches_from_mut(flags.to_vec()).and_then(|matches| A::from_arg_matches(&matches));
    parsed.map_err(|error| {
        let context = |kind| error.get(kind).map(ToString::to_string).unwrap_or_default();
        let spelled = |kind| keywords_in(&context(kind)).iter().map(|keyword| spell(keyword)).collect::<Vec<_>>();
        let wrong_value = format!("it cannot be {:?}", context(ContextKind::InvalidValue));
        let (fault, mend) = match (error.kind(), std::error::Error::source(&error)) {
            (ErrorKind::ArgumentConflict, _) => (
                format!("it contradicts {}", spelled(ContextKind::PriorArg).join(" and ")),
                "leave out one of the two".into(),
            ),
            (ErrorKind::MissingRequiredArgument, _) => {
                ("it is missing".into(), format!("give {}", spelled(ContextKind::InvalidArg).join(" or ")))
            }
            (_, Some(cause)) if cause.is::<std::num::ParseIntError>() => (wrong_value, "give a whole number".into()),
            (_, Some(cause)) if cause.is::<std::num::ParseFloatError>() => (wrong_value, "give a number".into()),
            (_, Some(cause)) => (wrong_value, cause.to_string()),
            _ => {
                let choices = Some(context(ContextKind::ValidValue)).filter(|choices| !choices.is_empty());
                (wrong_value, choices.map_or("give another value".into(), |choices| format!("give one of {choices}")))
            }
        };
        Misuse {
            keyword: keywords_in(&context(ContextKind::InvalidArg)).into_iter().next().unwrap_or_default(),
            fault,
            mend,
        }
    })
}

/// The flags in some of clap's text, as keywords.
fn keywords_in(text: &str) -> Vec<String> {
    let flags = text.split([' ', '|', '<', ',', '=']).filter_map(|word| word.strip_prefix("--"));
    flags.map(|flag| if flag == "param" { "parameters".into() } else { flag.replace('-', "_") }).collect()
}
