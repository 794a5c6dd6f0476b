//! The values that a story has used, and the messages that are made of them.
//!
//! Random ids never meet. So each step aims at one key of each family, which is most often the one
//! that was last used, and other values are repeated half of the time.

use std::collections::BTreeMap;
use std::hash::BuildHasher;

use chrono::{DateTime, SecondsFormat, TimeDelta, Utc};
use fastrand::Rng;
use foldhash::HashMap;
use foldhash::quality::FixedState;
use ladework_bus::{Json, Subject};
use ladework_model::__private::sample;
use ladework_model::shape::Kind;
use serde_json::Map;

use super::forms::{Blank, Family, Form, Forms, Member, MessageForm};
use super::palette::dice;
use super::pick;
use crate::memory::Saved;

/// Stands for the aggregates that have one key, and their statuses. With none it is 0.
pub(super) type Situation = u64;

pub(super) struct Pool {
    /// The chance of a value from anywhere in its type's range, and not from its palette.
    wildness: f64,
    /// The latest is last.
    used: BTreeMap<Family, Vec<Json>>,
    /// The key, and the digest of its text.
    aims: BTreeMap<Family, (Json, u64)>,
    /// The keys and the texts of the aggregates.
    names: Vec<Json>,
    /// By family, tenant and key: each aggregate, with the digest of its statuses.
    situations: HashMap<(Family, u64, u64), Vec<(Subject, u64)>>,
}

impl Pool {
    pub(super) fn new(wildness: f64) -> Self {
        let (used, aims, names, situations) = Default::default();
        Self { wildness, used, aims, names, situations }
    }

    pub(super) fn focus_on(&mut self, family: Family, value: &Json) {
        let used = self.used.entry(family).or_default();
        match used.iter().position(|known| known == value) {
            Some(at) => used[at..].rotate_left(1),
            None => used.push(value.clone()),
        }
    }

    pub(super) fn has_used(&self, family: Family) -> bool {
        self.used.contains_key(&family)
    }

    pub(super) fn aim(&mut self, forms: &Forms, loyalty: f64, rng: &mut Rng) {
        for (family, palette) in &forms.keys {
            self.aim_at(*family, palette, [loyalty, 0.4], rng);
        }
    }

    /// For a rival. If the first is about something new, so is that.
    pub(super) fn aim_anew(
        &mut self,
        family: Family,
        tenant: Option<&str>,
        forms: &Forms,
        rng: &mut Rng,
    ) {
        let Some((_, palette)) = forms.keys.iter().find(|it| it.0 == family) else { return };
        let is_new = self.situation(Some(family), tenant) == 0;
        if let Some((first, _)) = self.aims.get(&family).cloned() {
            self.focus_on(family, &first);
        }
        self.aim_at(family, palette, if is_new { [0.2, 0.0] } else { [0.4, 1.0] }, rng);
    }

    /// The chances are those of the latest key, and failing that of any that was used.
    fn aim_at(&mut self, family: Family, palette: &[Json], chances: [f64; 2], rng: &mut Rng) {
        let used = self.used.get(&family).map_or(&[][..], Vec::as_slice);
        let latest = used.last().filter(|_| rng.f64() < chances[0]);
        let key = latest.or_else(|| rng.choice(used).filter(|_| rng.f64() < chances[1]));
        let unused =
            || palette.iter().find(|key| !used.iter().any(|it| digest_of(it) == digest_of(key)));
        if let Some(key) = key.or_else(unused).or_else(|| rng.choice(palette)) {
            self.aims.insert(family, (key.clone(), digest_of(key)));
        }
    }

    pub(super) fn situation(&self, lead: Option<Family>, tenant: Option<&str>) -> Situation {
        let place = lead.and_then(|it| Some((it, digest(tenant), self.aims.get(&it)?.1)));
        let aggregates = place.and_then(|place| self.situations.get(&place));
        aggregates.into_iter().flatten().fold(0, |all, (_, statuses)| all ^ statuses)
    }

    /// Keeps the values of a message or a reply.
    pub(super) fn harvest(&mut self, form: &Form, value: &Json) {
        let mut harvest_members = |members: &[Member]| {
            for member in members {
                self.harvest(&member.form, &value[member.name.as_str()]);
            }
        };
        match form {
            _ if value.is_null() => {}
            Form::Record(members) => harvest_members(members),
            Form::Tagged { tag, variants } => {
                variants
                    .iter()
                    .filter(|it| value[*tag] == it.0)
                    .for_each(|it| harvest_members(&it.1));
            }
            Form::Blank(blank) => self.focus_on(blank.family, value),
            Form::Optional(inner) => self.harvest(inner, value),
            Form::List { item, .. } => {
                value
                    .as_array()
                    .into_iter()
                    .flatten()
                    .take(4)
                    .for_each(|it| self.harvest(item, it));
            }
        }
    }

    /// Keeps what an aggregate holds, which a handler may have made up. Returns the family of its key.
    pub(super) fn take_in(&mut self, saved: &Saved, forms: &mut Forms) -> Family {
        let parts = forms.parts(saved.anatomy);
        for (field, stored) in &saved.fields {
            let family = parts.fields.iter().find(|it| it.0 == *field && stored.starts_with('"'));
            if let Some((family, Ok(text))) = family.map(|it| (it.1, stored.parse::<Json>())) {
                self.focus_on(family, &text);
                self.names.push(text);
            }
        }
        self.focus_on(parts.key, &saved.key);
        let place = (parts.key, digest(saved.subject.tenant()), digest_of(&saved.key));
        let aggregates = self.situations.entry(place).or_default();
        aggregates.retain(|(subject, _)| *subject != saved.subject);
        if !saved.is_removed {
            let statuses: Vec<_> = saved.walks.iter().map(|walk| walk.status).collect();
            aggregates.push((saved.subject.clone(), digest((saved.subject.kind(), statuses))));
        }
        parts.key
    }

    /// A payload in stored form. It may yet break a rule that spans its fields, and one that
    /// `is_hard` is left to the generator of its type, which knows how to ask that rule.
    pub(super) fn fill(
        &self,
        message: &MessageForm,
        is_hard: bool,
        now: DateTime<Utc>,
        rng: &mut Rng,
    ) -> Json {
        let whole = is_hard.then(|| sample(&message.shape, &mut dice(rng), true)).flatten();
        whole.unwrap_or_else(|| {
            let (has_lead, generosity) = (message.lead.is_some(), pick(rng, &[0.1, 0.5, 0.5, 0.9]));
            Filling { pool: self, rng, now, has_lead, generosity, aimed: Vec::new() }
                .value(&message.input)
        })
    }
}

fn digest(value: impl std::hash::Hash) -> u64 {
    FixedState::default().hash_one(value)
}

/// Case is left out, since a key's own rules often change it.
fn digest_of(key: &Json) -> u64 {
    key.as_str().map_or_else(|| digest(key.to_string()), |text| digest(text.to_ascii_lowercase()))
}

struct Filling<'a> {
    pool: &'a Pool,
    rng: &'a mut Rng,
    now: DateTime<Utc>,
    has_lead: bool,
    /// The chance that an optional field is given.
    generosity: f64,
    /// The families whose aim has been used. A second key, as of a transfer, should be another.
    aimed: Vec<Family>,
}

impl Filling<'_> {
    fn value(&mut self, form: &Form) -> Json {
        match form {
            Form::Blank(blank) => self.blank(blank),
            Form::Optional(_) if self.rng.u8(..8) == 0 => Json::Null,
            Form::Optional(inner) => self.value(inner),
            Form::List { item, least, most } => {
                let size = pick(self.rng, &[1, 1, 1, 1, 2, 2, 3, 0]).min(*most).max(*least);
                (0..size).map(|_| self.value(item)).collect()
            }
            Form::Record(members) => self.record(Map::new(), members),
            Form::Tagged { tag, variants } => {
                let (name, members) = &variants[self.rng.usize(..variants.len())];
                self.record(Map::from_iter([((*tag).to_owned(), (*name).into())]), members)
            }
        }
    }

    fn record(&mut self, mut object: Map<String, Json>, members: &[Member]) -> Json {
        for member in members {
            if member.is_required || self.rng.f64() < self.generosity {
                object.insert(member.name.clone(), self.value(&member.form));
            }
        }
        object.into()
    }

    fn blank(&mut self, Blank { family, shape, palette, is_loose }: &Blank) -> Json {
        let (pool, rng) = (self.pool, &mut *self.rng);
        let aim = pool.aims.get(family);
        let wildness = if aim.is_some() { pool.wildness / 4.0 } else { pool.wildness };
        if rng.f64() < wildness
            && let Some(wild) = sample(shape, &mut dice(rng), rng.u8(..8) > 0)
        {
            return wild;
        }
        if let Some((key, _)) = aim.filter(|_| !self.aimed.contains(family)) {
            self.aimed.push(*family);
            return key.clone();
        }
        let time = self.now + TimeDelta::days(pick(rng, &[0, 0, 0, 0, 1, -1, 40, -40]));
        let used = pool.used.get(family).map_or(&[][..], Vec::as_slice);
        let value = match shape.kind {
            Kind::Timestamp => return time.to_rfc3339_opts(SecondsFormat::Secs, true).into(),
            Kind::Date => return time.date_naive().to_string().into(),
            Kind::Enum { .. } | Kind::Bool => rng.choice(palette),
            _ if *is_loose && !self.has_lead && rng.u8(..4) > 0 => rng.choice(&pool.names),
            _ if rng.bool() => {
                used.last().filter(|_| aim.is_none() && rng.bool()).or_else(|| rng.choice(used))
            }
            _ => None,
        };
        let likely = |rng: &mut Rng| rng.usize(..palette.len().max(1));
        let value = value.or_else(|| palette.get(likely(rng).min(likely(rng))));
        value.cloned().unwrap_or_default()
    }
}
