//! `queueloc serve`, through its HTTP interface. `scripts/workbench_check.py` tests its page in a browser.

mod guards;
mod keeping;
mod searching;

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::process::{Child, Command, Stdio};
use std::time::Duration;

use serde_json::{Value, json};

use crate::support::Folder;

/// A running workbench, whose folder is `desk` in a scratch folder. Dropping it is a crash.
struct Server {
    process: Child,
    /// Such as `127.0.0.1:40000`.
    host: String,
    token: String,
}

struct Reply {
    status: u16,
    head: String,
    body: Vec<u8>,
}

impl Server {
    fn start(folder: &Folder, arguments: &str) -> Self {
        Self::run(&mut folder.command(&format!("serve --no-open --folder desk {arguments}")))
    }

    fn run(command: &mut Command) -> Self {
        let (mut process, mut line) = (command.stdout(Stdio::piped()).spawn().unwrap(), String::new());
        BufReader::new(process.stdout.take().unwrap()).read_line(&mut line).unwrap();
        let parts: Vec<&str> = line.split('/').collect();
        Self { process, host: parts[2].into(), token: parts[3].into() }
    }

    /// Sends a request just as it is given, with a `head` that lacks only its last line.
    fn send(&self, head: &str, body: &[u8]) -> Reply {
        let (mut stream, mut bytes) = (TcpStream::connect(&self.host).unwrap(), Vec::new());
        stream.set_read_timeout(Some(Duration::from_secs(120))).unwrap();
        stream.write_all(&[head.as_bytes(), b"\r\nConnection: close\r\n\r\n", body].concat()).unwrap();
        // A server that refuses a request may close the connection abruptly once it has said so.
        let _ = stream.read_to_end(&mut bytes);
        let end = bytes.windows(4).position(|four| four == b"\r\n\r\n").unwrap();
        let head = String::from_utf8(bytes[..end].to_vec()).unwrap();
        Reply { status: head[9..12].parse().unwrap(), head, body: bytes[end + 4..].to_vec() }
    }

    fn request(&self, method: &str, path: &str, body: &[u8]) -> Reply {
        let Self { host, token, .. } = self;
        self.send(&format!("{method} /{token}/{path} HTTP/1.1\r\nHost: {host}\r\nContent-Length: {}", body.len()), body)
    }

    fn get(&self, path: &str) -> Value {
        self.request("GET", path, b"").json()
    }

    fn upload(&self, name: &str, contents: impl AsRef<[u8]>) -> String {
        let name: String = name.bytes().map(|byte| format!("%{byte:02x}")).collect();
        self.request("POST", &format!("upload?name={name}"), contents.as_ref()).text()
    }

    /// The answer to an action, which is on the latest revision unless it names another.
    fn attempt(&self, mut action: Value) -> Value {
        if action["revision"].is_null() {
            action["revision"] = self.get("state")["revision"].clone();
        }
        self.request("POST", "action", action.to_string().as_bytes()).json()
    }

    /// The state after an action that must not be refused.
    fn act(&self, action: Value) -> Value {
        let answer = self.attempt(action);
        assert_eq!(answer["refusal"], Value::Null);
        answer["state"].clone()
    }

    fn wait_until(&self, is_met: impl Fn(&Value) -> bool) -> Value {
        let states = (0..12_000).map(|_| (std::thread::sleep(Duration::from_millis(10)), self.get("state")).1);
        states.into_iter().find(is_met).expect("the workbench never came to that state")
    }

    /// The result once an action's search has ended.
    fn solved_by(&self, action: Value) -> Value {
        self.act(action);
        self.wait_until(|state| state["search"].is_null());
        self.get("scenario/result.json")
    }

    fn solve(&self) -> Value {
        self.solved_by(json!({"action": "solve"}))
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        let _ = self.process.kill();
        let _ = self.process.wait();
    }
}

impl Reply {
    fn text(&self) -> String {
        String::from_utf8_lossy(&self.body).into_owned()
    }

    fn json(&self) -> Value {
        serde_json::from_slice(&self.body).unwrap_or_else(|_| panic!("{}: {}", self.status, self.text()))
    }
}

/// Every file under a folder, by its path from there.
fn files_under(folder: &std::path::Path) -> Vec<String> {
    let mut files = Vec::new();
    for entry in std::fs::read_dir(folder).unwrap().map(Result::unwrap) {
        let name = entry.file_name().into_string().unwrap();
        match entry.file_type().unwrap().is_dir() {
            true => files.extend(files_under(&entry.path()).iter().map(|file| format!("{name}/{file}"))),
            false => files.push(name),
        }
    }
    files.sort();
    files
}
