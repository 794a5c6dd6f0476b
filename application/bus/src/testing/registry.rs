//! Notices what a registry has left out.

use std::any::type_name;

use ladework_model::__private::Listing;

use crate::Registry;

/// Checks that a registry leaves nothing out.
///
/// A follow-up that was never registered would wait in the queue for a worker that knows it. So every
/// command, query and call must be registered that is declared in the context's crate, or in the crate of
/// a registered message. Events register themselves, unless two in the program have one name:
/// [`Registry::event`] must then say which is meant.
///
/// # Panics
/// With a list of what is missing, or if the registry has a name twice.
#[track_caller]
pub fn check_registry<X>(registry: Registry<X>) {
    let catalog = registry.into_catalog().unwrap_or_else(|error| panic!("{error}"));
    let is_registered =
        |listing: &Listing| catalog.types.iter().any(|it| it.1 == (listing.type_id)());
    let registered = Listing::all().filter(|listing| is_registered(listing));
    let own: Vec<_> =
        registered.map(|it| it.module).chain([type_name::<X>()]).map(crate_of).collect();

    let missing = Listing::all().filter_map(|listing @ Listing { name, module, event, .. }| {
        let advice = match event {
            Some(event) if catalog.events.is_ambiguous(name, event.version) => {
                "shares its name with another event; choose one with `.event`, or rename one"
            }
            None if own.contains(&crate_of(module)) && !is_registered(listing) => {
                "is not registered; add it with `.command`, `.query` or `.call`"
            }
            _ => return None,
        };
        Some(format!("{module}::{name} {advice}"))
    });
    let mut missing: Vec<_> = missing.collect();
    missing.sort();
    assert!(missing.is_empty(), "{}", missing.join("\n"));
}

fn crate_of(path: &str) -> &str {
    path.split("::").next().unwrap_or(path)
}
