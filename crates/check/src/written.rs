//! The keys of an instance file. Each number is kept as it is written, and an unknown key is an error, since it may be a rule.

use serde::Deserialize;
use serde::de::IgnoredAny;
use serde_json::value::RawValue;

use crate::Error;
use crate::interval::Interval;

/// A key that changes no plan's cost, such as a name.
type Label = Option<IgnoredAny>;

/// The text of a number or of an id.
#[derive(Clone, Copy, Deserialize)]
pub struct Text<'a>(#[serde(borrow)] &'a RawValue);

#[derive(Deserialize)]
#[serde(deny_unknown_fields, bound = "'de: 'a")]
#[expect(dead_code, reason = "the labels are only allowed")]
pub struct Written<'a> {
    pub format: Option<Text<'a>>,
    pub facilities: Text<'a>,
    pub min_facilities: Option<Text<'a>>,
    pub candidates: Vec<Text<'a>>,
    pub nodes: Option<Vec<Node<'a>>>,
    pub edges: Option<Vec<Edge<'a>>>,
    pub matrix: Option<Matrix<'a>>,
    pub straight: Option<Straight<'a>>,
    pub crs: Option<String>,
    pub speed: Option<Text<'a>>,
    pub servers: Option<Text<'a>>,
    pub service_rate: Option<Text<'a>>,
    pub service_cv: Option<Text<'a>>,
    pub max_wait: Option<Text<'a>>,
    pub service_level: Option<ServiceLevel<'a>>,
    pub max_trip: Option<Text<'a>>,
    pub time_cost: Option<Text<'a>>,
    pub site_cost: Option<Text<'a>>,
    pub server_cost: Option<Text<'a>>,
    pub far_cost: Option<Text<'a>>,
    pub budget: Option<Text<'a>>,
    pub periods: Option<Vec<Period<'a>>>,
    pub groups: Option<Vec<Group<'a>>>,
    pub minimize: Option<String>,
    pub assignment: Option<String>,
    name: Label,
    description: Label,
    attribution: Label,
    units: Label,
    words: Label,
    open_hours: Label,
    cycle: Label,
    zone_columns: Label,
    zones: Label,
    basemap: Label,
}

/// Declares the objects inside an instance, each with the keys that matter and then with its labels.
macro_rules! objects {
    ($($name:ident { $($key:ident: $kind:ty),*; $($label:ident)* })*) => {$(
        #[derive(Deserialize)]
        #[serde(deny_unknown_fields, bound = "'de: 'a")]
        #[allow(dead_code, reason = "the labels are only allowed")]
        pub struct $name<'a> { $(pub $key: $kind,)* $($label: Label,)* }
    )*};
}

objects! {
    Node { id: Text<'a>, x: Option<f64>, y: Option<f64>, demand: Option<Text<'a>>; zones outline }
    Edge {
        from: Text<'a>, to: Text<'a>, length: Text<'a>, time: Option<Text<'a>>, demand: Option<Text<'a>>, oneway: Option<bool>;
        name bends zones
    }
    Candidate {
        node: Text<'a>, required: Option<bool>, cost: Option<Text<'a>>, capacity: Option<Text<'a>>,
        min_servers: Option<Text<'a>>, max_servers: Option<Text<'a>>, service_rate: Option<Text<'a>>;
        name aliases
    }
    Matrix { origins: Vec<Text<'a>>, distances: Vec<Vec<Option<Text<'a>>>>; }
    Straight { step: Text<'a>; }
    ServiceLevel { share: Text<'a>, within: Text<'a>; }
    Period { length: Text<'a>, demand: Text<'a>, shift: Option<String>; name closes }
    Group { sites: Vec<Text<'a>>, min: Option<Text<'a>>, max: Option<Text<'a>>; name }
}

pub fn invalid<T>(fault: impl Into<String>) -> Result<T, Error> {
    Err(Error::Instance(fault.into()))
}

pub fn parse<'a, T: Deserialize<'a>>(text: &'a str) -> Result<T, Error> {
    serde_json::from_str(text).or_else(|error| invalid(error.to_string()))
}

/// The number under a key, or `default` if the key is left out.
pub fn number_or(text: Option<Text<'_>>, default: Interval) -> Result<Interval, Error> {
    text.map_or(Ok(default), Text::number)
}

/// The same for a count.
pub fn count_or(text: Option<Text<'_>>, default: u32) -> Result<u32, Error> {
    let count = number_or(text, Interval::whole(default))?.as_whole().and_then(|count| count.try_into().ok());
    count.map_or_else(|| invalid("a count is not a whole number, or is too large"), Ok)
}

impl<'a> Text<'a> {
    pub fn number(self) -> Result<Interval, Error> {
        // No real number is this long, and a longer one could take minutes to read.
        let number = Some(self.0.get()).filter(|text| text.len() <= 400).and_then(Interval::parse);
        number.map_or_else(|| invalid(format!("{:.40} is not a number from 0 up", self.0.get())), Ok)
    }

    pub fn double(self) -> Result<f64, Error> {
        parse(self.0.get())
    }

    /// The number as `digits * 10^exponent`, with no 0 at the end of the digits.
    pub fn decimal(self) -> Result<(i128, i32), Error> {
        self.number()?;
        let (mantissa, exponent) = self.0.get().split_once(['e', 'E']).unwrap_or((self.0.get(), "0"));
        let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
        let all = format!("{whole}{fraction}");
        let digits = all.trim_end_matches('0');
        let shift = all.len() as i32 - digits.len() as i32 - fraction.len() as i32;
        match (format!("0{}", digits.trim_start_matches('-')).parse(), exponent.parse::<i16>()) {
            (Ok(digits), Ok(exponent)) => Ok((digits, i32::from(exponent) + shift)),
            _ => Err(Error::Uncovered(format!("the length {:.50}, which has too many digits", self.0.get()))),
        }
    }

    /// An id is a string or an integer, and 7 is "7".
    pub fn id(self) -> Result<String, Error> {
        parse(self.0.get()).or_else(|_| parse::<i128>(self.0.get()).map(|id| id.to_string()))
    }

    /// A candidate is an object, or its id alone.
    pub fn candidate(self) -> Result<Candidate<'a>, Error> {
        if self.0.get().starts_with('{') {
            return parse(self.0.get());
        }
        Ok(Candidate { node: self, ..parse(r#"{"node": 0}"#)? })
    }
}
