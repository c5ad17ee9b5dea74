//! Instances from maps and other people's network files.
//!
//! [`import`] reads a file, and [`import_from`] also takes a table, a graph or an array in memory. Each passes through the
//! same checks, and comes with an account of what was used and what looks wrong.

#[doc(hidden)]
pub use queueloc_import::lists_pairs;
pub use queueloc_import::{
    Array, Backdrop, BackdropFile, Candidates, Columns, Data, Graph, Hours, ImportOptions, Imported, LengthUnit,
    OpenPer, Profile, RoadSpeeds, Rows, Source, Speed, Table, Value, import, import_from,
};
