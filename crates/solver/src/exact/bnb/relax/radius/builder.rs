//! Making a program, from clients or from another program, with a basis to start from.

use std::collections::BTreeMap;

use rand::RngExt;

use super::cuts::{Cut, Row};
use super::program::{Basis, Chain, Column, Entry, Member, Program, Role, Scale};
use super::simplex::Simplex;
use crate::exact::bnb::relax::clients::Clients;
use crate::exact::bnb::relax::contract::{Context, Start};
use crate::exact::bnb::relax::scales::usable;
use crate::exact::fixings::{Fixings, Opening};
use crate::model::{JaggedArray, Site};
use crate::random::{Random, seeded};

/// The simplex method adds a small random perturbation to each cost, so that it meets no ties. Together they can lower
/// a bound by this share of the objective, which must be less than a proof may lack.
const PERTURBATION: f64 = 2e-10;
/// For the same reason, they come to no more than this share of the objective's step, if it has one.
const PERTURBATION_IN_STEPS: f64 = 0.2;
/// Breaking a row that every plan meets costs this many times the objective.
const PENALTY: f64 = 16.0;

/// A chain that is being put together.
#[derive(Default)]
struct Draft {
    entries: Vec<(u32, f32)>,
    /// Each level's last entry, and the dual at its top.
    levels: Vec<(usize, f64)>,
}

impl Draft {
    fn clear(&mut self) {
        self.entries.clear();
        self.levels.clear();
    }

    /// Lets the entries so far count up to a dual of `top`.
    fn extend_to(&mut self, top: f64) {
        match self.levels.last_mut() {
            last if top <= last.as_ref().map_or(0.0, |last| last.1) => {}
            Some(last) if last.0 == self.entries.len() => last.1 = top,
            _ => self.levels.push((self.entries.len(), top)),
        }
    }

    /// A dual that is not active needs the end of a level to rest at, so a level that it is inside becomes two.
    fn make_rest_for(&mut self, dual: Dual) {
        let (level, bottom) = self.level_at(dual.value);
        if let Some(&(end, _)) = self.levels.get(level).filter(|_| !dual.is_active && dual.value > bottom) {
            self.levels.insert(level, (end, dual.value));
        }
    }

    /// The first level whose top is above `dual`, and its bottom.
    fn level_at(&self, dual: f64) -> (usize, f64) {
        let level = self.levels.partition_point(|level| level.1 <= dual);
        (level, level.checked_sub(1).map_or(0.0, |below| self.levels[below].1))
    }
}

/// Where a chain's dual starts.
#[derive(Clone, Copy)]
struct Dual {
    value: f64,
    is_active: bool,
}

impl Dual {
    const ZERO: Self = Self { value: 0.0, is_active: false };
}

/// What becomes of a cut's term for a client's row, which is 1 if the row falls short and otherwise 0.
#[derive(Clone, Copy)]
enum Shortfall {
    /// An open site meets the row, so the term is 0 in every plan that is left.
    Never,
    /// The term is this column of the new program.
    Column(u32),
}

/// What a first program has made of one client.
pub(super) struct Origin {
    /// The cost of its trips to the nearest site that is not closed.
    pub least: f64,
    /// The chain whose dual is the rest of its price. There is none if it has no choice of sites.
    pub chain: Option<usize>,
}

struct Builder {
    program: Program,
    basis: Basis,
    random: Random,
}

/// Builds the first program from the clients of the assignment relaxation, with a basis whose duals are at their
/// prices.
pub(super) fn first(
    Context { model, tuning, .. }: Context<'_>,
    (clients, prices): (&Clients, &[f64]),
    start: &Start,
) -> ((Program, Basis), Vec<Origin>) {
    let (fixings, tuning) = (&start.fixings, &tuning.radius);
    let size = usable(start.limits.incumbent, model.objective.scale);
    let penalty = PENALTY * usable(start.limits.incumbent, model.objective.ceiling);
    let most = model.objective.tolerance.step_at(size).map_or(f64::INFINITY, |step| PERTURBATION_IN_STEPS * step);
    let scale = Scale { perturbation: (PERTURBATION * size).min(most) / start.facilities(model) as f64, penalty };
    let (mut builder, mut draft) = (Builder::new(model.objective.constant(), scale), Draft::default());
    let (mut columns, mut origins) = (vec![0; model.sites.len()], Vec::with_capacity(clients.len()));
    for site in fixings.sites(Opening::Free) {
        columns[site] = builder.new_column(Some(site), model.sites[site].cost);
    }
    for (client, (&rate, &price)) in clients.rates.iter().zip(prices).enumerate() {
        let (sites, costs) = clients.entries(client);
        let live = || sites.iter().zip(costs).filter(|&(&site, _)| fixings.of(site) != Opening::Closed);
        let nearest = live().next().map_or(clients.beyond[client], |(_, &cost)| cost);
        let within_price = live().take_while(|&(_, &cost)| cost <= price.max(nearest)).count();
        let depth = tuning.least_depth + (tuning.depth_factor * within_price as f64) as usize;
        if nearest.is_infinite() {
            builder.program.constant += penalty;
            origins.push(Origin { least: penalty, chain: None });
            continue;
        }
        draft.clear();
        let mut end = clients.beyond[client];
        for (&site, &cost) in live() {
            if fixings.of(site) == Opening::Open || draft.entries.len() == depth {
                end = cost;
                break;
            }
            draft.extend_to(rate * (cost - nearest));
            draft.entries.push((columns[site], 1.0));
        }
        draft.extend_to((rate * (end - nearest)).min(penalty));
        builder.program.constant += rate * nearest;
        let chain = (!draft.levels.is_empty()).then_some(builder.program.chains.len());
        origins.push(Origin { least: rate * nearest, chain });
        builder.chain(Role::Client, 1.0, &mut draft, Dual { value: rate * (price - nearest), is_active: false });
    }
    for (sign, limit) in [(1.0, fixings.fewest_to_open()), (-1.0, fixings.most_to_open())] {
        draft.clear();
        draft.entries.extend(fixings.sites(Opening::Free).map(|site| (columns[site], sign)));
        builder.row(Role::Count, f64::from(sign) * limit as f64, &mut draft, Dual::ZERO);
    }
    (builder.finish(), origins)
}

/// Builds the program of `simplex` again at the same basis, with `cuts` added. Sites that are decided are left out, and
/// so are earlier cuts whose dual is 0.
pub(super) fn revised(simplex: &Simplex, fixings: &Fixings, cuts: &[Cut]) -> (Program, Basis) {
    let old = &*simplex.program;
    let (mut builder, mut draft) = (Builder::new(old.constant, old.scale), Draft::default());
    builder.random = seeded(old.columns.len() as u64);
    // For each old column, its new number if it stays. If it is left out, whether its site is open.
    let renumber = |(number, column): (usize, &Column)| match column.site.map(|site| fixings.of(site)) {
        Some(decided @ (Opening::Open | Opening::Closed)) if !simplex.is_basic(number) => Err(decided == Opening::Open),
        _ => {
            builder.basis.basic.extend(simplex.is_basic(number).then_some(builder.program.columns.len() as u32));
            Ok(builder.column(*column))
        }
    };
    let columns: Vec<Result<u32, bool>> = old.columns.iter().enumerate().map(renumber).collect();
    // Copies entries into a draft, and returns what the open sites that are left out add to the row.
    let copy = |draft: &mut Draft, entries: &mut dyn Iterator<Item = (u32, f32)>| {
        entries.fold(0.0, |open, (column, value)| match columns[column as usize] {
            Ok(column) => {
                draft.entries.push((column, value));
                open
            }
            Err(is_open) => open + f64::from(is_open) * f64::from(value),
        })
    };
    let mut shortfalls: BTreeMap<Row, Option<Shortfall>> =
        cuts.iter().flat_map(|cut| &cut.shortfalls).map(|&row| (row, None)).collect();
    for (number, chain) in old.chains.iter().enumerate() {
        let mut dual = Dual { value: simplex.dual_within_level(number), is_active: simplex.is_active(number) };
        let level = |level: u32| old.level(number, level).iter().map(|entry| (entry.column, entry.value));
        draft.clear();
        if chain.role == Role::Client {
            // The rows from this level up have an open site, so they are met, and are left out.
            let mut first_met = 0;
            while first_met < chain.top / 2 && copy(&mut draft, &mut level(first_met)) == 0.0 {
                first_met += 1;
                draft.extend_to(old.bottom(number, first_met));
            }
            let (row, mut above) = (|level| Row { chain: number as u32, level }, None);
            for (row, shortfall) in shortfalls.range_mut(row(0)..row(chain.top / 2)).rev() {
                if row.level >= first_met {
                    *shortfall = Some(Shortfall::Never);
                    continue;
                }
                // Rows that differ only in closed sites have become one level, which the highest of them has taken.
                // They fall short together, so they share its column.
                above = builder.split(chain.least, &mut draft, old.bottom(number, row.level), &mut dual).or(above);
                *shortfall = above.map(Shortfall::Column);
            }
            builder.chain(Role::Client, chain.least, &mut draft, dual);
        } else if chain.role != Role::Cut || dual.value > 0.0 {
            let open = copy(&mut draft, &mut level(0));
            builder.row(chain.role, chain.least - open, &mut draft, dual);
        }
    }
    for cut in cuts {
        // Without one of its terms a cut could be false, so one that lacks any is left out whole.
        let Some(terms) = cut.shortfalls.iter().map(|row| shortfalls[row]).collect::<Option<Vec<_>>>() else {
            continue;
        };
        let mut coefficients = BTreeMap::new();
        for term in terms {
            if let Shortfall::Column(column) = term {
                *coefficients.entry(column).or_insert(0.0) += 1.0;
            }
        }
        draft.clear();
        let open = copy(&mut draft, &mut cut.entries.iter().copied());
        draft.entries.extend(coefficients);
        builder.row(Role::Cut, cut.least - open, &mut draft, Dual::ZERO);
    }
    builder.finish()
}

impl Builder {
    fn new(constant: f64, scale: Scale) -> Self {
        let (columns, chains, bottoms, members) = (vec![], vec![], vec![], JaggedArray::default());
        let program = Program { columns, chains, levels: JaggedArray::default(), bottoms, members, constant, scale };
        Self { program, basis: Basis::default(), random: seeded(0) }
    }

    fn new_column(&mut self, site: Option<Site>, cost: f64) -> u32 {
        let perturbation = self.program.scale.perturbation * self.random.random::<f64>();
        self.column(Column { site, cost, perturbation })
    }

    fn column(&mut self, column: Column) -> u32 {
        self.program.columns.push(column);
        self.program.columns.len() as u32 - 1
    }

    /// Adds a row that every plan meets, as a chain with one level.
    fn row(&mut self, role: Role, least: f64, draft: &mut Draft, dual: Dual) {
        draft.extend_to(self.program.scale.penalty);
        self.chain(role, least, draft, dual);
    }

    /// Gives one level of a client a column of its own, which is 1 if the level's row falls short, so that cuts can use
    /// it.
    ///
    /// The level is the one that holds the dual `at`, and it becomes a row of its own. The levels above it become
    /// another client, who pays for them only as far as the new column is 1, and `draft` keeps those below. Returns the
    /// column, or none if an earlier call has taken that level out of `draft`.
    fn split(&mut self, least: f64, draft: &mut Draft, at: f64, dual: &mut Dual) -> Option<u32> {
        draft.make_rest_for(*dual);
        let (level, bottom) = draft.level_at(at);
        let &(end, top) = draft.levels.get(level)?;
        let shortfall = self.new_column(None, top - bottom);
        let entries = [&[(shortfall, -1.0)], &draft.entries[end..]].concat();
        let levels = draft.levels.drain(level..).skip(1).map(|above| (above.0 + 1 - end, above.1 - top)).collect();
        let is_paid = dual.value >= top;
        let above = if is_paid { Dual { value: dual.value - top, ..*dual } } else { Dual::ZERO };
        self.chain(Role::Client, 0.0, &mut Draft { entries, levels }, above);

        self.basis.basic.extend(is_paid.then_some(shortfall));
        let mut own = Dual::ZERO;
        if dual.value >= bottom {
            own = Dual { value: dual.value - bottom, is_active: dual.is_active || is_paid };
            *dual = Dual { value: bottom, is_active: false };
        }
        let entries = [&draft.entries[..end], &[(shortfall, 1.0)]].concat();
        self.row(Role::Level, least, &mut Draft { entries, levels: Vec::new() }, own);
        Some(shortfall)
    }

    fn chain(&mut self, role: Role, least: f64, draft: &mut Draft, dual: Dual) {
        if draft.levels.is_empty() {
            return;
        }
        if role == Role::Client {
            draft.make_rest_for(dual);
        }
        let level = draft.level_at(dual.value).0;
        let position = 2 * level + usize::from(dual.is_active && level < draft.levels.len());
        let Program { chains, levels, bottoms, .. } = &mut self.program;
        chains.push(Chain { role, least, first: levels.len() as u32, top: 2 * draft.levels.len() as u32 });
        self.basis.positions.push(position as u32);
        let mut start = 0;
        bottoms.push(0.0);
        for &(end, top) in &draft.levels {
            levels.push(draft.entries[start..end].iter().map(|&(column, value)| Entry { column, value, extent: 0 }));
            bottoms.push(top);
            start = end;
        }
        levels.push([]);
    }

    /// Lists each column's members by how many entries their chains have to pass to reach them.
    fn finish(self) -> (Program, Basis) {
        const FURTHEST: usize = 63;
        let Self { mut program, basis, .. } = self;
        let (mut members, mut distances) = (Vec::with_capacity(program.levels.items().len()), Vec::new());
        for (number, (chain, &position)) in program.chains.iter().zip(&basis.positions).enumerate() {
            let (first, reached) = (members.len(), program.below(number, position + 1).len());
            for level in 0..chain.top / 2 {
                for entry in program.level(number, level) {
                    let distance = (members.len() - first + 1).saturating_sub(reached).min(FURTHEST);
                    distances.push((distance, members.len() as u32));
                    members.push(Member { chain: number as u32, position: 2 * level, value: entry.value });
                }
            }
        }
        let order = JaggedArray::new(FURTHEST + 1, distances.iter().copied());
        let order = || (0..order.len()).flat_map(|distance| order.get(distance)).map(|&at| at as usize);
        let (entries, mut extents) = (program.levels.items_mut(), vec![0; program.columns.len()]);
        for at in order() {
            let extent = &mut extents[entries[at].column as usize];
            *extent += 1;
            entries[at].extent = *extent;
        }
        program.members = JaggedArray::new(extents.len(), order().map(|at| (entries[at].column as usize, members[at])));
        (program, basis)
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use super::*;
    use crate::exact::bnb::Tuning;
    use crate::exact::bnb::relax::{Limits, Prices};
    use crate::exact::bnb::tests::case::Case;
    use crate::model::Reach;
    use crate::run::Stop;

    /// The sum of two neighbouring rows of a client, which every plan meets.
    fn sum_of_rows(program: &Program, chain: usize, level: u32) -> Cut {
        let mut sums = BTreeMap::new();
        for entry in [level, level + 1].into_iter().flat_map(|level| program.below(chain, 2 * level + 1)) {
            *sums.entry(entry.column).or_insert(0.0) += entry.value;
        }
        let shortfalls = [level, level + 1].map(|level| Row { chain: chain as u32, level }).to_vec();
        Cut { entries: sums.into_iter().collect(), shortfalls, least: 2.0, merit: 0.0 }
    }

    #[test]
    fn a_cut_stays_valid_when_closed_sites_merge_two_of_its_rows() {
        let mut merged = 0;
        for seed in 0..400 {
            let (case, random) = (Case::without_queues(seed), &mut seeded(seed));
            let (model, tuning, stop) = (&case.model, &Tuning::default(), &Stop::never());
            let Some(fixings) = case.random_fixings(random) else { continue };
            let context = Context { model, reach: &Reach::new(model, || false), stop, tuning, probe: &() };
            let limits = Limits { incumbent: case.optimum(), cutoff: f64::INFINITY, scale: model.objective.scale };
            let start = Start::new(Fixings::new(model), limits, None);
            let (clients, prices) = Prices::first(context, &start).unwrap().clients.unwrap();
            let (program, basis) = first(context, (&clients, &prices), &start).0;
            let simplex = Simplex::new(Arc::new(program), &basis, &start.fixings);

            let (old, mut cuts) = (&simplex.program, Vec::new());
            let is_closed =
                |entry: &Entry| fixings.of(old.columns[entry.column as usize].site.unwrap()) == Opening::Closed;
            for (number, chain) in old.chains.iter().enumerate().filter(|(_, chain)| chain.role == Role::Client) {
                for level in 1..chain.top / 2 {
                    merged += usize::from(old.level(number, level).iter().all(is_closed));
                    cuts.push(sum_of_rows(old, number, level - 1));
                }
            }
            let (program, basis) = revised(&simplex, &fixings, &cuts);
            assert_eq!(program.chains.iter().filter(|chain| chain.role == Role::Cut).count(), cuts.len());
            let mut simplex = Simplex::new(Arc::new(program), &basis, &fixings);
            simplex.solve(f64::INFINITY, 10_000_000, u64::MAX);
            let bound = simplex.program.bound(model, &fixings, &simplex.duals).0.bound;
            assert!(bound <= case.best_under(&fixings), "seed {seed}: {bound} is above {}", case.best_under(&fixings));
        }
        assert!(merged > 1000, "only {merged} pairs of rows were merged");
    }
}
