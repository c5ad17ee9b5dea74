//! A solve that streams its certificate to a file.

use std::io::{self, Write};

use flate2::Compression;
use flate2::write::GzEncoder;
use queueloc_check::{Claim, Header, Step, most_unpacked_bytes};
use queueloc_core::error::Result;
use queueloc_core::files::{Draft, OutputFile};
use queueloc_core::message::{Setting, message};
use queueloc_core::plan::{Certified, solver_error};
use queueloc_core::problem::Problem;
use queueloc_solver::{CertificateWriter, Progress, Settings, Solution, Stop, solve_and_certify};
use serde::Serialize;

use super::{as_checked, status};

/// The search ends once the file is this large. The nodes that are under way add a little more.
const ENOUGH_BYTES: u64 = 180_000_000;
/// It also ends this far short of what a checker will unpack, which a file can reach if nearly all its prices are 0.
const SPARE_UNPACKED_BYTES: u64 = 48 << 20;
/// Digits have few repeats, so a higher level of compression takes much longer and saves little.
const LEVEL: u32 = 2;

/// The lines of a certificate. After a failure it takes no more, and keeps that failure for the end.
struct Lines {
    packer: io::Result<GzEncoder<Counted>>,
    unpacked: u64,
}

struct Counted {
    draft: Draft,
    bytes: u64,
}

/// Solves a problem, writes its certificate to a `file`, and returns the solution with what that certificate proves.
pub(crate) fn solve_and_write(
    problem: &Problem,
    search: (&Settings, &Stop),
    file: &OutputFile,
    observer: impl Fn(&Progress) + Sync,
) -> Result<(Solution, Certified)> {
    let instance = as_checked(problem, message!["leave out ", Setting::Certificate])?;
    let packer = file.draft().map(|draft| GzEncoder::new(Counted { draft, bytes: 0 }, Compression::new(LEVEL)));
    let mut lines = Lines { packer, unpacked: 0 };
    let (solution, claim) =
        solve_and_certify((&problem.model, &instance), search, &mut lines, observer).map_err(solver_error)?;
    let mut bytes = 0;
    file.outcome_of(lines.finish(&claim).map(|size| bytes = size))?;
    Ok((solution, Certified::new(status(claim.status), [claim.objective, claim.lower_bound], bytes)))
}

impl Lines {
    fn add(&mut self, line: &impl Serialize) {
        let Ok(packer) = &mut self.packer else { return };
        let text = serde_json::to_string(line).map(|text| text + "\n").map_err(io::Error::other);
        self.unpacked += text.as_ref().map_or(0, String::len) as u64;
        if let Err(failure) = text.and_then(|text| packer.write_all(text.as_bytes())) {
            self.packer = Err(failure);
        }
    }

    /// Adds the last line, puts the file in its place, and returns its size.
    fn finish(mut self, claim: &Claim) -> io::Result<u64> {
        self.add(claim);
        let Counted { draft, bytes } = self.packer?.finish()?;
        draft.finish().map(|()| bytes)
    }
}

impl CertificateWriter for Lines {
    fn header(&mut self, header: &Header) {
        self.add(header);
    }

    fn step(&mut self, step: &Step) {
        self.add(step);
    }

    fn is_full(&self) -> bool {
        let has_room =
            |bytes: u64| bytes < ENOUGH_BYTES && self.unpacked + SPARE_UNPACKED_BYTES < most_unpacked_bytes(bytes);
        !self.packer.as_ref().is_ok_and(|packer| has_room(packer.get_ref().bytes))
    }
}

impl Write for Counted {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.draft.write(bytes).inspect(|&taken| self.bytes += taken as u64)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.draft.flush()
    }
}
