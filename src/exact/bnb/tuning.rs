//! Every tunable number and size cap of the `bnb` method.
//!
//! A bound is valid at any multipliers, so none of these can make a proof false: they decide only
//! how soon it comes, and in how much memory. Tests rely on that to shrink the caps until tiny
//! instances take the paths of large ones. What a proof does depend on, the allowances for
//! rounding, is in `relax/rounding.rs`.
//!
//! Work is counted in list entries read by the assignment relaxation, of which a core reads roughly
//! a billion in a second. The other relaxations convert their steps to that unit.

/// How many slopes bound the search for catchments side by side. It is fixed so that they fit vector registers.
pub(super) const LANES: usize = 12;

/// The defaults were measured on generated networks, p-median benchmarks and real maps.
#[derive(Clone, Debug, Default)]
pub(crate) struct Tuning {
    pub search: SearchTuning,
    pub primal: PrimalTuning,
    pub scales: ScaleTuning,
    pub assignment: AssignmentTuning,
    pub catchment: CatchmentTuning,
    pub closest: ClosestTuning,
    pub radius: RadiusTuning,
}

/// Declares a group of settings, each with its default beside its reason.
macro_rules! settings {
    ($(#[$doc:meta])* $name:ident { $($(#[$field_doc:meta])* $field:ident: $type:ty = $default:expr,)* }) => {
        $(#[$doc])*
        #[derive(Clone, Debug)]
        pub(crate) struct $name {
            $($(#[$field_doc])* pub $field: $type,)*
        }

        impl Default for $name {
            fn default() -> Self {
                Self { $($field: $default,)* }
            }
        }
    };
}

/// The terms on which a relaxation challenges the leader. The [schedule](super::schedule) applies them.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Trial {
    /// Whether there is a trial at all.
    pub is_held: bool,
    /// The work that the leader's tree gets if this is the first trial, so that an easy proof never pays for one.
    pub head_start: u64,
    /// It gets this much more for each pair of a site and a vertex or street.
    pub head_start_per_pair: u64,
    /// It gets none if a good plan has more facilities than this, or if its root leaves a relative gap above that.
    pub most_facilities: usize,
    pub wide_gap: f64,
    /// A leader without a head start has its root curtailed after this many rounds.
    pub leaders_rounds: usize,
    /// Whether it is tried in a proof that has a budget, and so is short.
    pub within_budget: bool,
    /// The rounds that its root gets before it is compared with the leader.
    pub grace_rounds: usize,
    /// It is dismissed if its root is still behind after this many.
    pub most_rounds_behind: usize,
    /// Past its root, it is promoted as soon as it leads by this share of the gap that it started with.
    pub clear_lead: f64,
    /// The trial ends when it has done this many times the work of its root.
    pub length_in_roots: u64,
}

settings! {
    /// The tree, whichever relaxation bounds it.
    SearchTuning {
        /// Progress at the root is judged over a stage of this many rounds, as one round is too noisy.
        rounds_per_stage: usize = 4,
        /// A root that converges gradually ends after this many stages, and any root after this many rounds.
        most_stages: usize = 60,
        most_rounds: usize = 2000,
        /// It also ends once this many more stages like its last would not close the gap.
        stages_ahead: f64 = 15.0,
        /// Any other node is divided after this many rounds.
        most_node_rounds: usize = 8,
        /// It is also divided once this many more rounds like its last would not reach the cutoff.
        rounds_ahead: f64 = 4.0,
        /// A batch has this many nodes for each thread. More balance the threads, and fewer follow the best bound.
        nodes_per_thread: usize = 4,
        /// In a large tree it has one for each so many that wait, up to the second number.
        waiting_per_node: usize = 16,
        most_nodes_per_thread: usize = 16,
        /// About the most memory that a tree's waiting nodes hold.
        frontier_bytes: usize = 1 << 30,
        /// About the memory of a waiting node, apart from its fixings and multipliers.
        node_overhead_bytes: usize = 200,
    }
}

settings! {
    /// The primal heuristic.
    PrimalTuning {
        /// The work of the local search for each vertex or street that it comes to.
        visit_work: f64 = 20.0,
        /// About the work of a descent, for each vertex or street and each move tried there.
        descent_work: f64 = 150.0,
        /// The heuristic does this much for each unit of the proof's work, while it finds better plans.
        share: f64 = 0.3,
        /// That halves once it has gone without one for this many times the work of the last, and so many descents.
        halving_work: f64 = 1.0,
        halving_descents: f64 = 40.0,
        /// A turn has a part of a dive as long as this many descents.
        descents_per_plunge: f64 = 4.0,
        /// A root is rounded only if a good plan has this many sites. With fewer, its own choice does as well.
        facilities_for_rounding: usize = 20,
    }
}

settings! {
    /// The usual sizes of the multipliers, which set the lengths of their steps.
    ScaleTuning {
        /// Without a plan, a server is priced as in an average facility, taken as no busier than this.
        highest_utilization: f64 = 0.95,
        /// In customers' time. The usual price of a server is kept from 0, where it could not grow by factors, and from
        /// the blow-up of a nearly saturated plan.
        usual_server_price: [f64; 2] = [1e-9, 1e4],
        /// Where time and servers cost nothing, all servers together are priced at this share of the objective.
        token_server_price: f64 = 1e-4,
        /// A server's multiplier stays within these factors of that, where the grid of slopes covers it.
        server_price_factors: [f64; 2] = [1e-3, 1e5],
        /// A client's multiplier is measured in usual trips, plus this share of what its service costs in servers.
        service_share: f64 = 0.1,
        /// The usual slope of a queue is this many doublings above the lowest on the grid that is not 0.
        doublings_below: i32 = 12,
        /// Numbers of servers are told apart by this many bits after the leading one, and bounded in
        /// strides beyond that. With 6, each is alone up to 127, and a stride is then about a percent.
        server_bits: u32 = 6,
    }
}

settings! {
    /// The assignment relaxation, and its volume algorithm.
    AssignmentTuning {
        /// The most list entries over all clients, at 12 bytes each.
        most_entries: usize = 64_000_000,
        /// Streets are sampled more finely, and first lists are of the usual length, only within this many.
        usual_entries: usize = 16_000_000,
        /// If exact segments have more than this many, the root starts with one sample at each vertex.
        quick_entries: usize = 300_000,
        /// It is built again, finer, once that loses this share of the gap. Once it has stalled, the second share is
        /// enough, and any if exact segments fit, as a tree gains from them in other ways too.
        overwhelming_roughness: f64 = 0.7,
        tolerated_roughness: f64 = 0.03,
        /// Beyond this many entries, exact segments make the bound too slow to be worth their exactness.
        most_segment_entries: usize = 8_000_000,
        /// A sampled street has at most this many pieces, which leave about 0.1% of gap.
        most_pieces: usize = 4,
        /// A sample pays a `far_cost` only if all its customers are far, which leaves a gap in proportion to
        /// the length of a piece, and not to its square. A street then has this many cuts on average.
        cuts_with_far_cost: usize = 24,
        /// A client's first list has this many sites, plus the next number times the sites for each facility.
        least_depth: usize = 8,
        depth_per_share: usize = 4,
        /// Or this number times, where that would be too many entries.
        short_depth_per_share: usize = 2,
        /// Lists double when more than this share of the demand is held down by the end of its list.
        /// At a stall they also double, if that is cheap, when they lose as much as rough streets may.
        tolerated_shortfall: f64 = 1e-3,
        /// The multipliers get this many rounds to settle before that is judged.
        settling_rounds: usize = 8,
        /// A multiplier is held down if it is within this many units of the end of its list.
        held_within: f64 = 0.01,
        /// With more entries than this, one evaluation is worth sharing among threads.
        parallel_entries: usize = 150_000,
        /// Clients are offered to sites in at most this many districts at a time. Each has at least so many entries,
        /// and so many more for each site.
        most_districts: usize = 8,
        district_entries: usize = 100_000,
        district_depth: usize = 200,
        /// With more entries than this, steps price only a core of the sites, and offers are kept between rounds.
        core_entries: usize = 200_000,
        /// A core has the best sites, so many for each facility; those that are this open; and one in so many others.
        core_per_facility: usize = 4,
        core_openness: f64 = 1e-3,
        core_stride: usize = 32,
        /// The best stay in it for this many rounds.
        core_memory: usize = 4,
        /// The next is broader by the first factor if the other sites took back more than these shares of a round's
        /// gain and of the gap. Every round narrows it by the second.
        tolerated_core_loss: [f64; 2] = [0.4, 0.02],
        core_growth: f64 = 2.0,
        core_shrinkage: f64 = 0.85,
        /// It is used only if it has no more than this share of the free sites.
        largest_core: f64 = 0.6,
        /// Offers are made again once only this share of their sites is free, or this share of the demand wants more.
        refilling_share: f64 = 0.8,
        tolerated_cramping: f64 = 1e-3,
        /// A thread then takes at least this many sites at a time.
        sites_per_task: usize = 8,
        /// A client is offered to sites this many units beyond its multiplier, so that it can rise within a round.
        headroom: f64 = 0.15,
        /// With exact clients, the lowest slope of a queue is this share of what service costs in servers. A
        /// higher one keeps the lists short, and a lower one keeps the cost of an idle server.
        floor_share: f64 = 0.7,
        /// The grid of slopes has 2 to this power in each doubling. The most is 7.
        slope_bits: u32 = 4,
        /// A first multiplier is this share of the way from the client's site in a good plan to its second choice.
        guide_share: f64 = 0.25,
        /// It also has this share of each customer's part of what the sites cost.
        site_share: f64 = 0.5,
        /// The clients are offered afresh after this many steps, which is one round.
        steps_per_round: u32 = 22,
        /// The share of the gap that a step aims to close, at first: at a root, at one that starts from another's
        /// prices, and at any other node.
        root_step_factor: f64 = 0.3,
        warm_step_factor: f64 = 0.1,
        node_step_factor: f64 = 0.6,
        /// It grows by this after an improving step that agrees with the direction, up to the second number.
        step_growth: f64 = 1.2,
        most_step_factor: f64 = 2.0,
        /// It shrinks by this after more than `patience` steps without progress.
        step_shrinkage: f64 = 0.66,
        patience: u32 = 4,
        /// A client's multiplier moves in proportion to the cost of its second choice, plus this many units.
        least_pace: f64 = 0.1,
        /// No step moves a client's multiplier by more than this many units.
        longest_step: f64 = 10.0,
        /// Nor the logarithm of the server's by more than this.
        longest_server_step: f64 = 0.3,
        /// The newest subgradient's weight in the direction is at most this at first.
        first_weight: f64 = 0.3,
        /// That limit is multiplied by this after each round, down to the second number.
        weight_decay: f64 = 0.94,
        last_weight: f64 = 0.01,
        /// The weight is at least its limit divided by this.
        weight_range: f64 = 10.0,
        /// The work of a step for each client and for each site, beside that of the entries.
        client_work: usize = 4,
        site_work: usize = 20,
    }
}

settings! {
    /// The catchment relaxation, and its column generation.
    CatchmentTuning {
        /// Its root is dear, and shows within a few rounds whether it will lead. The first only finds its feet.
        trial: Trial = Trial {
            is_held: true,
            head_start: 0,
            head_start_per_pair: 500,
            most_facilities: usize::MAX,
            wide_gap: f64::INFINITY,
            leaders_rounds: usize::MAX,
            within_budget: true,
            grace_rounds: 1,
            most_rounds_behind: 16,
            clear_lead: 0.0,
            length_in_roots: 1,
        },
        /// The most sites times vertices and streets, which is about the branches of all their trees.
        most_branches: usize = 2_000_000,
        /// Each site has a border with every other, several times over.
        most_sites: usize = 400,
        /// The search for a catchment grows exponentially with its streets, and with more than this on average is hopeless.
        most_streets_per_facility: usize = 100,
        /// Catchments are sought for each number of servers in turn, and with many, one more or less matters little.
        most_servers: usize = 2000,
        most_servers_per_facility: usize = 64,
        /// Rounds of the assignment relaxation, on the vertices alone, that give the first multipliers.
        guide_rounds: usize = 24,
        /// The root's first temperature, as a share of what each facility contributes to the gap.
        root_temperature: f64 = 0.3,
        /// Where there is no gap to go by, this share of each facility's part of the objective is used.
        fallback_temperature: f64 = 1e-3,
        /// A node's first temperature, as a share of its gap. A decision leaves a hole about as deep as
        /// the gap, and multipliers move by about the temperature in a step.
        node_temperature: f64 = 0.3,
        /// It is kept within these shares of the root's first temperature.
        node_temperatures: [f64; 2] = [0.01, 1.0],
        /// What the temperature is multiplied by after each step.
        root_cooling: f64 = 0.95,
        node_cooling: f64 = 0.9,
        /// A step prices every site and then makes some passes over the master's rows.
        steps_per_round: usize = 5,
        passes_per_step: usize = 10,
        /// In temperatures: columns are sought up to the first reduced cost, and kept up to the second.
        sought: f64 = 3.0,
        kept: f64 = 30.0,
        /// A round's last step looks this many gaps up, to find the sites that can be closed.
        closing_gaps: f64 = 1.2,
        /// But at first only this many times as far as the other steps. That doubles while it takes less work than
        /// they do together, up to the second number, and halves while it takes more.
        closing_reach: [f64; 2] = [2.0, 32.0],
        /// A site gives the master at most this many columns in a step.
        columns_per_site: usize = 50,
        /// Its search settles for a bound after this many nodes.
        nodes_per_site: u64 = 500_000,
        /// It recurses once for each branch of a catchment, so it also settles for a bound beyond this many.
        most_depth: usize = 3000,
        /// The relaxation is intractable if more than one in this many sites run out of nodes, or if one step
        /// takes more than this work.
        intractable_one_in: usize = 3,
        most_step_work: u64 = 400_000_000,
        /// The grid of slopes has 2 to this power in each doubling.
        slope_bits: u32 = 4,
        /// The slopes that bound that search, as levels above the one at which a customer pays for just
        /// its own service. They rise.
        slope_offsets: [isize; LANES] = [-14, -6, -2, 0, 2, 4, 6, 9, 13, 19, 30, 54],
        /// The work of a node of that search, and of a column in a pass apart from its rows.
        node_work: u64 = 30,
        column_work: usize = 30,
        /// Added to both sides of a row of the master, so that one with next to no weight is left alone.
        cushion: f64 = 0.01,
        /// In temperatures, the longest step of a vertex's multiplier. A vertex that no column covers
        /// has no weights to show when it has risen enough.
        longest_cover_step: f64 = 0.01,
        /// That is this much longer for a vertex with the mean demand, and so in proportion.
        cover_step_by_rate: f64 = 0.02,
        /// A row's multiplier is pulled back by this much weight for each temperature that it has moved in a step.
        row_damping: f64 = 0.1,
        /// And of the multipliers of the count of sites, and of the other two totals.
        longest_count_step: f64 = 1.0,
        longest_total_step: f64 = 0.5,
        /// The Newton steps on those two are damped by this much for each facility.
        damping: f64 = 0.02,
        /// One takes at most this share off what a server's price is above its cost, which must stay positive.
        most_price_cut: f64 = 0.1,
        /// About the servers that one more unit of load calls for.
        servers_per_load: f64 = 1.1,
    }
}

/// How an ascent by Adam's rule starts, and how it slows down.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Annealing {
    /// The most that a client's multiplier moves in a step, in its unit.
    pub step_size: f64,
    /// The smoothing, as a share of what each facility contributes to the gap.
    pub temperature: f64,
    /// Both are multiplied by this after each step.
    pub decay: f64,
    pub steps_per_round: u32,
}

settings! {
    /// The closest-assignment relaxation, and its ascent by Adam's rule.
    ClosestTuning {
        /// Its root can start far below the leader's. It follows streets exactly, for less work than segments take.
        trial: Trial = Trial {
            is_held: true,
            head_start: 30_000_000,
            head_start_per_pair: 0,
            most_facilities: usize::MAX,
            wide_gap: 0.01,
            leaders_rounds: usize::MAX,
            within_budget: false,
            grace_rounds: 8,
            most_rounds_behind: usize::MAX,
            clear_lead: 0.15,
            length_in_roots: 3,
        },
        /// No lattice is made with more calls than this.
        most_calls: usize = 1_000_000,
        /// Nor is one begun with more vertices and streets, however few of those have demand.
        most_places: usize = 200_000,
        /// The vertices list at most this many sites in all.
        most_distances: usize = 4_000_000,
        /// Customers are followed past this many sites, and past all that cost less than their price and so many units.
        least_depth: usize = 4,
        headroom: f64 = 0.5,
        /// Both double, at most so many times, when a root stalls with this share of the customers sent elsewhere.
        most_doublings: u32 = 4,
        tolerated_departures: f64 = 0.01,
        /// With more calls than this, one evaluation is worth sharing among threads.
        parallel_calls: usize = 20_000,
        /// A node's lattice is made again when more than this share of its free sites has been decided.
        tolerated_waste: f64 = 0.1,
        /// The root starts far from the best multipliers, and a node near them.
        at_root: Annealing = Annealing { step_size: 0.06, temperature: 0.15, decay: 0.991, steps_per_round: 35 },
        below_root: Annealing = Annealing { step_size: 0.03, temperature: 0.1, decay: 0.97, steps_per_round: 14 },
        /// Where there is no gap to set the temperature by, this share of the objective is used.
        fallback_gap: f64 = 0.01,
        /// How much of the running mean of a gradient, and of its square, is kept at each step.
        momentum: f32 = 0.97,
        memory: f32 = 0.97,
        /// Gradients, which are shares of a client, count for less when they are smaller than this.
        epsilon: f32 = 0.02,
        /// An inequality's multiplier moves this many times as far as a client's.
        inequality_step: f32 = 0.5,
        /// And the logarithm of the server's this many.
        server_step: f32 = 0.4,
        /// The lowest slope of a queue, as a share of what service costs in servers.
        floor_share: f64 = 0.9,
        /// The grid of slopes has 2 to this power in each doubling. Margins crowd together where trips are short.
        slope_bits: u32 = 7,
        /// A choice this many temperatures worse than the best has no weight.
        negligible: f64 = 12.0,
        /// Bisections that find the value at which sites open softly.
        bisections: usize = 16,
        /// A site that is less open than this is taken to serve nobody.
        least_openness: f64 = 1e-4,
        /// The work of a step for each call, and the calls that a site counts as.
        call_work: u64 = 16,
        calls_per_site: usize = 60,
        /// The work of making a node's lattice, for each call.
        setup_work: u64 = 100,
    }
}

settings! {
    /// The radius relaxation, and its simplex method.
    RadiusTuning {
        /// It starts from the leader's multipliers and only improves on them, so it wins at its root. Only with few
        /// facilities does the leader get a head start: its tree is then shallow, and the program is dense.
        trial: Trial = Trial {
            is_held: true,
            head_start: 3_000_000_000,
            head_start_per_pair: 0,
            most_facilities: 16,
            wide_gap: f64::INFINITY,
            leaders_rounds: 12,
            within_budget: true,
            grace_rounds: usize::MAX,
            most_rounds_behind: usize::MAX,
            clear_lead: -1.0,
            length_in_roots: 1,
        },
        /// A client lists this many sites, plus the next number times those that its multiplier reaches.
        least_depth: usize = 16,
        depth_factor: f64 = 2.0,
        /// The clock is read, and sites are fixed, after this much work.
        work_per_round: u64 = 100_000_000,
        /// The relaxation is intractable if its first program takes more than this.
        most_root_work: u64 = 100_000_000_000,
        /// A root's program is made again when this share of its sites is decided, at this work for each entry.
        tolerated_waste: f64 = 0.2,
        entry_work: u64 = 30,
        /// A root gets at most this many rounds of cuts.
        most_cut_rounds: usize = 200,
        /// It gets no more once so many rounds together have closed less than this share of the gap.
        cut_patience: usize = 4,
        least_cut_gain: f64 = 0.2,
        /// A round adds at most this many cuts, each from rows with at most this many entries in all.
        cuts_per_round: usize = 200,
        most_cut_entries: usize = 800,
        /// A cut must be violated by this much, and its fractional columns be in at most so many better ones on average.
        least_violation: f64 = 0.05,
        cuts_per_column: usize = 3,
        /// Odd sets of rows are sought around one in this many fractional columns, and at most so many kept there.
        columns_per_neighbourhood: usize = 2,
        cuts_per_neighbourhood: usize = 4,
        /// Their rows have at most this slack, and each entry ranks as this much more.
        most_slack: f64 = 0.5,
        entry_weight: f64 = 1e-3,
        /// The sites that are tried before branching, and the iterations that each side gets.
        trials_at_root: usize = 16,
        trials_per_node: usize = 4,
        trial_iterations: u64 = 20,
        /// A step of a dive opens one in this many of the fractional sites, and a dive gives up after so much work.
        dive_stride: usize = 30,
        dive_work: u64 = 1_000_000_000,
    }
}
