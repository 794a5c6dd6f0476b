//! What a restricted caller may see of each aggregate, and which messages it may send.

use std::any::Any;
use std::fmt;
use std::sync::Arc;

use ladework_model::{Aggregate, Data, Reading, Writing};

use crate::{Caller, Json, Message};

/// States a [`Policy`]: which aggregates are a caller's own, by a field and a claim.
///
/// `policy!(Order: customer_id == "customer")` shows a caller that has the claim `customer` the
/// orders whose `customer_id` is that claim. `policy!(Product: any "customer")` shows it every product.
///
/// ```
/// use ladework_bus::{Registry, command, policy};
/// use ladework_model::{Events, Id, aggregate, value};
///
/// #[value(chars = 1..=20)]
/// pub struct Code(String);
///
/// #[aggregate(key = Code)]
/// pub struct Loan {
///     id: Id<Loan>,
///     member: Code,
///     events: Events,
/// }
///
/// #[command(subject = loan)]
/// pub struct Renew {
///     loan: Id<Loan>,
/// }
///
/// # struct Library;
/// # fn main() {
/// let own_loans = policy!(Loan: member == "member").opens::<Renew>();
/// let registry = Registry::<Library>::standard().policy(own_loans);
/// # }
/// ```
#[macro_export]
macro_rules! policy {
    ($aggregate:ty: any $claim:literal) => {
        $crate::Policy::any::<$aggregate>($claim)
    };
    ($aggregate:ty: $field:ident == $claim:literal) => {
        $crate::Policy::own::<$aggregate, _>($claim, ::core::stringify!($field), |aggregate| {
            $crate::__model::Entity::parts(aggregate).$field
        })
    };
}

/// What the callers with one claim may do with one aggregate. [`policy!`] makes one.
///
/// A claim that any policy names restricts its callers. They can send only the messages that such a
/// policy [opens](Self::opens), and for them only what a policy shows exists: in loads, lists and
/// histories alike. A command that would leave an aggregate out of their sight is `forbidden`.
#[must_use]
pub struct Policy {
    aggregate: &'static str,
    claim: &'static str,
    /// `None` shows every aggregate.
    owner: Option<Owner>,
    messages: Vec<&'static str>,
}

/// Makes the condition for a claim's value, unless no aggregate can have that value.
type Owner = Box<dyn Fn(&str) -> Option<Equals> + Send + Sync>;

impl Policy {
    /// Shows the aggregates whose `field`, which `get` reads, is the claim. The claim is read
    /// through the field's rules, as any input is.
    pub fn own<A: Aggregate, T: Data>(
        claim: &'static str,
        field: &'static str,
        get: fn(&A) -> &T,
    ) -> Self {
        let owner = move |text: &str| {
            let value: T = Reading::api().lenient().from(Json::from(text)).ok()?;
            let json: Json = serde_json::from_str(&Writing::stored().json(&value).ok()?).ok()?;
            let (value, field) = (Arc::new(value), field.trim_start_matches("r#"));
            let wanted = value.clone();
            let holds = move |it: &dyn Any| it.downcast_ref().is_some_and(|it| *get(it) == *wanted);
            // What has no owner is nobody's.
            (!json.is_null()).then(|| Equals { field, value, json, holds: Arc::new(holds) })
        };
        Self { owner: Some(Box::new(owner)), ..Self::any::<A>(claim) }
    }

    /// Shows every `A` to the callers that have the claim.
    pub fn any<A: Aggregate>(claim: &'static str) -> Self {
        Self { aggregate: A::NAME, claim, owner: None, messages: Vec::new() }
    }

    /// Lets those callers send `M`.
    pub fn opens<M: Message>(mut self) -> Self {
        self.messages.push(M::NAME);
        self
    }

    /// The claim whose callers it restricts.
    pub fn claim(&self) -> &'static str {
        self.claim
    }
}

impl fmt::Debug for Policy {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} for {}, opening {:?}", self.aggregate, self.claim, self.messages)
    }
}

/// The aggregates of one kind that a caller may see in its tenant.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub enum Scope {
    /// Every one.
    All,
    /// None.
    Nothing,
    /// Those for which all of these hold.
    Where(Vec<Equals>),
}

impl Scope {
    /// Whether this aggregate is among them.
    pub fn admits(&self, aggregate: &dyn Any) -> bool {
        match self {
            Self::All => true,
            Self::Nothing => false,
            Self::Where(conditions) => conditions.iter().all(|it| (it.holds)(aggregate)),
        }
    }
}

/// The condition that a field of an aggregate has a value.
#[derive(Clone)]
pub struct Equals {
    field: &'static str,
    value: Arc<dyn Any + Send + Sync>,
    json: Json,
    holds: Arc<Test>,
}

type Test = dyn Fn(&dyn Any) -> bool + Send + Sync;

impl Equals {
    /// The field's name.
    pub fn field(&self) -> &'static str {
        self.field
    }

    /// The value, of the field's own type. An optional field's is never `None`.
    pub fn value(&self) -> &(dyn Any + Send + Sync) {
        &*self.value
    }

    /// The value in stored form.
    pub fn json(&self) -> &Json {
        &self.json
    }
}

impl fmt::Debug for Equals {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} == {}", self.field, self.json)
    }
}

/// A registry's policies. A caller with several restricting claims is held to each of them.
#[derive(Default)]
pub(crate) struct Policies(pub(crate) Vec<Policy>);

impl Policies {
    pub(crate) fn restrict(&self, caller: &Caller) -> bool {
        self.on(caller).next().is_some()
    }

    pub(crate) fn open(&self, message: &str, caller: &Caller) -> bool {
        self.each_claim_has(caller, |policy| policy.messages.contains(&message))
    }

    pub(crate) fn scope(&self, aggregate: &str, caller: &Caller) -> Scope {
        if !self.each_claim_has(caller, |policy| policy.aggregate == aggregate) {
            return Scope::Nothing;
        }
        let own = self.on(caller).filter(|(policy, _)| policy.aggregate == aggregate);
        let conditions = own.filter_map(|(policy, value)| Some(policy.owner.as_ref()?(value)));
        match conditions.collect::<Option<Vec<_>>>() {
            None => Scope::Nothing,
            Some(conditions) if conditions.is_empty() => Scope::All,
            Some(conditions) => Scope::Where(conditions),
        }
    }

    fn each_claim_has(&self, caller: &Caller, is: impl Fn(&Policy) -> bool) -> bool {
        self.on(caller).all(|(one, _)| self.0.iter().any(|it| it.claim == one.claim && is(it)))
    }

    /// The policies that apply to the caller, each with the value of its claim.
    fn on<'a>(&'a self, caller: &'a Caller) -> impl Iterator<Item = (&'a Policy, &'a str)> {
        // The program's own steps have a tenant too, which a policy may name.
        let sender = Some(caller).filter(|it| it.has_claims() && !it.is_program());
        self.0.iter().filter_map(move |policy| Some((policy, sender?.claim(policy.claim)?)))
    }
}
