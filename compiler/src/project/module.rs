//! One file with everything that it imports.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use foldhash::HashMap;
use wgc_automata::{Input, Pass, Property, Weight};
use wgc_grammar::ast;

use super::definition::Definition;
use crate::diagnostic::Diagnostic;
use crate::passes::Step;
use crate::source::{Location, Source};

/// A file that has been read and whose names are resolved. Nothing in it has been analysed.
#[derive(Default)]
pub struct Module {
    pub(super) path: PathBuf,
    pub(super) source: Option<Arc<Source>>,
    pub(super) definitions: Vec<Arc<Definition>>,
    pub(super) by_name: HashMap<String, Arc<Definition>>,
    pub(super) imports: Vec<Arc<Module>>,
    pub(super) builds: Vec<Build>,
    pub(crate) asserts: Vec<Assert>,
    pub(super) diagnostics: Vec<Diagnostic>,
    pub(super) inputs: Vec<PathBuf>,
}

/// An output: a definition and its passes.
#[derive(Clone)]
pub struct Build {
    pub(crate) definition: Arc<Definition>,
    pub(crate) steps: Vec<Step>,
    /// `None` if the definition is built by default.
    pub(crate) statement: Option<(Arc<Source>, ast::Build)>,
}

pub(crate) struct Assert {
    pub(crate) definition: Arc<Definition>,
    pub(crate) name: Location,
    pub(crate) expectation: Expectation,
}

pub(crate) enum Expectation {
    Weight(Input, Weight, Location),
    Claim(Property, bool, Location),
}

impl Build {
    /// A definition with the default passes.
    pub fn of(definition: &Arc<Definition>) -> Self {
        Self { definition: definition.clone(), steps: crate::passes::default_passes(), statement: None }
    }

    /// The same with other passes.
    pub fn with_passes(&self, passes: &[Pass]) -> Self {
        Self { steps: passes.iter().map(|pass| Step { pass: pass.clone(), location: None }).collect(), ..self.clone() }
    }

    /// What is built.
    pub fn definition(&self) -> &Arc<Definition> {
        &self.definition
    }

    /// The passes as they are written, with commas between them.
    pub fn passes(&self) -> String {
        let passes: Vec<String> = self.steps.iter().map(|step| crate::passes::spell(&step.pass)).collect();
        if passes.is_empty() { "none".to_owned() } else { passes.join(", ") }
    }
}

impl Module {
    /// The path that it was loaded from.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Its text, if it is a `.wg` file that could be read.
    pub fn source(&self) -> Option<&Arc<Source>> {
        self.source.as_ref()
    }

    /// Its own definitions, in order.
    pub fn definitions(&self) -> &[Arc<Definition>] {
        &self.definitions
    }

    /// Its own definitions, and then those of the files that it imports.
    pub fn visible(&self) -> impl Iterator<Item = &Arc<Definition>> {
        self.definitions.iter().chain(self.imports.iter().flat_map(|import| &import.definitions))
    }

    /// The definition that `name` means here.
    pub fn lookup(&self, name: &str) -> Option<&Arc<Definition>> {
        self.by_name.get(name).or_else(|| self.imports.iter().find_map(|import| import.by_name.get(name)))
    }

    /// Its outputs: those of its `build` statements, or else each definition that no other uses.
    pub fn builds(&self) -> &[Build] {
        &self.builds
    }

    /// The output that is made of `definition`, if there is one.
    pub fn build_of(&self, definition: &Arc<Definition>) -> Option<&Build> {
        self.builds.iter().find(|build| Arc::ptr_eq(&build.definition, definition))
    }

    /// That output, or else `definition` with the default passes.
    pub fn build_or_default(&self, definition: &Arc<Definition>) -> Build {
        self.build_of(definition).cloned().unwrap_or_else(|| Build::of(definition))
    }

    /// Its own definitions, and the imported ones that it builds or asserts something of.
    pub fn subjects(&self) -> Vec<Arc<Definition>> {
        let named = self
            .builds
            .iter()
            .map(|build| &build.definition)
            .chain(self.asserts.iter().map(|assert| &assert.definition));
        let mut seen = foldhash::HashSet::default();
        self.definitions
            .iter()
            .chain(named)
            .filter(|definition| seen.insert(Arc::as_ptr(definition)))
            .cloned()
            .collect()
    }

    /// What was found while reading it, and the errors in what it imports.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    /// Whether any of those is an error.
    pub fn has_errors(&self) -> bool {
        self.diagnostics.iter().any(Diagnostic::is_error)
    }

    /// Every file that was read or looked for on the way, by its [`Files::identity`](crate::Files::identity).
    pub fn inputs(&self) -> &[PathBuf] {
        &self.inputs
    }
}
