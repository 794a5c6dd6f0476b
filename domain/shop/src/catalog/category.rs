use ladework_model::prelude::*;

use super::CategoryAdded;

/// A category's name in addresses and files, such as `tea-sets`.
#[value(
    normalize(trim, lowercase),
    chars = 1..=64,
    pattern = "^[a-z0-9]+(-[a-z0-9]+)*$",
    message = "must be up to 64 letters and digits, with single hyphens between words",
    example = "tea-sets"
)]
pub struct Slug(String);

/// A category's name for people.
#[value(normalize(collapse_spaces), chars = 1..=200, example = "Tea sets")]
pub struct CategoryName(String);

/// The identity of a [`Category`].
pub type CategoryId = Id<Category>;

/// A heading that products are filed under.
#[aggregate(key = Slug)]
pub struct Category {
    id: Id<Category>,
    /// What buyers see.
    name: CategoryName,
    events: Events,
}

impl Category {
    /// A new category.
    pub fn add(id: CategoryId, name: CategoryName) -> Self {
        let mut events = Events::default();
        events.record(CategoryAdded::new(id.clone()));
        Self { id, name, events }
    }
}
