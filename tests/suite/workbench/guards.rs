//! Who may use the workbench, and what it may touch.

use std::net::{SocketAddr, TcpListener};

use serde_json::json;

use super::{Server, files_under};
use crate::support::{Folder, assert_has, example};

const ROUTES: [&str; 8] = [
    "GET /",
    "GET /page.js",
    "GET /state",
    "GET /scenario/map",
    "GET /scenario/instance.json",
    "GET /other",
    "POST /action",
    "POST /upload?name=a.csv",
];

#[test]
fn every_request_needs_the_token_and_the_workbenchs_own_host_and_origin() {
    let folder = Folder::new();
    let server = Server::start(&folder, "example.json");
    let (Server { host, token, .. }, before) = (&server, files_under(&folder.path("")));
    let (port, body) =
        (host.split_once(':').unwrap().1, r#"{"action": "hold", "site": "market", "hold": "open", "revision": 1}"#);
    let status = |route: &str, token: &str, headers: &str| {
        let line = route.replacen(" /", &format!(" {token}/"), 1);
        server.send(&format!("{line} HTTP/1.1\r\n{headers}Content-Length: {}", body.len()), body.as_bytes()).status
    };
    let (own, right) = (format!("Host: {host}\r\n"), format!("/{token}"));
    let foreign = [
        String::new(),
        format!("Host: other.example:{port}\r\n"),
        format!("Host: 127.0.0.1.other.example:{port}\r\n"),
        "Host: 127.0.0.1:1\r\n".into(),
        format!("{own}Host: other.example\r\n"),
        format!("{own}Origin: http://other.example\r\n"),
        format!("{own}Origin: http://127.0.0.1:1\r\n"),
        format!("{own}Origin: null\r\n"),
    ];
    for route in ROUTES {
        for wrong in [String::new(), "/x".into(), right[..32].into(), format!("{right}0"), format!("/x/..{right}")] {
            assert_eq!(status(route, &wrong, &own), 403, "{route} with {wrong}");
        }
        for headers in &foreign {
            assert!([400, 403].contains(&status(route, &right, headers)), "{route} with {headers}");
        }
    }
    assert_eq!((files_under(&folder.path("")), &server.get("state")["revision"]), (before, &json!(1)));
    for headers in [format!("{own}Origin: http://{host}\r\n"), format!("Host: localhost:{port}\r\n")] {
        assert_eq!(ROUTES.map(|route| status(route, &right, &headers)), [200, 200, 200, 200, 200, 404, 200, 200]);
    }
    assert_has(
        &server.request("GET", "", b"").head,
        &["script-src 'self';", "frame-ancestors 'none'", "referrer-policy: same-origin"],
    );
    assert_has(&server.request("GET", "scenario/report.html", b"").head, &["sandbox allow-scripts"]);
}

#[test]
fn it_listens_at_the_given_port_of_the_loopback_address_alone_with_a_new_token_each_time() {
    let (folder, taken) = (Folder::new(), TcpListener::bind("127.0.0.1:0").unwrap());
    let port = taken.local_addr().unwrap().port();
    assert_has(&folder.refused(&format!("serve --no-open --port {port}")), &["--port: cannot listen there"]);
    drop(taken);
    let server = Server::start(&folder, &format!("--port {port}"));
    assert_eq!(server.host, format!("127.0.0.1:{port}"));
    // Linux lets the port be bound at another address only if nothing listens on all of them.
    assert!(!cfg!(target_os = "linux") || TcpListener::bind(SocketAddr::from(([127, 0, 0, 2], port))).is_ok());
    assert_has(&folder.refused("serve --no-open --folder desk"), &["another workbench is using this folder"]);
    assert_has(&folder.refused("serve --no-open missing.json"), &["missing.json"]);
    assert!(server.token.len() == 32 && server.token != Server::start(&Folder::new(), "").token);
}

#[test]
fn no_name_leads_out_of_the_folder() {
    let folder = Folder::new();
    folder.write("secret.csv", "node,existing\nmarket,yes\n");
    let (server, secret) = (Server::start(&folder, "example.json"), folder.path("secret.csv").display().to_string());
    let names = [
        "../../../secret.csv",
        "..",
        ".",
        "",
        r"..\..\x",
        &secret,
        "a\0b",
        "-o",
        "CON",
        &"é".repeat(500),
        "../../working/result.json",
    ];
    for name in names {
        let upload = server.upload(name, "dropped");
        assert_eq!(folder.read(&format!("desk/files/{upload}")), "dropped", "{name}");
        let saved = server.attempt(json!({"action": "save", "name": name}));
        assert_eq!(saved["refusal"].is_null(), !name.is_empty() && name.len() < 500, "{name}");
        for action in ["open", "remove"] {
            assert_has(
                &server.attempt(json!({"action": action, "path": name}))["refusal"].to_string(),
                &["no longer in the folder"],
            );
        }
    }
    assert_eq!(server.request("POST", "upload?name=x&beside=../../secret.csv", b"").status, 422);
    for field in ["baseline", "periods", "backdrop", "instance", "streets"] {
        for path in ["../../secret.csv", "1/../../../secret.csv", &secret] {
            let mut settings = json!({"instance": "1/example.json"});
            settings[field] = path.into();
            let state = server.act(json!({"action": "ask", "solves": false, "settings": settings}));
            assert_eq!(state["fault"]["field"], field);
            assert!(state["lists"][field].is_null());
        }
    }
    let streets = server.upload("streets.csv", "from,to,length\nmarket,mill,1\n");
    let settings = json!({"streets": streets, "facilities": "1", "junctions": secret, "output": "../out.json", "preview": "../out.html"});
    assert_eq!(
        server.act(json!({"action": "ask", "solves": false, "settings": settings}))["fault"]["field"],
        "junctions"
    );
    let outside: Vec<String> =
        files_under(&folder.path("")).into_iter().filter(|file| !file.starts_with("desk/")).collect();
    assert_eq!((outside, folder.read("secret.csv").len()), (vec!["example.json".to_owned(), "secret.csv".into()], 25));
}

#[cfg(unix)]
#[test]
fn no_link_is_followed_out_of_the_folder() {
    let folder = Folder::new();
    let server = Server::start(&folder, "example.json");
    let link = |from: &str, to: &str| std::os::unix::fs::symlink(folder.path(to), folder.path(from)).unwrap();
    std::fs::create_dir(folder.path("outside")).unwrap();
    folder.write("outside/other.json", example().to_json());
    link("desk/scenarios", "outside");
    link("desk/files/7", "outside");
    assert_has(&server.attempt(json!({"action": "save", "name": "A"}))["refusal"].to_string(), &["symbolic link"]);
    let streets = server.upload("streets.csv", "from,to,length\na,b,1\n");
    link(&format!("desk/files/{}", streets.replace(".csv", ".prj")), "outside/other.json");
    for settings in [json!({"instance": "7/other.json"}), json!({"streets": streets, "facilities": "1"})] {
        assert!(server.act(json!({"action": "ask", "solves": false, "settings": settings}))["fault"].is_object());
    }
    std::fs::remove_file(folder.path("desk/working/result.json")).unwrap();
    link("desk/working/result.json", "outside/other.json");
    assert_has(
        &server.act(json!({"action": "hold", "site": "market", "hold": "open"}))["notice"].to_string(),
        &["not being kept"],
    );
    assert_eq!(
        (files_under(&folder.path("outside")).len(), folder.read("outside/other.json")),
        (1, example().to_json())
    );
}

#[test]
fn a_file_past_the_limit_is_refused_before_it_is_sent_and_nonsense_does_no_harm() {
    let folder = Folder::new();
    let server = Server::start(&folder, "example.json");
    let head = format!(
        "POST /{}/upload?name=huge.pbf HTTP/1.1\r\nHost: {}\r\nContent-Length: 500000001",
        server.token, server.host
    );
    let reply = server.send(&head, b"");
    assert_eq!((reply.status, &server.get("state")["uploads"]), (413, &json!(["1/example.json"])));
    assert_has(&reply.text(), &["at most 500 MB"]);
    for body in ["", "[]", r#"{"action": "add", "revision": 1, "at": [1]}"#, r#"{"action": "fly", "revision": 1}"#] {
        assert_eq!(server.request("POST", "action", body.as_bytes()).status, 422, "{body}");
    }
    let refused = [
        json!({"action": "add", "at": [1e308, -1e308]}),
        json!({"action": "hold", "site": "market", "hold": {"staff": 0}}),
        json!({"action": "hold", "site": "market", "hold": {"staff": 4_000_000_000_u32}}),
        json!({"action": "describe", "site": "market", "name": "a;0,0", "cost": ""}),
        json!({"action": "mend", "position": 3}),
        json!({"action": "undo"}),
        json!({"action": "today"}),
    ];
    for action in refused {
        let answer = server.attempt(action.clone());
        assert!(answer["refusal"].is_object() && answer["state"]["revision"] == 1, "{action}");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn the_browser_is_given_the_printed_address_unless_that_is_declined() {
    use std::os::unix::fs::PermissionsExt;
    let folder = Folder::new();
    // This stands in for the program that opens a browser.
    folder.write("xdg-open", "#!/bin/sh\necho \"$1\" >> ../opened\n");
    std::fs::set_permissions(folder.path("xdg-open"), PermissionsExt::from_mode(0o755)).unwrap();
    let start = |arguments: &str| Server::run(folder.command(arguments).env("PATH", folder.path("")));
    let _unopened = start("serve --no-open --folder other");
    let server = start("serve");
    server.wait_until(|_| std::fs::read_to_string(folder.path("opened")).is_ok_and(|text| text.ends_with('\n')));
    assert_eq!(folder.read("opened"), format!("http://{}/{}/\n", server.host, server.token));
    assert!(folder.path("queueloc-workbench").is_dir());
}
