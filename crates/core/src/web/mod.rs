//! What the pages share: their colours, and one map component with the scene that it draws.

mod frame;
mod scene;

pub use frame::{Frame, Point};
pub use scene::{Layer, Mark, Marker, MarkerKind, Scene, View};

/// The colours and the type of every page, for light and dark screens and for paper.
pub const THEME: &str = include_str!("theme.css");
/// The style of the map component.
pub const MAP_STYLE: &str = include_str!("map/map.css");

/// The modules of the map component, each after those that it imports.
const MAP_MODULES: [&str; 10] = [
    include_str!("map/elements.js"),
    include_str!("map/scene.js"),
    include_str!("map/viewport.js"),
    include_str!("map/painter.js"),
    include_str!("map/room.js"),
    include_str!("map/markers.js"),
    include_str!("map/signs.js"),
    include_str!("map/gestures.js"),
    include_str!("map/toolbar.js"),
    include_str!("map/map.js"),
];

/// The map component and then a page's own modules, as one script. The modules share one scope there, so no two may declare
/// the same name, and each import must be on one line.
pub fn script(page_modules: &[&str]) -> String {
    let lines = MAP_MODULES.iter().chain(page_modules).flat_map(|module| module.lines());
    lines
        .filter(|line| !line.starts_with("import "))
        .flat_map(|line| [line.strip_prefix("export ").unwrap_or(line), "\n"])
        .collect()
}

/// JSON that can stand inside a `script` element. It has no "<", so no name in it can end that element.
pub fn embedded(value: &impl serde::Serialize) -> String {
    serde_json::to_string(value).unwrap_or_default().replace('<', "\\u003c")
}
