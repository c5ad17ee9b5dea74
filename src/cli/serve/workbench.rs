//! The one desk that all the tabs share. It takes their actions one at a time, runs the search, and keeps everything on the disk.

use std::borrow::Cow;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread::JoinHandle;
use std::time::Instant;

use serde_json::json;

use super::action::{Action, Request};
use super::desk::{Desk, Next, WORKING};
use super::fault::Fault;
use super::folder::Folder;
use super::form::Settings;
use super::lists::Lists;
use super::record::Record;
use super::scenario::Scenario;
use super::{search, view};
use crate::{Error, Interrupt, Result};

pub struct Workbench {
    pub folder: Folder,
    inner: Mutex<Inner>,
    /// It has a lock of its own, so that a tab can read it during a long import.
    shown: Mutex<Arc<Shown>>,
}

/// What the tabs are shown at one moment.
#[derive(Default)]
pub struct Shown {
    /// It grows with every change, so that a tab can tell an older answer from a newer one.
    pub version: u64,
    pub json: String,
    pub scenario: Option<Arc<Scenario>>,
}

#[derive(Default)]
struct Inner {
    desk: Desk,
    lists: Lists,
    search: Option<Search>,
    /// The version at which the scenario last changed, and that at which its question or its plan did.
    versions: [u64; 2],
    /// The form that is on the disk.
    written_form: Settings,
    /// Why the desk is not on the disk, if it is not.
    failure: Option<Error>,
}

struct Search {
    /// The revision whose question it solves. Its answers are thrown away once the desk has another.
    revision: u64,
    started: Instant,
    interrupt: Interrupt,
    thread: JoinHandle<()>,
}

impl Workbench {
    /// Goes on from what is in the folder. An `instance`, as its name and its text, is opened unless it is on the desk already.
    pub fn open(folder: Folder, instance: Option<(Cow<'_, str>, String)>) -> Result<Arc<Self>> {
        let mut desk = Desk::restored(&folder)?;
        let upload = instance.map(|(name, text)| folder.upload_once(&name, &text)).transpose()?;
        if let Some(upload) = upload
            .filter(|upload| desk.asked().is_none_or(|asked| asked.recipe.settings.get("instance") != Some(upload)))
        {
            // A form that cannot be used leaves its fault on the desk, and is never refused.
            let _ = desk.take(Action::Ask { settings: [("instance".into(), upload)].into(), solves: false }, &folder);
        }
        let workbench =
            Arc::new(Self { folder, inner: Mutex::new(Inner { desk, ..Inner::default() }), shown: Mutex::default() });
        workbench.publish(&mut workbench.inner());
        Ok(workbench)
    }

    pub fn shown(&self) -> Arc<Shown> {
        self.shown.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }

    /// Returns what there now is to show, and why the action was refused if it was.
    pub fn act(self: &Arc<Self>, Request { revision, action }: Request) -> (Arc<Shown>, Option<Fault>) {
        let mut inner = self.inner();
        if action.needs_the_latest_revision() && revision != inner.desk.revision {
            let fault =
                "Another tab has changed the scenario, so that was not done. This is the scenario as it now stands.";
            return (self.shown(), Some(Fault::new(fault)));
        }
        let next = inner.desk.take(action, &self.folder);
        let revision = inner.desk.revision;
        let outdated = inner.search.take_if(|search| search.revision != revision);
        let stopped = inner.search.as_ref().filter(|_| matches!(next, Ok(Next::Stop)));
        outdated.iter().chain(stopped).for_each(|search| search.interrupt.trigger());
        if let Some(scenario) = inner.desk.scenario.clone().filter(|_| matches!(next, Ok(Next::Solve))) {
            inner.search = Some(self.start(scenario, revision));
        }
        (self.publish(&mut inner), next.err())
    }

    /// Stops any search, and waits until its best plan has been kept.
    pub fn close(&self) {
        let search = self.inner().search.take();
        if let Some(Search { interrupt, thread, .. }) = search {
            interrupt.trigger();
            let _ = thread.join();
        }
    }

    fn inner(&self) -> MutexGuard<'_, Inner> {
        self.inner.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn start(self: &Arc<Self>, from: Arc<Scenario>, revision: u64) -> Search {
        let (workbench, interrupt) = (self.clone(), Interrupt::default());
        let switch = interrupt.clone();
        let thread = std::thread::spawn(move || {
            let ended = search::run(&from, switch, |best| workbench.receive(revision, Ok(best), false));
            workbench.receive(revision, ended, true);
        });
        Search { revision, started: Instant::now(), interrupt, thread }
    }

    /// Takes an answer from the search for one `revision`.
    fn receive(&self, revision: u64, answer: Result<Scenario, Fault>, is_final: bool) {
        let mut inner = self.inner();
        if inner.desk.revision != revision {
            return;
        }
        inner.search.take_if(|_| is_final);
        match answer {
            Ok(scenario) => inner.desk.scenario = Some(Arc::new(scenario)),
            Err(fault) => (inner.desk.notice, inner.desk.fault) = (Some(fault.text.clone()), Some(fault)),
        }
        self.publish(&mut inner);
    }

    /// Writes what has changed to the disk, and then shows it.
    fn publish(&self, inner: &mut Inner) -> Arc<Shown> {
        let (Inner { desk, lists, search, versions, written_form, failure }, before) = (inner, self.shown());
        let (version, scenario, record) =
            (before.version + 1, desk.scenario.clone(), desk.scenario.as_deref().map(Record::of));
        let both = scenario.as_ref().zip(before.scenario.as_ref());
        let is_the_same = both.is_some_and(|(now, then)| Arc::ptr_eq(now, then));
        let has_the_same_map = both.is_some_and(|(now, then)| now.has_the_map_of(then));
        *versions = [(is_the_same, versions[0]), (has_the_same_map, versions[1])]
            .map(|(is_kept, old)| if is_kept { old } else { version });

        let has_failed = failure.take().is_some();
        let of_record = record
            .iter()
            .filter(|_| has_failed || !is_the_same)
            .try_for_each(|record| record.write(&self.folder, WORKING));
        let of_form = if has_failed || *written_form != desk.form { desk.write_form(&self.folder) } else { Ok(()) };
        (*failure, *written_form) = (of_record.and(of_form).err(), desk.form.clone());

        let state = json!({
            "version": version,
            "revision": desk.revision,
            "scenario_version": versions[0],
            "map_version": versions[1],
            "folder": self.folder.path(),
            "form": desk.form,
            "fault": desk.fault,
            "notice": failure.as_ref().map(|error| format!("Your work is not being kept: {error}.")).or(desk.notice.clone()),
            "uploads": self.folder.uploads(),
            "lists": lists.of(&desk.form, &self.folder),
            "can_undo": !desk.past.is_empty(),
            "can_redo": !desk.future.is_empty(),
            "search": search.as_ref().map(|it| json!({"seconds": it.started.elapsed().as_secs_f64(), "is_stopping": it.interrupt.is_triggered()})),
            "shelf": desk.shelf,
            "scenario": scenario.as_ref().zip(record).map(|(scenario, record)| view::of_scenario(scenario, &record.about, desk, &self.folder)),
        });
        let shown = Arc::new(Shown { version, json: state.to_string(), scenario });
        *self.shown.lock().unwrap_or_else(PoisonError::into_inner) = shown.clone();
        shown
    }
}
