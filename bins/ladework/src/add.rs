//! `ladework add`.

use crate::args::{Message, Part, Reading};
use crate::error::{Error, Result};
use crate::name::Name;
use crate::plan::Plan;
use crate::project::{MIGRATIONS, Project};
use crate::source::{add_call, add_item, add_module, add_to_table, append};
use crate::template::{Blanks, template};

const SCHEMA: &str = "infrastructure/src/schema.rs";

pub(crate) fn add(part: &Part) -> Result<String> {
    let name = Name::parse(match part {
        Part::Value(it) | Part::Status(it) | Part::Aggregate(it) | Part::Process(it) => &it.name,
        Part::Command(it) | Part::Query(it) | Part::Call(it) => &it.name,
        Part::List(it) | Part::Projection(it) => &it.name,
    })?;
    let project = Project::find()?;
    project.require_unused(&name.pascal)?;

    let mut blanks = Blanks::default()
        .with("Name", &name.pascal)
        .with("name", &name.snake)
        .with("words", name.words());
    match part {
        Part::Status(_) => {
            let (with_data, bare) = name.of_a_status();
            project.require_unused(&with_data)?;
            project.require_unused(&bare)?;
            blanks = blanks.with("States", with_data).with("Status", bare);
        }
        Part::Aggregate(_) | Part::Process(_) => blanks = blanks.with("table", name.table()?),
        Part::Command(Message { on: Some(on), .. })
        | Part::Query(Message { on: Some(on), .. })
        | Part::Call(Message { on: Some(on), .. })
        | Part::List(Reading { on, .. })
        | Part::Projection(Reading { on, .. }) => {
            let subject = subject(&project, on)?;
            blanks = blanks
                .with("subject_words", subject.words())
                .with("Subject", subject.pascal)
                .with("subject", subject.snake);
        }
        Part::Value(_) | Part::Command(_) | Part::Query(_) | Part::Call(_) => {}
    }

    let mut addition = Addition { plan: Plan::at(&project.root), project, name, blanks };
    match part {
        Part::Value(_) => addition.value(),
        Part::Status(_) => addition.status(),
        Part::Aggregate(_) => addition.aggregate(),
        Part::Command(message) => addition.command(message),
        Part::Query(message) => addition.query(message),
        Part::List(_) => addition.list(),
        Part::Projection(_) => addition.projection(),
        Part::Call(message) => addition.call(message),
        Part::Process(_) => addition.process(),
    }?;
    addition.plan.format();
    addition.plan.carry_out()
}

fn subject(project: &Project, given: &str) -> Result<Name> {
    let name = Name::parse(given)?;
    let Name { pascal, snake } = &name;
    if project.domain_has(snake, pascal) {
        return Ok(name);
    }
    Err(Error::Refused(format!(
        "domain/src/{snake}.rs declares no aggregate {pascal}; `ladework add aggregate {pascal}` writes one"
    )))
}

/// Every text that its methods take is a template.
struct Addition {
    project: Project,
    name: Name,
    blanks: Blanks,
    plan: Plan,
}

impl Addition {
    fn value(&mut self) -> Result<()> {
        self.module("domain", template!("add/value.rs"), "{{Name}}")?;
        self.test("domain", template!("add/value_laws.rs"))
    }

    fn status(&mut self) -> Result<()> {
        let mut names = <[String; 2]>::from(self.name.of_a_status());
        names.sort();
        self.module("domain", template!("add/status.rs"), &format!("{{{}}}", names.join(", ")))?;
        self.register(".status::<domain::{{Status}}>()")?;
        self.test("domain", template!("add/status_laws.rs"))
    }

    fn aggregate(&mut self) -> Result<()> {
        self.require_unused(&["{{Name}}Created"])?;
        self.create("domain/src/{{name}}.rs", template!("add/aggregate.rs"))?;
        self.plan.edit("domain/src/lib.rs", |text| add_module(text, "pub ", &self.name.snake))?;
        self.test("domain", template!("add/aggregate_laws.rs"))?;
        self.table(template!("add/sqlite.sql"), template!("add/postgres.sql"))
    }

    fn process(&mut self) -> Result<()> {
        self.require_unused(&[
            "{{Name}}Status",
            "Start{{Name}}",
            "Request{{Name}}",
            "Resume{{Name}}",
        ])?;
        self.create("domain/src/{{name}}.rs", template!("add/process.rs"))?;
        self.plan.edit("domain/src/lib.rs", |text| add_module(text, "pub ", &self.name.snake))?;
        self.table(template!("add/process.sqlite.sql"), template!("add/process.postgres.sql"))?;
        let exports = ["Request{{Name}}", "Resume{{Name}}", "Start{{Name}}"];
        self.application_module(template!("add/process_steps.rs"), &exports)?;
        self.register(".command::<crate::Start{{Name}}>()")?;
        self.register(".command::<crate::Resume{{Name}}>()")?;
        self.register(".call::<crate::Request{{Name}}>()")?;
        self.register(".status::<domain::{{name}}::{{Name}}Status>()")?;
        let suite = "application/tests/suite/main.rs";
        if !self.project.root.join(suite).exists() {
            return Ok(());
        }
        self.create("application/tests/suite/{{name}}.rs", template!("add/process_test.rs"))?;
        self.plan.edit(suite, |text| add_module(text, "", &self.name.snake))
    }

    fn table(&mut self, sqlite: &str, postgres: &str) -> Result<()> {
        let table = self.name.table()?;
        self.project.require_no_table(&table)?;
        let stem = format!("{:04}_{table}", self.project.next_migration()?);
        self.create(&format!("{MIGRATIONS}/{stem}.sqlite.sql"), sqlite)?;
        self.create(&format!("{MIGRATIONS}/{stem}.postgres.sql"), postgres)?;
        self.list_migration(&stem, &table)?;
        let mapping = self.blanks.fill(
            ".table(ladework_store::table! { domain::{{name}}::{{Name}} in \"{{table}}\" { id: key, .. } })",
        );
        self.plan.edit(SCHEMA, |text| add_call(text, "Schema::new", &mapping))
    }

    /// A project of the first release has no list, and names each migration in its schema.
    fn list_migration(&mut self, stem: &str, name: &str) -> Result<()> {
        let list = format!("{MIGRATIONS}/list.rs");
        if self.project.root.join(&list).exists() {
            return self.plan.edit(&list, |text| {
                let (entries, end) = text.split_at(text.rfind('}').ok_or("has no list")?);
                let comma = if entries.trim_end().ends_with('"') { "," } else { "" };
                Ok(format!("{}{comma}\n    \"{stem}\",\n{end}", entries.trim_end()))
            });
        }
        let script = |engine| format!("    include_str!(\"../migrations/{stem}.{engine}.sql\"),\n");
        let call =
            format!(".migration(\n    \"{name}\",\n{}{})", script("sqlite"), script("postgres"));
        self.plan.edit(SCHEMA, |text| add_call(text, "Schema::new", &call))
    }

    fn command(&mut self, message: &Message) -> Result<()> {
        let file = match message.on {
            Some(_) => template!("add/command_on.rs"),
            None => template!("add/command.rs"),
        };
        self.module("application", file, "{{Name}}")?;
        self.register(".command::<crate::{{Name}}>()")?;
        self.test("application", template!("add/message_laws.rs"))
    }

    fn query(&mut self, message: &Message) -> Result<()> {
        self.require_unused(&["{{Name}}Reply"])?;
        let file = match message.on {
            Some(_) => template!("add/query_on.rs"),
            None => template!("add/query.rs"),
        };
        self.application_module(file, &["{{Name}}", "{{Name}}Reply"])?;
        self.register(".query::<crate::{{Name}}>()")?;
        self.test("application", template!("add/message_laws.rs"))
    }

    fn list(&mut self) -> Result<()> {
        self.require_unused(&["List{{Name}}", "{{Name}}Page", "{{Name}}Item"])?;
        self.application_module(
            template!("add/list.rs"),
            &["{{Name}}", "List{{Name}}", "{{Name}}Page", "{{Name}}Item"],
        )?;
        self.register(".query::<crate::List{{Name}}>()")?;
        let aggregate = self.blanks.fill("{{Subject}}");
        let call = self.blanks.fill(".list::<application::{{Name}}>()");
        self.plan.edit(SCHEMA, |text| add_to_table(text, &aggregate, &call))
    }

    fn projection(&mut self) -> Result<()> {
        self.require_unused(&["{{Name}}Reply", "{{Name}}Sum"])?;
        let exports = ["{{Name}}", "{{Name}}Reply", "{{Name}}Sum"];
        self.application_module(template!("add/projection.rs"), &exports)?;
        self.register(".query::<crate::{{Name}}>()")?;
        self.register(".projection(&crate::{{name}}::SUMS)")
    }

    fn call(&mut self, message: &Message) -> Result<()> {
        let file = match message.on {
            Some(_) => template!("add/call_on.rs"),
            None => template!("add/call.rs"),
        };
        self.module("application", file, "{{Name}}")?;
        self.register(".call::<crate::{{Name}}>()")?;
        self.test("application", template!("add/message_laws.rs"))
    }

    fn require_unused(&self, names: &[&str]) -> Result<()> {
        names.iter().try_for_each(|name| self.project.require_unused(&self.blanks.fill(name)))
    }

    fn application_module(&mut self, file: &str, exports: &[&str]) -> Result<()> {
        let mut exports: Vec<_> = exports.iter().map(|it| self.blanks.fill(it)).collect();
        exports.sort();
        self.module("application", file, &format!("{{{}}}", exports.join(", ")))
    }

    /// A private module of a layer, whose `exports` the layer makes public.
    fn module(&mut self, layer: &str, file: &str, exports: &str) -> Result<()> {
        self.create(&format!("{layer}/src/{}.rs", self.name.snake), file)?;
        let exports = format!("{}::{}", self.name.snake, self.blanks.fill(exports));
        self.plan.edit(&format!("{layer}/src/lib.rs"), |text| {
            Ok(add_item(&add_module(text, "", &self.name.snake)?, "pub use ", &exports))
        })
    }

    fn register(&mut self, call: &str) -> Result<()> {
        let call = self.blanks.fill(call);
        // A project may keep its registry in a file of its own.
        let apart = "application/src/service.rs";
        let has_it = |text: String| text.contains("Registry::");
        let is_apart = std::fs::read_to_string(self.project.root.join(apart)).is_ok_and(has_it);
        self.plan.edit(if is_apart { apart } else { "application/src/lib.rs" }, |text| {
            add_call(text, "Registry::", &call)
        })
    }

    /// Adds to a layer's tests of the laws, unless the team has removed them.
    fn test(&mut self, layer: &str, test: &str) -> Result<()> {
        let path = format!("{layer}/tests/suite/laws.rs");
        if !self.project.root.join(&path).exists() {
            return Ok(());
        }
        self.plan.edit(&path, |text| Ok(append(text, &self.blanks.fill(test))))
    }

    fn create(&mut self, path: &str, file: &str) -> Result<()> {
        self.plan.create(&self.blanks.fill(path), self.blanks.fill(file))
    }
}
