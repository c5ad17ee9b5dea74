//! The layers and the columns of a file, for a front end that lets its user choose among them.

use std::path::Path;

use queueloc_core::message::{Message, Setting};

use super::choice::Chooser;
use super::{Layer, Request, Role};
use crate::draft::Notes;
use crate::input::Input;
use crate::{BackdropFile, ImportOptions};

/// A row with fewer cells than this may be a title, and is taken for the header only if the table fits under it.
const MOST_CELLS_OF_A_TITLE: usize = 4;

/// What a file has to choose from. Both lists are empty for a file that cannot be read as a table.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Survey {
    /// Its layers or sheets.
    pub layers: Vec<String>,
    /// The columns of the layer that an import would read.
    pub columns: Vec<String>,
}

impl Survey {
    /// Looks into the file whose layer is chosen by a `setting`, such as `DemandLayer`, and is `layer` if the user has said.
    pub fn of(path: &Path, setting: Setting, layer: Option<&str>) -> Self {
        let (mut options, mut backdrop) = (ImportOptions::default(), BackdropFile::new(path));
        let (role, name) = match setting {
            Setting::CandidatesLayer => (Role::Sites, &mut options.candidates_layer),
            Setting::DemandLayer => (Role::Demand, &mut options.demand_layer),
            Setting::BackdropLayer => (Role::Backdrop, &mut backdrop.layer),
            _ => (Role::Streets, &mut options.layer),
        };
        *name = layer.map(str::to_owned);
        options.backdrop = Some(backdrop);
        let (Ok(input), mut notes) = (Input::open(path, &options), Notes::default()) else { return Self::default() };
        let header = (2..=MOST_CELLS_OF_A_TITLE).find_map(|fewest| {
            let is_a_name = |cell: &&String| cell.starts_with(char::is_alphabetic);
            let is_header =
                |cells: &[String]| cells.len() >= fewest && 2 * cells.iter().filter(is_a_name).count() > cells.len();
            let request =
                Request { input: &input, role, options: &options, wanted: Message::default(), is_header: &is_header };
            Some(Layer::open(&request, Chooser::new(&request), &mut notes).ok()?.sheet.header)
        });
        Self { layers: notes.layers, columns: header.into_iter().flatten().filter(|name| !name.is_empty()).collect() }
    }
}
