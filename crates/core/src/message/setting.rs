//! The options that a message can name.

/// Declares the settings once, so that [`Setting::ALL`] cannot miss one.
macro_rules! settings {
    ($($(#[$doc:meta])* $variant:ident = $name:literal,)*) => {
        /// Something that the user chooses in a call: a flag on the command line, or a keyword elsewhere.
        ///
        /// The keys of a file are not settings, since they are spelled the same for every front end.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum Setting {
            $($(#[$doc])* $variant,)*
        }

        impl Setting {
            /// Every setting that a message can name.
            pub const ALL: &[Self] = &[$(Self::$variant,)*];

            /// Its name as an identifier, such as `length_unit`.
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name,)*
                }
            }
        }
    };
}

// A new setting goes last, because a program may have cast the released ones to their numbers.
settings! {
    /// The method of a solve, or the one to tune.
    Method = "method",
    /// Where a solve's first plan comes from.
    WarmStart = "warm_start",
    /// The relative gap at which a solve stops.
    Gap = "gap",
    /// How many threads to use.
    Threads = "threads",
    /// The parameters of the paper's algorithms.
    Parameters = "parameters",
    /// The sites, and perhaps the servers, of a given plan.
    Plan = "plan",
    /// Today's plan, to compare with.
    Baseline = "baseline",
    /// The claimed value of a plan.
    Objective = "objective",
    /// How many sites open.
    Facilities = "facilities",
    /// How many servers they share.
    Servers = "servers",
    /// The share of time that servers are to be busy.
    Utilization = "utilization",
    /// Customers that one server finishes per unit of time.
    ServiceRate = "service_rate",
    /// The mean time of one service, in place of its rate.
    ServiceTime = "service_time",
    /// The longest mean time at a facility.
    MaxWait = "max_wait",
    /// The speed of travel.
    Speed = "speed",
    /// What an open site costs.
    SiteCost = "site_cost",
    /// What a server costs.
    ServerCost = "server_cost",
    /// What a customer's time is worth.
    TimeCost = "time_cost",
    /// The longest travel time of any customer.
    MaxTrip = "max_trip",
    /// What each longer trip costs.
    FarCost = "far_cost",
    /// The share of customers who are to queue no longer than some time.
    ServiceLevel = "service_level",
    /// The coefficient of variation of a service time, in the model.
    ServiceCv = "service_cv",
    /// The hours that the sites are open in a day or a year.
    OpenHours = "open_hours",
    /// The demand that an import spreads, or scales to.
    TotalDemand = "total_demand",
    /// The weighted points that an import takes as its demand.
    DemandPoints = "demand_points",
    /// Which sites may open, or how many may.
    Candidates = "candidates",
    /// The furthest that a point may be from a street.
    MaxDistance = "max_distance",
    /// Whether customers drive or walk.
    Profile = "profile",
    /// Whether to make every street two-way.
    IgnoreOneway = "ignore_oneway",
    /// Whether each row of an edge list goes in one direction only.
    Directed = "directed",
    /// How close line ends must come to be joined.
    Snap = "snap",
    /// The node file of an import, or how many junctions to generate.
    Nodes = "nodes",
    /// A TNTP trips file.
    Trips = "trips",
    /// The coordinate system.
    Crs = "crs",
    /// The unit of a file's lengths.
    LengthUnit = "length_unit",
    /// The column of an edge's first node.
    FromColumn = "from_column",
    /// The column of an edge's second node.
    ToColumn = "to_column",
    /// The column of lengths.
    LengthColumn = "length_column",
    /// The column of demand.
    DemandColumn = "demand_column",
    /// The column that marks one-way streets.
    OnewayColumn = "oneway_column",
    /// The column of nodes' ids.
    IdColumn = "id_column",
    /// The column of eastings or longitudes.
    XColumn = "x_column",
    /// The column of northings or latitudes.
    YColumn = "y_column",
    /// The column of demand points' weights.
    WeightColumn = "weight_column",
    /// The column of the sites' costs.
    CostColumn = "cost_column",
    /// The period that those costs are for.
    CostPeriod = "cost_period",
    /// The layer or sheet of an import's main file.
    Layer = "layer",
    /// The layer of the file of candidates.
    CandidatesLayer = "candidates_layer",
    /// The layer of the file of demand.
    DemandLayer = "demand_layer",
    /// The coordinate system of the file of candidates.
    CandidatesCrs = "candidates_crs",
    /// The coordinate system of the file of demand.
    DemandCrs = "demand_crs",
    /// Whether to read a download that was cut short.
    AllowIncomplete = "allow_incomplete",
    /// Whether to leave out rows that cannot be placed.
    SkipUnplaced = "skip_unplaced",
    /// Whether to leave the way from a point to its street out of a trip.
    IgnoreAccess = "ignore_access",
    /// The unit of a file's times.
    TimeUnit = "time_unit",
    /// Whether the file is a table of trips.
    Matrix = "matrix",
    /// Whether that table has a row for each site.
    Transpose = "transpose",
    /// Whether trips are straight lines.
    Straight = "straight",
    /// What straight lines are rounded down to.
    Step = "step",
    /// Driving speeds by class of road.
    RoadSpeeds = "road_speeds",
    /// A page that shows how a network was read.
    Preview = "preview",
    /// The column of the sites' names.
    NameColumn = "name_column",
    /// The column that marks the sites that must open.
    RequiredColumn = "required_column",
    /// The column of speeds.
    SpeedColumn = "speed_column",
    /// The column of travel times.
    TimeColumn = "time_column",
    /// The code page of a CSV file.
    Encoding = "encoding",
    /// The decimal mark of a CSV file.
    Decimal = "decimal",
    /// The format of an export.
    Format = "format",
    /// Whether to refine an exported MILP until it is exact.
    Refine = "refine",
    /// The name of a recipe for a random instance.
    Preset = "preset",
    /// Whether a random instance has fast travel, so that queueing weighs heavily.
    Congested = "congested",
    /// How a random instance gives its trips.
    Travel = "travel",
    /// The share of a random matrix that is null.
    Unusable = "unusable",
    /// How much the costs of a random instance's sites differ.
    CostSpread = "cost_spread",
    /// The seed of the random choices.
    Seed = "seed",
    /// How many runs each trial of a tuning has.
    Seeds = "seeds",
    /// The log of a study.
    Log = "log",
    /// How many customers to simulate.
    Customers = "customers",
    /// The coefficient of variation of a simulated service time.
    Cv = "cv",
    /// The columns of the levels, or of the nodes, at the two ends of a line.
    LevelColumns = "level_columns",
    /// Whether every warning of an import is an error.
    Strict = "strict",
    /// The most that the open sites and the servers may cost.
    Budget = "budget",
    /// What the best plan has least of.
    Minimize = "minimize",
    /// A factor on all the demand.
    DemandScale = "demand_scale",
    /// The file that says how demand varies over a day or a week.
    Periods = "periods",
    /// The times of day at which shifts begin.
    Shifts = "shifts",
    /// How many plans to find.
    Alternatives = "alternatives",
    /// By how many sites those plans must differ.
    DifferBy = "differ_by",
    /// The most of today's sites that may close.
    MaxClosures = "max_closures",
    /// The most new sites that may open.
    MaxOpenings = "max_openings",
    /// How many sites open for each value of a column.
    OpenPer = "open_per",
    /// The column that marks today's sites.
    ExistingColumn = "existing_column",
    /// The column of the sites' capacities.
    CapacityColumn = "capacity_column",
    /// The column of the sites' own service times.
    ServiceTimeColumn = "service_time_column",
    /// Whether to add servers for the queues that carry over from one period to the next.
    StaffForCarryOver = "staff_for_carry_over",
    /// How many districts of a random instance must each have an open site.
    Districts = "districts",
    /// The capacity of a random instance's sites, in even shares of the demand.
    Headroom = "headroom",
    /// How much the service rates of a random instance's sites differ.
    RateSpread = "rate_spread",
    /// A title for reports.
    Title = "title",
    /// The currency that reports write amounts in.
    Currency = "currency",
    /// What reports call a site.
    SiteNoun = "site_noun",
    /// What reports call a server.
    ServerNoun = "server_noun",
    /// What reports call a customer.
    CustomerNoun = "customer_noun",
    /// The columns of the demand that an import keeps for grouping its customers.
    KeepColumns = "keep_columns",
    /// A column of the zones by which the customers are grouped.
    By = "by",
    /// The file that each zone's trips are written to.
    Zones = "zones",
    /// A file of boundaries to draw behind a map.
    Backdrop = "backdrop",
    /// The layer of that file.
    BackdropLayer = "backdrop_layer",
    /// The coordinate system of that file.
    BackdropCrs = "backdrop_crs",
    /// The column of that file that holds the names to draw.
    BackdropNames = "backdrop_names",
    /// Who decides which site a customer uses.
    Assignment = "assignment",
    /// The column of a table that says where each zone is sent.
    AssignmentColumn = "assignment_column",
    /// The column in which the rows of one site have the same value.
    MergeSites = "merge_sites",
    /// The most servers at a site that has no limit of its own.
    MaxServers = "max_servers",
    /// The table of each zone's mean trip to each site.
    TripMatrix = "trip_matrix",
    /// The file that a solve writes its proof to.
    Certificate = "certificate",
    /// The sites that must be open.
    KeepOpen = "keep_open",
    /// The sites that must be closed.
    KeepClosed = "keep_closed",
    /// The sites that must be open with a given number of servers.
    Staff = "staff",
    /// Further candidates, by their positions.
    AddSites = "add_sites",
}

/// A setting as a message names it. It is displayed in the command line's spelling.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Mention {
    /// Which setting.
    pub setting: Setting,
    /// What the message proposes to set it to, if anything.
    pub value: Option<Value>,
}

/// A value for a setting, of a kind that tells a front end whether to quote it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Value {
    /// A switch, turned on.
    On,
    /// A number, as it is written.
    Number(String),
    /// A name or other text, without quotes.
    Text(String),
}

impl Setting {
    /// This switch, turned on.
    #[doc(hidden)]
    pub fn on(self) -> Mention {
        Mention { setting: self, value: Some(Value::On) }
    }

    #[doc(hidden)]
    pub fn with_number(self, number: impl ToString) -> Mention {
        Mention { setting: self, value: Some(Value::Number(number.to_string())) }
    }

    #[doc(hidden)]
    pub fn with_text(self, text: impl Into<String>) -> Mention {
        Mention { setting: self, value: Some(Value::Text(text.into())) }
    }
}

impl From<Setting> for Mention {
    fn from(setting: Setting) -> Self {
        Self { setting, value: None }
    }
}
