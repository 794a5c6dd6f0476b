//! A query's answer, and where one can go from it.

use ladework_bus::{Failure, Fault, Payload};
use ladework_model::Json;

use super::Desk;
use crate::console::answer::Answer;
use crate::console::form::{self, Entries};
use crate::console::records::{Link, RecordKind};
use crate::console::text;
use crate::{Refusal, fields};

pub(super) struct Asked {
    pub(super) answer: Answer,
    pub(super) json: String,
    pub(super) actions: Vec<Link>,
    /// The record's timeline, and the other records with its key.
    pub(super) related: Vec<Link>,
    pub(super) first_page: Option<String>,
    pub(super) next_page: Option<String>,
}

impl Desk<'_> {
    pub(super) async fn ask(&self, entries: &Entries) -> Result<Asked, Refusal> {
        let (frame, name) = (self.frame, self.message.name());
        let fields = form::payload(&self.shape, entries).map_err(Failure::from)?;
        let reply = frame.site.operated.ask(name, Payload::Lenient(&fields), &self.caller).await?;
        let mut reply: Json = serde_json::from_str(&reply).map_err(Fault::new)?;
        let json = format!("{reply:#}");

        let is_paged = self.shape.field("after").is_some() && !self.shape.has_secret();
        let next =
            reply.as_object_mut().filter(|_| is_paged).and_then(|it| it.shift_remove("next"));
        let page = |after: &str| {
            let mut entries = entries.clone();
            entries.set("/after", after);
            format!("?{}&ask=1", entries.encoded())
        };
        let next_page = next.filter(|next| !next.is_null());
        let next_page = next_page
            .map(|next| page(&next.as_str().map_or_else(|| next.to_string(), str::to_owned)));
        let first_page = (is_paged && !entries.get("/after").is_empty()).then(|| page(""));

        let (mut actions, mut related) = (Vec::new(), Vec::new());
        if let Some(kind) = RecordKind::shown_by(self.message) {
            let typed = entries.get(&format!("/{}", kind.key.name));
            let shown = reply[kind.key.name].as_str();
            let key = shown.unwrap_or(typed);
            if frame.may_write() {
                actions = kind.actions(frame, key, &reply);
            }
            let subject =
                shown.map_or_else(|| key.to_owned(), |_| format!("{}:{key}", kind.subject_kind()));
            let query = fields::encode([("subject", subject.as_str())]);
            related.push(Link {
                label: "Timeline".into(),
                href: format!("{}/console/timeline?{query}", frame.base),
            });
            let others = RecordKind::all(&frame.site.operated)
                .filter(|it| it.name != kind.name && it.takes(kind.key.name));
            related.extend(others.map(|it| Link {
                label: text::label(&it.subject_kind()),
                href: it.page(frame, key),
            }));
        }
        Ok(Asked {
            answer: Answer::of(frame, "", &reply),
            json,
            actions,
            related,
            first_page,
            next_page,
        })
    }
}
