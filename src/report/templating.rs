//! Fills the templates of pages and pictures. Every value is escaped, unless a template marks it as safe.

use minijinja::syntax::SyntaxConfig;
use minijinja::{AutoEscape, Environment, Value};
use queueloc_core::error::{Error, Result};
use queueloc_core::problem::Words;
use queueloc_core::web;

use super::glossary::Glossary;

/// Renders the first of some `templates`, each of which has its name and its text, and may include the others.
///
/// The filter `say` puts a sentence into the user's `words`. `theme` is the style that all pages share.
pub(crate) fn render(templates: &[(&'static str, &'static str)], words: &Words, context: Value) -> Result<String> {
    let (mut environment, glossary, name) = (Environment::new(), Glossary::new(words), templates[0].0);
    environment.set_auto_escape_callback(|_| AutoEscape::Html);
    let syntax = SyntaxConfig::builder().trim_blocks(true).lstrip_blocks(true).keep_trailing_newline(true).build();
    environment.set_syntax(syntax.unwrap_or_default());
    environment.add_filter("say", move |text: &str| glossary.say(text));
    environment.add_global("theme", Value::from_safe_string(web::THEME.into()));
    let rendered = templates
        .iter()
        .try_for_each(|(name, source)| environment.add_template(name, source))
        .and_then(|()| environment.get_template(name)?.render(context));
    rendered.map_err(|error| Error::Internal(format!("{name} could not be made: {error}")))
}
