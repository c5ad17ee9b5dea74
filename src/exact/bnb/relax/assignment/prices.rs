//! The multipliers of the assignment relaxation, as other relaxations and finer clients start from them.

use std::sync::Arc;

use super::Assignment;
use super::clients::{Clients, Cutting};
use super::lagrangian::Lagrangian;
use super::volume::Volume;
use crate::exact::bnb::relax::contract::{Context, Limits, Relaxation, Start};
use crate::model::{Place, Vertex};

#[derive(Clone)]
pub(crate) struct Prices {
    /// `lambda - nu / mu`, at each vertex that has demand or a street with demand.
    net: Vec<f64>,
    /// `nu`.
    pub server: f64,
    /// The multiplier of the number of sites.
    pub opening: f64,
    /// The bound that they gave.
    pub bound: f64,
    /// The clients themselves, and `lambda - nu / mu` for each.
    pub(in crate::exact::bnb::relax) clients: Option<(Arc<Clients>, Vec<f64>)>,
}

impl Prices {
    pub(super) fn new(lagrangian: &Lagrangian<'_>, volume: &Volume) -> Self {
        let net: Vec<f64> = volume.best.net.iter().map(|&net| f64::from(net) * lagrangian.scales.unit).collect();
        let (selection, at_vertex) = (&volume.report.selection, lagrangian.clients.at_vertex.iter());
        Self {
            net: at_vertex.map(|&client| net.get(client as usize).copied().unwrap_or(0.0)).collect(),
            server: volume.best.server,
            opening: Some(selection.marginal_value()).filter(|value| value.is_finite()).unwrap_or(0.0),
            bound: selection.bound,
            clients: Some((lagrangian.clients.clone(), net)),
        }
    }

    /// Those that a root starts from. None if the time ran out.
    pub fn first(context: Context<'_>, start: &Start) -> Option<Self> {
        let (assignment, volume) = Assignment::at_root(context, start)?;
        assignment.prices(&volume)
    }

    /// After some rounds in which each street's demand is at its two ends. None if the time ran out.
    pub fn of_vertices(context: Context<'_>, start: &Start, rounds: usize) -> Option<Self> {
        let clients = Clients::new(context, context.model.sites.len(), Cutting::Samples(1))?;
        let lagrangian = Lagrangian::new(context, clients, start);
        let mut volume = Volume::at_root(&lagrangian, start.prices.as_ref());
        for _ in 0..rounds {
            volume.round(&lagrangian, &start.fixings, Limits { cutoff: f64::INFINITY, ..start.limits });
        }
        Some(Self::new(&lagrangian, &volume))
    }

    /// The same without the clients, which are most of a relaxation's memory.
    pub fn by_place(self) -> Self {
        Self { clients: None, ..self }
    }

    pub fn at_vertex(&self, vertex: Vertex) -> f64 {
        self.net[vertex]
    }

    pub(in crate::exact::bnb::relax) fn at(&self, Home { ends, share }: Home) -> f64 {
        self.net[ends[0]] + f64::from(share) * (self.net[ends[1]] - self.net[ends[0]])
    }
}

/// About where a client is: a share of the way between two vertices.
#[derive(Clone, Copy)]
pub(in crate::exact::bnb::relax) struct Home {
    pub ends: [Vertex; 2],
    pub share: f32,
}

impl From<Place<'_>> for Home {
    fn from(place: Place<'_>) -> Self {
        match place {
            Place::Vertex(vertex) => Self { ends: [vertex; 2], share: 0.0 },
            Place::Along { street, cut, pieces } => {
                Self { ends: [street.from, street.to], share: cut as f32 / pieces as f32 }
            }
        }
    }
}
