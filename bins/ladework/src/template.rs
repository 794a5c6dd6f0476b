//! Templates are text with `{{blanks}}`. They end in `.in` so that Cargo takes none for a package.

/// The text of a file under `templates/`.
macro_rules! template {
    ($($path:literal),+) => {
        include_str!(concat!("../templates/", $($path,)+ ".in"))
    };
}
pub(crate) use template;

/// What goes in each blank.
#[derive(Default)]
pub(crate) struct Blanks(Vec<(&'static str, String)>);

impl Blanks {
    pub(crate) fn with(mut self, blank: &'static str, text: impl Into<String>) -> Self {
        self.0.push((blank, text.into()));
        self
    }

    /// Fills in one pass, so that braces in what is filled in stay as they are.
    pub(crate) fn fill(&self, template: &str) -> String {
        let mut pieces = template.split("{{");
        let mut filled = pieces.next().unwrap_or_default().to_owned();
        for piece in pieces {
            let known = piece.split_once("}}").and_then(|(blank, rest)| {
                Some([self.0.iter().find(|(name, _)| *name == blank)?.1.as_str(), rest])
            });
            filled.extend(known.unwrap_or(["{{", piece]));
        }
        filled
    }
}
