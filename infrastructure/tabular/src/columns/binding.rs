//! Gives each field its column: by the options first, and then by the headers.

use super::{Header, Source};
use crate::error::quoted;
use crate::{ImportError, Layout, Options, rejects};

/// Where a file has each field.
pub(crate) struct Binding {
    /// By field.
    pub(crate) sources: Vec<Source>,
    /// By field, the columns that stand in for an empty cell.
    pub(crate) spares: Vec<Vec<usize>>,
    /// The fields and the columns that `--ignore` names.
    pub(crate) ignored_fields: Vec<usize>,
    pub(crate) ignored_columns: Vec<usize>,
    pub(crate) notes: Vec<String>,
}

impl Header {
    pub(crate) fn bind(&self, layout: &Layout, options: &Options) -> Result<Binding, ImportError> {
        let mut sources = self.by_options(layout, options)?;
        let (mut ignored_fields, mut ignored_columns) = (Vec::new(), Vec::new());
        for name in &options.ignore {
            let columns = self.find(name);
            if columns.is_empty() {
                let field = layout
                    .offered("--ignore", name)
                    .map_err(|_| self.no_such_column("--ignore", name))?;
                sources[field].get_or_insert(Source::Absent);
                ignored_fields.push(field);
            }
            ignored_columns.extend(columns);
        }
        let mapped: Vec<_> = sources.iter().flatten().filter_map(Source::column).collect();
        let mut free: Vec<_> = (0..self.names.len())
            .filter(|column| !mapped.contains(column) && !ignored_columns.contains(column))
            .collect();
        let notes = (layout.families.iter())
            .filter_map(|(path, words)| self.one_family(layout, path, words, &mapped, &mut free))
            .collect();

        let open: Vec<_> = sources.iter().map(Option::is_none).collect();
        self.by_headers(layout, &mut sources, &mut free)?;
        let spares = layout.fields.iter().zip(open).map(|(field, open)| {
            let headers = field.headers.iter().filter(|_| open && field.vague.is_some());
            let named = |name: &String| free.iter().copied().find(|&at| self.names[at] == *name);
            headers.filter_map(named).collect()
        });
        let sources: Vec<_> =
            sources.into_iter().map(|source| source.unwrap_or(Source::Absent)).collect();
        self.require(layout, &sources)?;
        Ok(Binding { sources, spares: spares.collect(), ignored_fields, ignored_columns, notes })
    }

    fn by_options(
        &self,
        layout: &Layout,
        options: &Options,
    ) -> Result<Vec<Option<Source>>, ImportError> {
        let mut sources = vec![None; layout.fields.len()];
        let mut give = |flag: &str, name: &str, source: Source| {
            let index = layout.offered(flag, name)?;
            let answers = layout.fields[index].answers;
            let answered = matches!(&source, Source::Constant(it) if answers.contains(&&**it));
            let fault = if !answers.is_empty() && !answered {
                format!("takes --set with {}", answers.join(" or "))
            } else if sources[index].replace(source).is_some() {
                "is given more than once".to_owned()
            } else {
                return Ok(());
            };
            Err(ImportError::Usage(format!("the field {} {fault}", quoted(name))))
        };
        for (name, wanted) in &options.map {
            give("--map", name, Source::Column(self.mapped(wanted)?))?;
        }
        for (name, value) in &options.set {
            give("--set", name, Source::Constant(value.clone()))?;
        }
        for (name, value) in rejects::settings(&self.row) {
            let setting =
                layout.fields.iter().position(|it| it.name == name && it.answers.contains(&value));
            if let Some(index) = setting {
                sources[index].get_or_insert(Source::Constant(value.to_owned()));
            }
        }
        Ok(sources)
    }

    /// Own names go first, so that no synonym takes a column from the field it is named after.
    fn by_headers(
        &self,
        layout: &Layout,
        sources: &mut [Option<Source>],
        free: &mut Vec<usize>,
    ) -> Result<(), ImportError> {
        let ranks = layout.fields.iter().map(|field| field.headers.len()).max().unwrap_or(0);
        for rank in 0..ranks {
            let open = layout.fields.iter().zip(&mut *sources).filter(|(_, it)| it.is_none());
            for (field, source) in open {
                let Some(name) = field.headers.get(rank) else { continue };
                let mut named = free.iter().copied().filter(|&at| self.names[at] == *name);
                let Some(column) = named.next() else { continue };
                if let Some(twin) = named.next() {
                    let (first, second, title, field) =
                        (column + 1, twin + 1, quoted(self.title(column)), &field.name);
                    return Err(ImportError::ambiguous(format!(
                        "columns {first} and {second} are both named {title}; choose one with \
                         --map {field}={first} or --map {field}={second}"
                    )));
                }
                free.retain(|&at| at != column);
                *source = Some(Source::Column(column));
            }
        }
        Ok(())
    }

    /// If a required field below `path` has a column in both families, the file has two of that
    /// part. Takes one family out of the `free` columns, and says so. `--map` may choose the other.
    fn one_family(
        &self,
        layout: &Layout,
        path: &str,
        words: &[String],
        mapped: &[usize],
        free: &mut Vec<usize>,
    ) -> Option<String> {
        let preferred = |at: usize| words.iter().any(|word| self.names[at].contains(word));
        let fields = || layout.fields.iter().filter(|field| field.is_below(path));
        let is_member = |at: usize| fields().any(|field| field.headers.contains(&self.names[at]));
        fields().filter(|field| field.needed_within.is_some()).find(|field| {
            let own =
                free.iter().chain(mapped).filter(|&&at| field.headers.contains(&self.names[at]));
            [true, false].iter().all(|&side| own.clone().any(|&at| preferred(at) == side))
        })?;
        let chosen = mapped.iter().find(|&&at| is_member(at)).is_none_or(|&at| preferred(at));
        let rivals = free.extract_if(.., |&mut at| is_member(at) && preferred(at) != chosen);
        let titles: Vec<_> = rivals.map(|at| quoted(self.title(at))).collect();
        let part = path.rsplit('.').next().unwrap_or(path);
        (!titles.is_empty()).then(|| {
            format!(
                "the file has two families of columns for {part}, and leaves {}; --map one of \
                 those to read them instead",
                titles.join(", ")
            )
        })
    }

    /// Names every missing column in one message.
    fn require(&self, layout: &Layout, sources: &[Source]) -> Result<(), ImportError> {
        let given = |field: usize| sources[field] != Source::Absent;
        let mut missing = Vec::new();
        for (index, field) in layout.fields.iter().enumerate() {
            let Some(depth) = field.needed_within.filter(|_| field.offered && !given(index)) else {
                continue;
            };
            // An address may be left out, but one with a country needs a city too.
            let part = &field.path[..depth];
            let begun = (0..sources.len())
                .find(|&other| given(other) && layout.fields[other].path.starts_with(part));
            match begun {
                _ if part.is_empty() => missing.push(field.name.clone()),
                Some(other) => missing.push(format!(
                    "{} (which goes with {})",
                    field.name, layout.fields[other].name
                )),
                None => {}
            }
        }
        for choice in layout.choices.iter().filter(|choice| !choice.iter().copied().any(given)) {
            let names: Vec<_> =
                choice.iter().map(|&field| layout.fields[field].name.as_str()).collect();
            missing.push(names.join(" or "));
        }
        if missing.is_empty() {
            return Ok(());
        }
        Err(ImportError::missing_column(format!(
            "no column for {}. {}. Name a column with --map FIELD=COLUMN, give all rows \
             one value with --set FIELD=VALUE, or leave a column out with --ignore COLUMN",
            missing.join(", "),
            self.found()
        )))
    }
}
