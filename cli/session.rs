//! What the commands share: options, loading, and picking definitions.

use std::path::Path;
use std::sync::Arc;

use wgc_automata::Machine;
use wgc_compiler::{Build, Cache, Compiler, Definition, Diagnostic, Disk, Layout, Module, Options};

use crate::args::Common;
use crate::console::Console;
use crate::status::{Status, Stop};

pub(crate) struct Session {
    pub(crate) common: Common,
    pub(crate) options: Options,
    pub(crate) console: Console,
}

impl Session {
    pub(crate) fn new(common: Common) -> Self {
        let mut options = Options::default();
        (options.semiring, options.symbols, options.labels, options.spelled) =
            (common.semiring, common.symbols.clone(), common.labels, common.spelled);
        options.layout =
            common.acceptor.then_some(Layout::Acceptor).or(common.transducer.then_some(Layout::Transducer));
        let (limits, clamp) = (&mut options.limits, |number: u64| number.try_into().unwrap_or(usize::MAX));
        limits.max_states = common.max_states.map_or(limits.max_states, clamp);
        limits.max_memory = common.max_memory.map_or(limits.max_memory, clamp);
        limits.budget = common.budget.unwrap_or(limits.budget);
        limits.memory_in_use = memory_stats::memory_stats()
            .map(|_| (|| memory_stats::memory_stats().map_or(0, |stats| stats.physical_mem)) as fn() -> usize);

        crate::threads::start(common.threads.map(usize::from));
        let console = Console::new();
        console.show_progress(limits.progress.clone());
        Self { common, options, console }
    }

    /// Runs `work` with a compiler that remembers nothing afterwards.
    pub(crate) fn compiling<T>(&self, work: impl FnOnce(Compiler) -> T) -> T {
        work(Compiler::new(&Disk, &self.options, &Cache::default()))
    }

    pub(crate) fn load(&self, path: &Path) -> Module {
        self.console.begin(format!("reading {}", path.display()));
        self.compiling(|compiler| compiler.load(path))
    }

    /// What a module builds, after `--only` and `--passes`.
    pub(crate) fn builds(&self, module: &Module) -> Vec<Build> {
        let builds = match &self.common.only {
            None => module.builds().to_vec(),
            Some(name) => {
                let chosen = module.subjects().into_iter().find(|definition| definition.name() == name);
                Vec::from_iter(chosen.map(|definition| module.build_or_default(&definition)))
            }
        };
        builds
            .into_iter()
            .map(|build| self.common.passes.as_ref().map_or(build.clone(), |passes| build.with_passes(&passes.0)))
            .collect()
    }

    pub(crate) fn no_such_definition<'a>(&self, known: impl IntoIterator<Item = &'a str>) -> Stop {
        Stop::Usage(format!(
            "there is no definition called `{}`; there {}",
            self.common.only.as_deref().unwrap_or_default(),
            listed(known)
        ))
    }

    /// Prints a diagnostic that ends the command.
    pub(crate) fn fail(&self, diagnostic: &Diagnostic) -> Stop {
        Stop::Reported(self.console.report(std::slice::from_ref(diagnostic)))
    }

    /// The one definition of a file that a query is about, and its machine: as written, unless there are `--passes`.
    pub(crate) fn subject(&self, path: &Path) -> Result<(Arc<Definition>, Machine), Stop> {
        let module = self.load(path);
        match self.console.report(module.diagnostics()) {
            Status::Done => {}
            status => return Err(Stop::Reported(status)),
        }
        let names = || module.definitions().iter().map(|definition| definition.name());
        let definition = match (&self.common.only, module.definitions(), module.builds()) {
            (Some(name), ..) if module.source().is_some() => {
                module.lookup(name).ok_or_else(|| self.no_such_definition(names()))?
            }
            (_, [only], _) => only,
            (_, _, [only]) => only.definition(),
            _ => {
                return Err(Stop::Usage(format!(
                    "pick a definition of {} with `--only NAME`; there {}",
                    path.display(),
                    listed(names())
                )));
            }
        };
        self.console.begin(format!("working on {}", definition.name()));
        let Some(passes) = &self.common.passes else {
            return Ok((
                definition.clone(),
                definition.machine(&self.options.limits).map_err(|error| self.fail(&error))?,
            ));
        };
        let outcome = self.compiling(|compiler| compiler.build(&Build::of(definition).with_passes(&passes.0)));
        let status = self.console.report(&outcome.diagnostics);
        outcome.compiled.map(|compiled| (definition.clone(), compiled.machine().clone())).ok_or(Stop::Reported(status))
    }
}

fn listed<'a>(names: impl IntoIterator<Item = &'a str>) -> String {
    let names: Vec<String> = names
        .into_iter()
        .take(21)
        .enumerate()
        .map(|(index, name)| if index < 20 { format!("`{name}`") } else { "…".to_owned() })
        .collect();
    match &names[..] {
        [] => "are none".to_owned(),
        [only] => format!("is only {only}"),
        _ => format!("are {}", names.join(", ")),
    }
}
