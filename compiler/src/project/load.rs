//! Reads a file and all that it needs.

use std::path::PathBuf;
use std::sync::Arc;

use foldhash::{HashMap, HashMapExt};
use wgc_automata::Semiring;
use wgc_grammar::ast::{self, Item, Kind};
use wgc_grammar::{MAX_NESTING, unquote};

use super::cache::{Cache, Reading};
use super::definition::{Definition, fingerprint};
use super::lower::{lower, with_article};
use super::module::Module;
use super::order::in_order_of_use;
use super::statements::is_damaged;
use crate::diagnostic::{Code, Diagnostic, Severity};
use crate::files::{Files, beside};
use crate::formats::{self, Contents, Format, Loaded, Reader, Request, lookalikes};
use crate::options::Options;
use crate::overrun::reserve;
use crate::source::{Location, Parts, Source};
use crate::wording::{one_of, visible};

pub(super) enum Opened {
    Source(Arc<Source>, Vec<Diagnostic>),
    Other(Reading),
}

pub(super) struct Loader<'a> {
    files: &'a dyn Files,
    options: &'a Options,
    cache: &'a Cache,
    modules: HashMap<PathBuf, Arc<Module>>,
    /// The identities and paths of the files that are being loaded, the outermost first.
    open: Vec<(PathBuf, PathBuf)>,
    pub(super) inputs: Vec<PathBuf>,
}

impl<'a> Loader<'a> {
    pub(super) fn new(files: &'a dyn Files, options: &'a Options, cache: &'a Cache) -> Self {
        Self { files, options, cache, modules: HashMap::new(), open: Vec::new(), inputs: Vec::new() }
    }

    pub(super) fn open(&mut self, request: &Request) -> Opened {
        let Self { files, options, cache, .. } = *self;
        let is_fresh = |reading: &Reading| reading.touched.iter().all(|(path, stamp)| files.stamp(path) == *stamp);
        let known = cache.readings().get(request).cloned();
        if let Some(reading) = known.filter(is_fresh) {
            self.inputs.extend(reading.touched.iter().map(|(path, _)| path.clone()));
            return Opened::Other(reading);
        }
        let mut reader = Reader { files, options, request, diagnostics: Vec::new(), touched: Vec::new() };
        let outcome = match formats::open(&mut reader) {
            Ok(Contents::Text(Format::Wg, source)) => {
                self.inputs.push(request.path.clone());
                return Opened::Source(source, reader.diagnostics);
            }
            contents => contents.and_then(|contents| formats::read(&mut reader, contents)),
        };
        let Reader { mut diagnostics, touched, .. } = reader;
        let loaded = outcome
            .map_err(|error| diagnostics.push(*error))
            .ok()
            .filter(|_| !diagnostics.iter().any(Diagnostic::is_error));
        diagnostics.extend(loaded.as_ref().and_then(|loaded| lookalikes(loaded.recipe.symbols(), &request.path)));
        self.inputs.extend(touched.iter().map(|(path, _)| path.clone()));
        let reading = Reading { loaded, diagnostics, touched };
        cache.readings().insert(request.clone(), reading.clone());
        Opened::Other(reading)
    }

    /// Loads the file that a statement names: a module, or the reading of another format. Its errors are added to
    /// `diagnostics` the first time.
    fn follow(
        &mut self,
        request: &Request,
        place: &Location,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Option<Result<Arc<Module>, Reading>> {
        let identity = self.files.identity(&request.path);
        if let Some(first) = self.open.iter().position(|(open, _)| *open == identity) {
            let chain: Vec<String> = self.open[first..]
                .iter()
                .chain([&self.open[first]])
                .map(|(_, path)| path.display().to_string())
                .collect();
            let circular = Diagnostic::at(Code::Circular, place.clone(), "this file leads back to itself")
                .note(format!("the cycle is {}", chain.join(" -> ")));
            diagnostics.push(circular.hint("move what the files share into one more"));
            return None;
        } else if self.open.len() >= MAX_NESTING {
            diagnostics.push(Diagnostic::at(
                Code::TooLarge,
                place.clone(),
                format!("imports are nested more than {MAX_NESTING} deep"),
            ));
            return None;
        } else if let Some(module) = self.modules.get(&identity) {
            return Some(Ok(module.clone()));
        }
        let adopt = |diagnostic: &Diagnostic| {
            let adopted = Diagnostic { anchor: Some(place.clone()), ..diagnostic.clone() };
            if adopted.labels.is_empty() { adopted.label(place.clone(), "") } else { adopted }
        };
        match self.open(request) {
            Opened::Source(source, found) => {
                let module = Arc::new(self.module(&source, found));
                diagnostics.extend(
                    module
                        .diagnostics
                        .iter()
                        .filter(|diagnostic| diagnostic.is_error() || diagnostic.code == Code::Encoding)
                        .map(adopt),
                );
                self.modules.insert(identity, module.clone());
                Some(Ok(module))
            }
            Opened::Other(reading) => {
                diagnostics.extend(reading.diagnostics.iter().map(adopt));
                Some(Err(reading))
            }
        }
    }

    fn request(&self, literal: &Location, semiring: Option<Semiring>, spelled: bool) -> Request {
        Request {
            path: beside(self.files, literal.source.path(), &unquote(literal.text()).unwrap_or_default()),
            semiring,
            spelled,
        }
    }

    pub(super) fn module(&mut self, source: &Arc<Source>, diagnostics: Vec<Diagnostic>) -> Module {
        const MOST_SYNTAX_ERRORS: usize = 500;
        let mut module =
            Module { path: source.path().to_owned(), source: Some(source.clone()), diagnostics, ..Module::default() };
        if let Err(error) = reserve(&self.options.limits, "the parsing", source.text().len() * 12, source.path()) {
            module.diagnostics.push(*error);
            return module;
        }
        source.parts.get_or_init(|| Parts::Syntax(wgc_grammar::parse(source.text())));
        let Some(file) = source.syntax() else { return module };
        module.diagnostics.extend(file.errors.iter().take(MOST_SYNTAX_ERRORS).map(|error| Diagnostic {
            hints: Vec::from_iter(error.hint.clone()),
            ..Diagnostic::at(Code::Syntax, source.at(error.span), visible(&error.message))
        }));

        self.open.push((self.files.identity(source.path()), source.path().to_owned()));
        let mut has_lost_import = false;
        for place in file
            .items
            .iter()
            .filter_map(|item| if let Item::Import(import) = item { Some(source.at(import.path)) } else { None })
        {
            match self.follow(&self.request(&place, None, false), &place, &mut module.diagnostics) {
                Some(Ok(import)) if module.imports.iter().any(|known| Arc::ptr_eq(known, &import)) => {}
                Some(Ok(import)) => module.imports.push(import),
                other => {
                    has_lost_import = true;
                    let foreign = || {
                        Diagnostic::at(Code::Mismatch, place.clone(), "only a `.wg` file can be imported")
                            .hint(format!("write `automaton NAME from {};`", place.text()))
                    };
                    module.diagnostics.extend(other.and_then(|other| other.err()?.loaded).map(|_| foreign()));
                }
            }
        }
        for definition in in_order_of_use(source, file, &mut module.diagnostics) {
            let definition = Arc::new(self.definition(&mut module, source, file, definition, has_lost_import));
            module.by_name.entry(definition.name.clone()).or_insert_with(|| definition.clone());
            module.definitions.push(definition);
        }
        module.definitions.sort_by_key(|definition| definition.span());
        module.add_statements(source, file, has_lost_import);
        self.open.pop();
        module
    }

    fn definition(
        &mut self,
        module: &mut Module,
        source: &Arc<Source>,
        file: &ast::File,
        (written, is_usable): (&ast::Definition, bool),
        has_lost_import: bool,
    ) -> Definition {
        let (name, mut diagnostics) = (source.at(written.name), Vec::new());
        let over = written.semiring.map(|span| source.at(span));
        let named = over.as_ref().and_then(|over| Semiring::named(over.text()));
        match (&over, named) {
            (Some(over), None) => {
                let names = || Semiring::ALL.iter().map(|semiring| semiring.name());
                diagnostics.push(
                    Diagnostic::unknown("semiring", over.clone(), names())
                        .hint(format!("a semiring is {}", one_of(names()))),
                );
            }
            (Some(over), Some(semiring)) if written.kind == Kind::Grammar && !semiring.laws().commutative => {
                diagnostics.push(
                    Diagnostic::at(
                        Code::Mismatch,
                        over.clone(),
                        format!("a grammar cannot have the `{semiring}` semiring"),
                    )
                    .saying("its product is not commutative"),
                );
            }
            _ => {}
        }
        let is_sound = is_usable && diagnostics.is_empty() && !is_damaged(file, written.span);
        let (body, uses, stamp) = match written.from {
            Some(from) => self.borrowed(written, source.at(from.path), (named, from.spelled), &mut diagnostics),
            None => {
                let is_own = |name: &str| file.definitions().any(|other| other.name.of(source.text()) == name);
                // A definition of this file that is not there yet is part of a cycle, which has been reported.
                let lookup = |used: Location, rules: &mut dyn Iterator<Item = &str>| match module
                    .by_name
                    .contains_key(used.text())
                    || !is_own(used.text())
                {
                    true => module.resolve(used, "rule or definition", rules, has_lost_import),
                    false => Err(None),
                };
                let (body, uses) =
                    lower(source, written, (named.unwrap_or(Semiring::Tropical), is_sound), &lookup, &mut diagnostics);
                diagnostics
                    .retain(|diagnostic| diagnostic.code != Code::BadWeight || over.is_none() || named.is_some());
                let lookalike = body.as_ref().and_then(|body| lookalikes(body.recipe.symbols(), source.path()));
                diagnostics.extend(lookalike.map(|lookalike| lookalike.label(name.clone(), "")));
                (body, uses, 0)
            }
        };
        let depth = uses.iter().map(|used| used.depth + 1).max().unwrap_or(0);
        if depth > MAX_NESTING {
            diagnostics.push(Diagnostic::at(
                Code::TooLarge,
                name.clone(),
                format!("definitions use each other more than {MAX_NESTING} deep"),
            ));
        }
        let fingerprint = fingerprint((
            written.span.of(source.text()),
            stamp,
            Vec::from_iter(uses.iter().map(|used| used.fingerprint)),
        ));
        let body =
            body.filter(|_| is_sound && diagnostics.iter().all(|diagnostic| diagnostic.severity < Severity::Error));
        module.diagnostics.extend(diagnostics);
        let semiring = body.as_ref().map(|body| body.semiring).or(named).unwrap_or(Semiring::Tropical);
        let (uses, depth) = if depth > MAX_NESTING { (Vec::new(), 0) } else { (uses, depth) };
        Definition {
            name: name.text().to_owned(),
            file: source.path().to_owned(),
            places: Some((name, written.span)),
            kind: written.kind,
            semiring,
            body,
            fingerprint,
            uses,
            depth,
        }
    }

    /// The body of a definition with `from`, what it uses, and a stamp of its file.
    fn borrowed(
        &mut self,
        written: &ast::Definition,
        place: Location,
        (semiring, spelled): (Option<Semiring>, bool),
        diagnostics: &mut Vec<Diagnostic>,
    ) -> (Option<Loaded>, Vec<Arc<Definition>>, u64) {
        let mismatch = |message: String| Diagnostic::at(Code::Mismatch, place.clone(), message);
        let (body, uses, stamp) = match self.follow(&self.request(&place, semiring, spelled), &place, diagnostics) {
            Some(Err(reading)) => (reading.loaded, Vec::new(), fingerprint(reading.touched)),
            Some(Ok(module)) => {
                let only_output = if let [build] = module.builds() { Some(build.definition()) } else { None };
                let used = module.by_name.get(written.name.of(place.source.text())).or(only_output);
                diagnostics.extend(used.is_none().then(|| {
                    mismatch("this file has neither a definition of this name nor a single output".to_owned())
                        .hint("use `import`")
                }));
                (used.and_then(|used| used.body.clone()), Vec::from_iter(used.cloned()), 0)
            }
            None => (None, Vec::new(), 0),
        };
        let misfit = body
            .as_ref()
            .filter(|body| body.kind != written.kind || semiring.is_some_and(|asked| asked != body.semiring));
        diagnostics.extend(misfit.map(|body| {
            mismatch(format!("this file holds {} over `{}`", with_article(body.kind), body.semiring)).hint(format!(
                "write `{} NAME over {} from …`",
                body.kind.name(),
                body.semiring
            ))
        }));
        (body, uses, stamp)
    }
}
