//! `queueloc serve`: a workbench in the browser.
//!
//! The page holds nothing but what it shows. It sends each action to the [`desk`], which turns the form and the what-ifs into
//! the flags of `import` and `solve`, reads those with the commands' own parsers, and calls the library. That is why the
//! commands that the page shows give the same figures.

mod action;
mod desk;
mod fault;
mod folder;
mod form;
mod guard;
mod http;
mod lists;
mod recipe;
mod record;
mod scenario;
mod search;
mod shelf;
mod source;
mod town;
mod view;
mod workbench;

use std::io::Write;
use std::net::{Ipv4Addr, TcpListener};
use std::path::PathBuf;

use queueloc_core::files::text;

use self::folder::Folder;
use self::guard::Guard;
use self::workbench::Workbench;
use super::{Exit, output, signals};
use crate::{Error, Instance, Problem, Result};

const AFTER_HELP: &str = "\
The workbench listens on this computer alone, and answers only at the address that it prints, which has a secret in it. \
It needs no network. Ctrl-C ends it, and it goes on from the same place when it is started again on the same folder.";

#[derive(clap::Args)]
#[command(after_help = AFTER_HELP)]
pub struct Args {
    /// An instance to start from. It is copied into the folder
    instance: Option<PathBuf>,
    /// The folder for dropped files and saved scenarios, which is made if need be
    #[arg(long, value_name = "FOLDER", default_value = "queueloc-workbench")]
    folder: PathBuf,
    /// The port to listen on [default: any that is free]
    #[arg(long, value_name = "N")]
    port: Option<u16>,
    /// Print the address without opening a browser
    #[arg(long)]
    no_open: bool,
}

pub fn run(args: &Args) -> Result<Exit> {
    let instance = args.instance.as_deref().map(|path| {
        let text = text::read(path)?;
        Instance::from_json(&text).and_then(Problem::new).map_err(|error| error.in_file(path))?;
        Result::<_>::Ok((path.file_name().unwrap_or_default().to_string_lossy(), text))
    });
    let instance = instance.transpose()?;
    let unusable = |cause: std::io::Error| {
        Error::input(
            "--port",
            format!("cannot listen there ({cause})"),
            "give another, or leave it out to get a free one",
        )
    };
    let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, args.port.unwrap_or(0))).map_err(unusable)?;
    let guard = Guard::new(listener.local_addr().map_err(unusable)?.port());
    let workbench = Workbench::open(Folder::enter(&args.folder)?, instance)?;
    let (address, interrupt) = (guard.address(), signals::interrupt());
    output::print(format!(
        "The workbench is at {address}\nIt keeps its files in {}. Ctrl-C ends it.\n",
        workbench.folder.path()
    ))?;
    if !args.no_open {
        // Some openers return only when the browser closes.
        std::thread::spawn(move || {
            if open::that(address).is_err() {
                let _ = writeln!(std::io::stderr(), "No browser could be opened. Copy that address into one.");
            }
        });
    }
    let served = http::serve(listener, guard, workbench.clone(), &interrupt);
    workbench.close();
    served.map(|()| Exit::Success).map_err(|cause| Error::Internal(format!("the server failed: {cause}")))
}
