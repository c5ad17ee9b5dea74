//! Who may use the workbench: only someone on this computer who has its printed address.

use axum::http::{HeaderMap, Uri, header};
use subtle::ConstantTimeEq;

#[derive(Clone)]
pub struct Guard {
    port: u16,
    /// The first part of every path. A cookie would also be sent to the other servers on this computer, and a path is not.
    pub token: String,
}

impl Guard {
    pub fn new(port: u16) -> Self {
        // This generator is seeded by the operating system, and is fit for secrets.
        Self { port, token: format!("{:032x}", rand::random::<u128>()) }
    }

    pub fn address(&self) -> String {
        format!("http://127.0.0.1:{}/{}/", self.port, self.token)
    }

    /// Why a request is refused, if it is.
    ///
    /// A foreign `Host` is a page whose own name has been pointed at this computer. A foreign `Origin` is a script of another site.
    pub fn objection_to(&self, uri: &Uri, headers: &HeaderMap) -> Option<&'static str> {
        let hosts: Vec<&str> =
            headers.get_all(header::HOST).iter().map(|host| host.to_str().unwrap_or_default()).collect();
        let token = uri.path().split('/').nth(1).unwrap_or_default();
        match hosts[..] {
            [host] if self.is_own(host) && uri.authority().is_none_or(|named| named == host) => {
                if headers.get_all(header::ORIGIN).iter().any(|origin| *origin != format!("http://{host}")) {
                    return Some("The workbench does not answer other sites.");
                }
                let is_right = bool::from(token.as_bytes().ct_eq(self.token.as_bytes()));
                (!is_right).then_some("Open the whole address that queueloc serve printed. It changes at every start.")
            }
            _ => Some("The workbench answers only at 127.0.0.1 and localhost."),
        }
    }

    fn is_own(&self, host: &str) -> bool {
        let (name, port) = host.split_once(':').unwrap_or((host, "80"));
        (name == "127.0.0.1" || name.eq_ignore_ascii_case("localhost")) && port == self.port.to_string()
    }
}
