//! The flags that say how to read CSV files.

use crate::CsvOptions;

const HEADING: &str = "Reading CSV files";

#[derive(clap::Args)]
pub struct CsvArgs {
    /// The code page of a file that is not Unicode, such as windows-1251 [default: detect it]
    #[arg(long, help_heading = HEADING, value_name = "NAME")]
    encoding: Option<String>,
    /// The decimal mark, where the numbers leave it in doubt
    #[arg(long, help_heading = HEADING, value_name = "MARK", value_parser = ["point", "comma", ".", ","])]
    decimal: Option<String>,
}

impl CsvArgs {
    pub fn options(&self) -> CsvOptions {
        let mut options = CsvOptions::default();
        options.encoding.clone_from(&self.encoding);
        options.decimal = self.decimal.as_deref().and_then(|mark| decimal_mark(mark).ok());
        options
    }
}

pub fn decimal_mark(name: &str) -> Result<char, String> {
    match name {
        "point" | "." => Ok('.'),
        "comma" | "," => Ok(','),
        _ => Err("give one of point, comma, . and ,".into()),
    }
}
