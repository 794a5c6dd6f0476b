//! A status table as data.

/// One named move between states. States go by their stored names.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Transition {
    /// The method's name: `ship`.
    pub name: &'static str,
    /// The states that it can leave.
    pub from: &'static [&'static str],
    /// The state that it reaches.
    pub to: &'static str,
    /// The name of the function that must also agree.
    pub guard: Option<&'static str>,
}

impl Transition {
    /// A row of the table.
    pub const fn new(
        name: &'static str,
        from: &'static [&'static str],
        to: &'static str,
        guard: Option<&'static str>,
    ) -> Self {
        Self { name, from, to, guard }
    }
}

/// Something that states hold, such as an order's shipment. States go by their stored names.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Datum {
    /// Its name in the table.
    pub name: &'static str,
    /// The states that cannot be without it.
    pub always: &'static [&'static str],
    /// The states that hold it as an `Option`.
    pub maybe: &'static [&'static str],
}

impl Datum {
    #[doc(hidden)]
    pub const fn new(
        name: &'static str,
        always: &'static [&'static str],
        maybe: &'static [&'static str],
    ) -> Self {
        Self { name, always, maybe }
    }

    /// Whether `state` has a place for it.
    pub fn is_held_by(&self, state: &str) -> bool {
        self.always.contains(&state) || self.maybe.contains(&state)
    }
}

/// The states of a [`Status`](crate::Status) and the moves between them.
#[derive(Debug, PartialEq, Eq)]
pub struct Machine {
    name: &'static str,
    start: &'static str,
    states: &'static [&'static str],
    transitions: &'static [Transition],
    data: &'static [Datum],
}

impl Machine {
    /// A table. `status!` writes this call, after checking that every state can be reached.
    pub const fn new(
        name: &'static str,
        start: &'static str,
        states: &'static [&'static str],
        transitions: &'static [Transition],
    ) -> Self {
        Self { name, start, states, transitions, data: &[] }
    }

    #[doc(hidden)]
    #[must_use]
    pub const fn holding(self, data: &'static [Datum]) -> Self {
        Self { data, ..self }
    }

    /// What its states hold, in the order that the table first names them.
    pub fn data(&self) -> &'static [Datum] {
        self.data
    }

    /// The names of what `state` holds, with `?` after each that it may lack: `paid_at, payment?`.
    pub fn holdings(&self, state: &str) -> String {
        let held = self.data.iter().filter(|datum| datum.is_held_by(state));
        let mark = |datum: &Datum| if datum.maybe.contains(&state) { "?" } else { "" };
        held.map(|datum| format!("{}{}", datum.name, mark(datum))).collect::<Vec<_>>().join(", ")
    }

    /// Whether the bare status must ask this row's guard. Where states hold data, only a
    /// [`State`](crate::State) has what a guard needs, and the bare status changes no aggregate.
    pub(crate) fn asks_guard(&self, row: &Transition) -> bool {
        row.guard.is_some() && self.data.is_empty()
    }

    /// The type's name: `OrderStatus`.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// The first state.
    pub fn start(&self) -> &'static str {
        self.start
    }

    /// Every state, in the order that the table first names them.
    pub fn states(&self) -> &'static [&'static str] {
        self.states
    }

    /// Every transition, in the table's order.
    pub fn transitions(&self) -> &'static [Transition] {
        self.transitions
    }

    /// The transitions that leave `state`.
    pub fn leaving<'a>(&self, state: &'a str) -> impl Iterator<Item = &'static Transition> + 'a {
        self.transitions.iter().filter(move |transition| transition.from.contains(&state))
    }

    /// The table as a Mermaid state diagram.
    pub fn mermaid(&self) -> String {
        let is_plain = |state: &str| state.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
        let node = |state: &str| match self.states.iter().position(|known| *known == state) {
            Some(index) if !is_plain(state) => format!("state_{index}"),
            _ => state.to_owned(),
        };
        let mut lines = vec!["stateDiagram-v2".to_owned()];
        for state in self.states.iter().filter(|state| !is_plain(state)) {
            lines.push(format!("state \"{}\" as {}", state.replace('"', "#quot;"), node(state)));
        }
        lines.push(format!("[*] --> {}", node(self.start)));
        for Transition { name, from, to, guard } in self.transitions {
            let guard = guard.map(|guard| format!(" [{guard}]")).unwrap_or_default();
            let arrow = |from: &&str| format!("{} --> {}: {name}{guard}", node(from), node(to));
            lines.extend(from.iter().map(arrow));
        }
        let ends = self.states.iter().filter(|state| self.leaving(state).next().is_none());
        lines.extend(ends.map(|state| format!("{} --> [*]", node(state))));
        for state in self.states.iter().filter(|state| !self.holdings(state).is_empty()) {
            lines.push(format!("note right of {}: {}", node(state), self.holdings(state)));
        }
        lines.join("\n    ") + "\n"
    }
}
