//! Format 3 through the library and the command: periods, groups, budgets, other objectives and alternatives.

mod carry_over;
mod columns;
mod further;
mod hours;
mod keys;
mod logs;
mod planned;
mod rotas;
mod sweeps;
mod whole_zones;

use queueloc::Instance;
use queueloc_oracle::Shape;

use crate::support::{Folder, in_project};

fn board_instance(seed: u64) -> Instance {
    Instance::from_json(&queueloc_oracle::board_instance(seed, Shape(10, 7, 4)).to_json()).unwrap()
}

/// Five sites in a valley, with every key of format 3.
fn valley() -> Instance {
    Instance::read(in_project("tests/stored/instance-3.json")).unwrap()
}

fn folder_with(instance: &Instance) -> Folder {
    let folder = Folder::new();
    folder.write("valley.json", instance.to_json());
    folder
}
