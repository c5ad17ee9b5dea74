//! A page that draws an imported network, what was dropped from it, and where each place was put.

use std::collections::HashMap;

use queueloc_core::problem::{DEGREES, Instance, NodeId};
use queueloc_core::web::{self, Layer, Mark as Sign, Scene, View};
use queueloc_core::words::{number, significant};
use serde_json::json;

use super::account::{Account, Fate, Mark};
use super::space::Point;
use super::{Backdrop, Imported};

/// The page lists so many of the rows that were moved furthest to reach a street.
const FURTHEST_LISTED: usize = 5;

/// The layers, in the order in which they are drawn.
#[derive(Clone, Copy)]
enum Kind {
    Area,
    Street,
    OneWay,
    Dropped,
    Way,
    Demand,
    Site,
    CutOff,
    LeftOut,
}

/// The title, the sign, the colour and the width of each [`Kind`].
const LAYERS: [(&str, Sign, &str, f64); 9] = [
    ("Demand areas", Sign::Line, "c2", 0.7),
    ("Streets", Sign::Line, "street", 1.0),
    ("One-way streets", Sign::Line, "one-way", 1.0),
    ("Dropped streets", Sign::Line, "bad", 2.0),
    ("Ways to a street", Sign::Line, "c4", 1.5),
    ("Demand", Sign::Dot, "c2", 5.0),
    ("Sites", Sign::Square, "c0", 8.0),
    ("By a dropped street", Sign::Dot, "c3", 7.0),
    ("Left out", Sign::Cross, "bad", 8.0),
];

struct Drawing {
    scene: Scene,
    layers: [Layer; LAYERS.len()],
}

/// The map is that of `instance`, which has the streets.
pub(super) fn page(imported: &Imported, instance: &Instance, account: &Account, backdrop: Option<&Backdrop>) -> String {
    let Imported { summary, warnings, .. } = imported;
    let is_in_degrees = instance.crs.as_deref() == Some(DEGREES);
    let positions: HashMap<&NodeId, Point> =
        instance.nodes.iter().filter_map(|node| Some((&node.id, [node.x?, node.y?]))).collect();
    let layers = LAYERS
        .map(|(title, sign, colour, width)| Layer { title: Some(title.into()), ..Layer::new(sign, colour, width) });
    let mut drawing = Drawing { scene: Scene::around(positions.values().copied(), is_in_degrees), layers };
    drawing.layers[Kind::Area as usize].is_named_along = false;
    backdrop.into_iter().for_each(|backdrop| backdrop.add_to(&mut drawing.scene));
    drawing.add_network(instance, &positions, account);

    let (mut left_out, mut moved) = (Vec::new(), Vec::new());
    for mark in &account.marks {
        let (label, shape) = drawing.add_mark(mark, if is_in_degrees { " m" } else { "" });
        let row = json!({"label": label, "shape": shape});
        match mark.fate {
            Fate::LeftOut { .. } => left_out.push(row),
            Fate::Moved { distance, .. } if distance > 0.0 => moved.push((distance, row)),
            _ => {}
        }
    }
    moved.sort_by(|one, other| other.0.total_cmp(&one.0));
    let facts = json!({
        "title": imported.instance.name,
        "credit": instance.attribution,
        "summary": summary,
        "warnings": warnings,
        "left_out": left_out,
        "more_left_out": account.unmarked,
        "moved": moved.iter().take(FURTHEST_LISTED).map(|row| &row.1).collect::<Vec<_>>(),
    });
    let Drawing { mut scene, layers } = drawing;
    let layers = layers.into_iter().filter(|layer| !layer.shapes.is_empty()).collect();
    scene.views.insert("import".into(), View { layers, markers: Vec::new() });
    let fillings = [
        [web::THEME, web::MAP_STYLE].concat(),
        web::embedded(&scene),
        web::embedded(&facts),
        web::script(&[include_str!("page.js")]),
    ];
    include_str!("page.html")
        .split("/*filling*/")
        .zip(fillings.iter().map(String::as_str).chain([""]))
        .flat_map(<[&str; 2]>::from)
        .collect()
}

impl Drawing {
    fn add(&mut self, kind: Kind, points: &[Point], name: Option<&str>) -> usize {
        let shape = self.scene.add(points, name);
        self.layers[kind as usize].shapes.push(shape);
        shape
    }

    /// Adds the streets, and the sites and the demand that are at their nodes.
    fn add_network(&mut self, instance: &Instance, positions: &HashMap<&NodeId, Point>, account: &Account) {
        for edge in instance.streets() {
            if let Some((&from, &to)) = positions.get(&edge.from).zip(positions.get(&edge.to)) {
                let kind = if edge.oneway { Kind::OneWay } else { Kind::Street };
                self.add(kind, &[&[from], &edge.bends[..], &[to]].concat(), edge.name.as_deref());
            }
        }
        account.dropped.iter().for_each(|shape| _ = self.add(Kind::Dropped, shape, None));
        let has_marked_demand =
            account.marks.iter().any(|mark| mark.demand.is_some() && !matches!(mark.fate, Fate::LeftOut { .. }));
        for node in instance.nodes.iter().filter(|node| node.demand > 0.0 && !has_marked_demand) {
            let label = format!("{}: demand {}", node.label().unwrap_or(node.id.as_str()), number(node.demand));
            positions.get(&node.id).into_iter().for_each(|&at| _ = self.add(Kind::Demand, &[at], Some(&label)));
        }
        // A site that was placed on a street by its position is drawn from its row.
        for site in
            instance.candidates.iter().filter(|site| site.node.row_of_a_file().is_none() || !instance.has_streets())
        {
            let label = site.name.as_deref().unwrap_or(site.node.as_str());
            positions.get(&site.node).into_iter().for_each(|&at| _ = self.add(Kind::Site, &[at], Some(label)));
        }
    }

    /// Adds a row of a file of places. Returns what to say of it, and its shape if it has one of its own.
    fn add_mark(&mut self, mark: &Mark, unit: &str) -> (String, Option<usize>) {
        let label =
            mark.label.clone() + &mark.demand.map(|demand| format!(": demand {}", number(demand))).unwrap_or_default();
        let (kind, at, label) = match &mark.fate {
            Fate::LeftOut { at, why } => (Kind::LeftOut, *at, format!("{label}; {why}")),
            Fate::Spread(rings) => {
                let label = label + ", spread along its streets";
                rings.iter().for_each(|ring| _ = self.add(Kind::Area, ring, Some(&label)));
                (Kind::Area, None, label)
            }
            &Fate::Moved { from, to, distance, is_cut_off } => {
                self.add(Kind::Way, &[from, to], None);
                let plain = if mark.demand.is_some() { Kind::Demand } else { Kind::Site };
                let label = format!("{label}, {}{unit} from its street", significant(distance, 3));
                (if is_cut_off { Kind::CutOff } else { plain }, Some(from), label)
            }
        };
        let shape = at.map(|at| self.add(kind, &[at], Some(&label)));
        (label, shape)
    }
}
