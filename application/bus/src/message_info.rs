//! What is known of a registered message, short of its type.

use ladework_model::{Describe, Shape};

use crate::Message;

/// A registered command or query, for generating help, forms and API documents.
#[derive(Debug, Clone)]
pub struct MessageInfo {
    name: &'static str,
    version: Option<u32>,
    input: Shape,
    reply: Shape,
    pub(crate) has_secret: bool,
    pub(crate) is_internal: bool,
}

impl MessageInfo {
    pub(crate) fn of<M: Message>(version: Option<u32>) -> Self {
        let (input, reply) = (M::shape(), M::Reply::shape());
        let has_secret = input.has_secret();
        Self { name: M::NAME, version, has_secret, is_internal: false, input, reply }
    }

    /// The name that callers use.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// True for a command, false for a query.
    pub fn is_command(&self) -> bool {
        self.version.is_some()
    }

    /// Whether only handlers and operators can start it.
    pub fn is_internal(&self) -> bool {
        self.is_internal
    }

    /// The version of a command's stored form. Queries have none.
    pub fn version(&self) -> Option<u32> {
        self.version
    }

    /// The message's fields, rules and documentation.
    pub fn input(&self) -> &Shape {
        &self.input
    }

    /// The same for its reply.
    pub fn reply(&self) -> &Shape {
        &self.reply
    }
}
