//! Builds an instance in code, solves it, and prices a rival plan.
//!
//! Run it with `cargo run --release --example clinics`.

use queueloc::{Candidate, Edge, Instance, Options, Plan, Problem};

fn main() -> queueloc::Result<()> {
    // Lengths in km, and patients per hour along each street.
    let streets = vec![
        Edge::new("north", "centre", 3.0, 9.0),
        Edge::new("centre", "east", 2.0, 8.0),
        Edge::new("centre", "south", 4.0, 6.0),
        Edge::new("east", "south", 3.5, 5.0),
    ];
    let mut instance = Instance::new(2, streets, ["north", "centre", "east", "south"].map(Candidate::new).to_vec());
    instance.servers = Some(7);
    instance.service_rate = Some(6.0);
    instance.speed = 20.0;
    let problem = Problem::new(instance)?;

    let best = queueloc::solve(&problem, &Options::default())?;
    println!("The best plan\n{}", queueloc::summary(&problem, &best));

    let rival = queueloc::evaluate(&problem, &Plan::open(["north", "south"]))?;
    println!("One clinic at each end\n{}", queueloc::summary(&problem, &rival));
    Ok(())
}
