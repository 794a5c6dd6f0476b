//! Headless Chromium, driven through chromedriver.

use std::os::unix::fs::MetadataExt;

use serde_json::{Value, json};

use crate::harness::{Running, Shop, eventually};
use crate::http::serving::{curl, request};

/// The field that holds an element's id, by the W3C's specification.
const ELEMENT: &str = "element-6066-11e4-a52e-4f735466cecf";

pub(super) struct Browser {
    session: String,
    _driver: Running,
}

impl Browser {
    pub(super) fn start(shop: &Shop) -> Self {
        let driver = shop.launch("sh", &["-c", "exec chromedriver --port=0 >&2"]);
        let mut driver = driver.env("HOME", shop.path("")).start();
        let port = driver.wait_for("started successfully on port ");
        let sessions = format!("http://127.0.0.1:{}/session", port.trim_end_matches('.'));

        let profile = format!("--user-data-dir={}", shop.path("chromium").display());
        let mut flags = vec![
            "--headless",
            "--window-size=1280,1000",
            "--disable-gpu",
            "--disable-quic",
            "--disable-dev-shm-usage",
            "--no-first-run",
            "--disable-background-networking",
            "--disable-component-update",
            "--disable-sync",
            "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
            &profile,
        ];
        // As root, Chromium starts only without its sandbox.
        if shop.path("").metadata().unwrap().uid() == 0 {
            flags.push("--no-sandbox");
        }
        let wanted = json!({"capabilities": {"alwaysMatch": {
            "goog:chromeOptions": {"args": flags},
            "goog:loggingPrefs": {"browser": "ALL"},
            "timeouts": {"implicit": 60_000},
        }}});
        let created = request(&["--json", &wanted.to_string(), &sessions]).is(200);
        let session = format!("{sessions}/{}", created["value"]["sessionId"].as_str().unwrap());
        Self { session, _driver: driver }
    }

    #[track_caller]
    pub(super) fn open(&self, url: &str) {
        self.post("/url", &json!({"url": url}));
    }

    /// Presses `back` or `refresh`.
    #[track_caller]
    pub(super) fn press(&self, button: &str) {
        self.post(&format!("/{button}"), &json!({}));
    }

    /// Makes the page as narrow as a phone's.
    pub(super) fn narrow(&self, width: u32) {
        let size = json!({"width": width, "height": 800, "deviceScaleFactor": 1, "mobile": true});
        self.post(
            "/goog/cdp/execute",
            &json!({"cmd": "Emulation.setDeviceMetricsOverride", "params": size}),
        );
    }

    /// What the control with this name holds, once there is one.
    #[track_caller]
    pub(super) fn value(&self, name: &str) -> Value {
        self.find(&format!("[name='{name}']"));
        self.evaluate(&format!("document.getElementsByName('{name}')[0].value"))
    }

    /// Clicks the first element that matches a CSS selector, once there is one.
    #[track_caller]
    pub(super) fn click(&self, selector: &str) {
        self.post(&format!("{}/click", self.find(selector)), &json!({}));
    }

    /// Replaces what the control with this name holds.
    #[track_caller]
    pub(super) fn fill(&self, name: &str, text: &str) {
        let control = self.find(&format!("[name='{name}']"));
        self.post(&format!("{control}/clear"), &json!({}));
        self.post(&format!("{control}/value"), &json!({"text": text}));
    }

    /// Waits until an element that matches a CSS selector shows this text.
    #[track_caller]
    pub(super) fn sees(&self, selector: &str, text: &str) {
        let script = "return [...document.querySelectorAll(arguments[0])]
            .some(found => found.checkVisibility() && found.textContent.includes(arguments[1]))";
        let call = json!({"script": script, "args": [selector, text]}).to_string();
        // A call that meets a page as it reloads fails, and is simply made again.
        eventually(&format!("{text:?} in {selector}"), || {
            let reply = request(&["--json", &call, &format!("{}/execute/sync", self.session)]);
            (reply.status == 200 && reply.is(200)["value"] == true).then_some(())
        });
    }

    #[track_caller]
    pub(super) fn evaluate(&self, expression: &str) -> Value {
        self.post("/execute/sync", &json!({"script": format!("return {expression}"), "args": []}))
    }

    /// What Chromium has logged since the last call, such as failed loads and policy violations.
    pub(super) fn complaints(&self) -> Value {
        self.post("/se/log", &json!({"type": "browser"}))
    }

    #[track_caller]
    fn find(&self, selector: &str) -> String {
        let found = self.post("/element", &json!({"using": "css selector", "value": selector}));
        format!("/element/{}", found[ELEMENT].as_str().unwrap())
    }

    #[track_caller]
    fn post(&self, path: &str, body: &Value) -> Value {
        let url = format!("{}{path}", self.session);
        request(&["--json", &body.to_string(), &url]).is(200)["value"].take()
    }
}

impl Drop for Browser {
    fn drop(&mut self) {
        // Killing the driver would leave Chromium running.
        curl(&["--request", "DELETE", &self.session]);
    }
}
