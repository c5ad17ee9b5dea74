//! The certificate's file: lines of JSON, compressed with gzip. The first is a [`Header`], the last is a [`Claim`], and each of
//! the others is a [`Step`].

use std::fmt;
use std::io::{BufRead, BufReader, Read};

use flate2::bufread::GzDecoder;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::Error;

/// The version of the format.
pub const FORMAT: u32 = 1;
/// No certificate's file is larger than this.
pub const MOST_PACKED_BYTES: u64 = 1 << 30;
/// No line is longer than this.
const MOST_LINE_BYTES: u64 = 1 << 26;

/// So many `packed` bytes at the start of a file must unpack to fewer than this.
pub fn most_unpacked_bytes(packed: u64) -> u64 {
    MOST_LINE_BYTES + 100 * packed
}

/// How the clients and the tables are to be made. None of it has to be right for the bounds to be valid.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Header {
    /// The version of the format.
    pub certificate: u32,
    /// About the size of the objective.
    pub scale: f64,
    /// How many of its closest sites a client lists.
    pub depth: usize,
    /// Whether the clients are exact, and not at the ends of the streets.
    pub exact: bool,
    /// The shares of the demand at which a site's cost is worked out.
    pub loads: Vec<f64>,
}

/// What is done with one open node of the tree.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Step {
    /// The root is node 0, and the others are numbered as they are made.
    pub node: u64,
    /// The multipliers that bound it, and every part of it that this step makes.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub multipliers: Option<Multipliers>,
    /// Sites that are decided in turn, each with whether it opens. The other side of each is a leaf.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub fix: Vec<(usize, bool)>,
    /// What becomes of the rest.
    pub then: Then,
}

/// What becomes of a node.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Then {
    /// It stays open.
    Keep,
    /// It is a leaf.
    Close,
    /// It has just one set of sites, and is a leaf with the least cost of those.
    Price,
    /// It becomes two nodes. This site is closed in the first and open in the second.
    Branch(usize),
}

/// The prices of the rules that tie the sites together. Each is an amount of money.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Multipliers {
    /// Whether they are to show that there is no plan. The objective is then taken as 0.
    pub ray: bool,
    /// What the whole demand pays on top of the clients' own prices, in proportion to load.
    pub demand: f64,
    /// For each shift, what one server of a limited supply is charged.
    pub servers: Vec<f64>,
    /// What the whole budget is charged.
    pub budget: f64,
    /// What each group charges its open sites. A price above 0 is for the group's `max`, and one below 0 for its `min`.
    pub groups: Vec<f64>,
    /// The amount that the clients' prices are multiples of.
    pub unit: f64,
    /// What each client pays to be served, in that unit.
    pub clients: Vec<i64>,
}

/// What the certificate says that it proves.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Claim {
    /// As in a result.
    pub status: Status,
    /// What the plan costs, if there is one.
    pub objective: Option<f64>,
    /// No plan costs less.
    pub lower_bound: Option<f64>,
    /// The open sites in the order of the candidates. It is empty if there is no plan.
    pub plan: Vec<Facility>,
}

/// An open site.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Facility {
    /// Its position among the candidates, counted from 0.
    pub site: usize,
    /// Its servers in each shift. It is empty without queues.
    pub servers: Vec<u32>,
}

/// What is known of an instance.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Status {
    /// There is a plan, and none is better.
    Optimal,
    /// There is a plan.
    Feasible,
    /// There is no plan.
    Infeasible,
    /// No plan is given, and none is ruled out.
    Unknown,
}

impl fmt::Display for Status {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&format!("{self:?}").to_lowercase())
    }
}

fn unreadable<T>(fault: impl Into<String>) -> Result<T, Error> {
    Err(Error::Certificate(fault.into()))
}

/// The parts of a certificate. The whole file is unpacked once before any step is parsed, so that damage is found at once.
pub fn read(packed: &[u8]) -> Result<(Header, impl Iterator<Item = Result<Step, Error>>, Claim), Error> {
    #[derive(Deserialize)]
    struct Version {
        certificate: u64,
    }
    if !packed.starts_with(&[0x1f, 0x8b]) {
        return unreadable("it is not a certificate, which is compressed with gzip");
    }
    let mut all = lines(packed);
    let first = all.next().unwrap_or_else(|| unreadable("it is empty"))?;
    let version =
        parse::<Version>(&first).or_else(|_| unreadable("it does not begin as a certificate does"))?.certificate;
    if version != u64::from(FORMAT) {
        return unreadable(format!("it has format {version}, and this checker reads format {FORMAT}"));
    }
    let Some(last) = all.try_fold(None, |_, line| line.map(Some))? else {
        return unreadable("it ends after its first line");
    };
    let claim = parse(&last).or_else(|_| unreadable("it does not end with a claim, so it has been cut short"))?;
    let steps = lines(packed).take(last.0 - 1).skip(1).map(|line| parse(&line?));
    Ok((parse(&first)?, steps, claim))
}

/// Each line with its number.
fn lines(packed: &[u8]) -> impl Iterator<Item = Result<(usize, Vec<u8>), Error>> {
    let (mut text, mut unpacked) = (BufReader::with_capacity(1 << 16, GzDecoder::new(packed)), 0);
    (1..).map_while(move |number| {
        let mut line = Vec::new();
        let length = text.by_ref().take(MOST_LINE_BYTES).read_until(b'\n', &mut line);
        let unread = text.get_ref().get_ref().len();
        unpacked += line.len() as u64;
        let is_too_large = unpacked >= most_unpacked_bytes((packed.len() - unread) as u64);
        Some(match length {
            Err(error) => unreadable(format!("it is damaged or cut short ({error})")),
            Ok(0) if unread > 0 => unreadable("it goes on after its end"),
            Ok(0) => return None,
            Ok(length) if is_too_large || length as u64 == MOST_LINE_BYTES => {
                unreadable("it unpacks to more than a certificate may")
            }
            Ok(_) => Ok((number, line)),
        })
    })
}

fn parse<T: DeserializeOwned>((number, line): &(usize, Vec<u8>)) -> Result<T, Error> {
    serde_json::from_slice(line)
        .or_else(|error| unreadable(format!("its line {number} cannot be read ({:.200})", error.to_string())))
}
