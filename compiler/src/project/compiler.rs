//! The way into the crate.

use std::path::Path;
use std::sync::Arc;

use super::cache::{Cache, Reading};
use super::definition::{Definition, fingerprint};
use super::load::{Loader, Opened};
use super::module::{Build, Module};
use crate::diagnostic::{Code, Diagnostic};
use crate::files::Files;
use crate::formats::{self, Request};
use crate::options::Options;
use crate::source::Source;
use crate::wording::code;

/// Loads, checks and builds files.
#[derive(Clone, Copy)]
pub struct Compiler<'a> {
    pub(crate) files: &'a dyn Files,
    pub(crate) options: &'a Options,
    pub(crate) cache: &'a Cache,
}

impl<'a> Compiler<'a> {
    /// A compiler that reads from `files`. The cache must not be shared with other options.
    pub fn new(files: &'a dyn Files, options: &'a Options, cache: &'a Cache) -> Self {
        Self { files, options, cache }
    }

    /// Reads a file in any format. Whatever goes wrong is in the module's diagnostics.
    pub fn load(&self, path: &Path) -> Module {
        self.load_as(path, None)
    }

    /// Takes `text` as `.wg` source in place of the file at `path`.
    pub fn load_text(&self, path: &Path, text: String) -> Module {
        self.load_as(path, Some(Source::new(path, formats::without_lone_returns(text))))
    }

    fn load_as(&self, path: &Path, source: Option<Arc<Source>>) -> Module {
        let mut loader = Loader::new(self.files, self.options, self.cache);
        let request = Request { path: path.to_owned(), semiring: self.options.semiring, spelled: self.options.spelled };
        let mut module = match source.map_or_else(|| loader.open(&request), |source| Opened::Source(source, Vec::new()))
        {
            Opened::Source(source, diagnostics) => loader.module(&source, diagnostics),
            Opened::Other(reading) => whole_file(&request, reading),
        };
        module.inputs = loader.inputs.iter().map(|input| self.files.identity(input)).collect();
        module.diagnostics.sort_by_key(|diagnostic| {
            (
                diagnostic.file == path,
                diagnostic.labels.first().filter(|_| diagnostic.file == path).map(|label| label.location.span.start),
            )
        });
        module
    }
}

/// A file in another format is one definition, which is built.
fn whole_file(request: &Request, Reading { loaded, mut diagnostics, touched }: Reading) -> Module {
    let stem = if request.path == Path::new("-") { "stdin".to_owned() } else { formats::stem(&request.path) };
    // The name becomes that of a file.
    let is_safe = |name: &String| {
        !name.is_empty()
            && name.len() < 200
            && !name.starts_with('.')
            && !name.contains(|c: char| c.is_control() || "/\\:".contains(c))
    };
    if let Some(body) = loaded.as_ref().filter(|body| request.semiring.is_some_and(|asked| asked != body.semiring)) {
        let message =
            format!("{} says that its semiring is `{}`, so `--semiring` does not apply", code(&stem), body.semiring);
        diagnostics.push(Diagnostic::about(Code::Assumed, &request.path, message).warning());
    }
    let definitions = Vec::from_iter(loaded.map(|body| {
        let (name, file, fingerprint) =
            (body.name.clone().filter(is_safe).unwrap_or(stem), request.path.clone(), fingerprint((request, touched)));
        Arc::new(Definition {
            name,
            file,
            places: None,
            kind: body.kind,
            semiring: body.semiring,
            body: Some(body),
            fingerprint,
            uses: Vec::new(),
            depth: 0,
        })
    }));
    let by_name = definitions.iter().map(|definition| (definition.name.clone(), definition.clone())).collect();
    Module {
        path: request.path.clone(),
        builds: definitions.iter().map(Build::of).collect(),
        definitions,
        by_name,
        diagnostics,
        ..Module::default()
    }
}
