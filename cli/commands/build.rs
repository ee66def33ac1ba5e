//! `wgc build`.

use std::collections::HashMap;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::time::Instant;

use flate2::write::GzEncoder;
use rayon::prelude::*;
use wgc_compiler::{Build, Code, Compiled, Diagnostic, Encoded, Failure, Format, Module, Severity};

use crate::args::BuildArgs;
use crate::atomic::Draft;
use crate::batch::{find_files, in_order};
use crate::session::Session;
use crate::status::{Status, Stop};

enum Destination {
    Folder(PathBuf),
    File(PathBuf),
    Stdout,
}

/// A file to build. One whose only output has the file's own name is not read before its turn, to save memory.
struct Job<'a> {
    path: &'a Path,
    module: Option<Module>,
    outputs: Vec<String>,
}

#[derive(Default)]
struct Log {
    diagnostics: Vec<Diagnostic>,
    summaries: Vec<String>,
}

struct Builder<'a> {
    session: &'a Session,
    destination: Destination,
    emit: Option<Format>,
    has_one_file: bool,
    /// The files that want each output name.
    claims: HashMap<String, Vec<&'a Path>>,
}

pub(super) fn build(session: &Session, args: &BuildArgs) -> Result<Status, Stop> {
    let paths = find_files(&args.files)?;
    let jobs: Vec<Job> = paths.par_iter().map(|path| plan(session, path)).collect();
    let mut claims: HashMap<String, Vec<&Path>> = HashMap::new();
    jobs.iter()
        .for_each(|job| job.outputs.iter().for_each(|name| claims.entry(name.clone()).or_default().push(job.path)));
    let modules = || jobs.iter().flat_map(|job| &job.module);
    if claims.is_empty() && session.common.only.is_some() && !modules().any(Module::has_errors) {
        return Err(
            session.no_such_definition(modules().flat_map(Module::definitions).map(|definition| definition.name()))
        );
    }
    let is_single =
        jobs.iter().map(|job| job.outputs.len().max(usize::from(session.common.only.is_none()))).sum::<usize>() <= 1;
    let builder = Builder {
        session,
        destination: destination(args, is_single)?,
        emit: args.emit,
        has_one_file: paths.len() == 1,
        claims,
    };

    let mut status = Status::Done;
    in_order(
        jobs,
        |job| builder.file(job),
        |log| {
            status = status.and(session.console.report(&log.diagnostics));
            let mut out: Box<dyn Write> = if let Destination::Stdout = builder.destination {
                Box::new(io::stderr())
            } else {
                Box::new(io::stdout())
            };
            // Nobody reading the summaries is no reason to stop building.
            session.console.printing(|| log.summaries.iter().for_each(|summary| _ = writeln!(out, "{summary}")));
        },
    );
    Ok(status)
}

fn plan<'a>(session: &Session, path: &'a Path) -> Job<'a> {
    if session.common.only.is_none()
        && Format::of_path(path).is_some_and(|format| format.is_bare() || format == Format::Fst)
    {
        return Job { path, module: None, outputs: vec![wgc_compiler::stem(path)] };
    }
    let module = session.load(path);
    Job {
        path,
        outputs: session.builds(&module).iter().map(|build| build.definition().name().to_owned()).collect(),
        module: Some(module),
    }
}

fn destination(args: &BuildArgs, is_single: bool) -> Result<Destination, Stop> {
    let Some(path) = args.output.clone() else { return Ok(Destination::Folder("build".into())) };
    let (is_stdout, format) = (path == Path::new("-"), Format::of_path(&path));
    if !is_stdout && (path.is_dir() || path.to_string_lossy().ends_with(std::path::is_separator)) {
        Ok(Destination::Folder(path))
    } else if !is_single && (is_stdout || format.is_some()) {
        Err(Stop::Usage(format!(
            "there are several outputs, so `-o {}` must be a folder; or pick one with `--only NAME`",
            path.display()
        )))
    } else if let Some(format) = format.filter(|format| args.emit.is_none() && !Format::WRITABLE.contains(format)) {
        Err(Stop::Usage(format!(
            "`{}` is only read, never written; see `--emit` for the formats that are",
            format.name()
        )))
    } else {
        Ok(match is_single {
            _ if is_stdout => Destination::Stdout,
            true => Destination::File(path),
            false => Destination::Folder(path),
        })
    }
}

impl Builder<'_> {
    fn file(&self, job: Job) -> Log {
        let (session, began) = (self.session, Instant::now());
        let module = job.module.unwrap_or_else(|| session.load(job.path));
        let (builds, mut log) =
            (session.builds(&module), Log { diagnostics: module.diagnostics().to_vec(), ..Log::default() });
        let is_chosen = |name: &str| session.common.only.as_deref().is_none_or(|only| only == name);
        let subjects =
            module.subjects().into_iter().filter(|definition| !definition.is_broken() && is_chosen(definition.name()));
        let failures = |definition| session.compiling(|compiler| compiler.failed_asserts(&module, &definition));
        log.diagnostics.par_extend(subjects.collect::<Vec<_>>().into_par_iter().flat_map_iter(failures));
        if log.diagnostics.iter().any(Diagnostic::is_error) {
            return log;
        } else if builds.is_empty() && session.common.only.is_none() {
            log.diagnostics.push(
                Diagnostic::about(Code::Assumed, job.path, "this file defines nothing to build")
                    .with_severity(Severity::Note),
            );
        }
        for output in builds
            .par_iter()
            .map(|build| self.output(build, job.path, if builds.len() == 1 { began } else { Instant::now() }))
            .collect::<Vec<_>>()
        {
            log.diagnostics.extend(output.diagnostics);
            log.summaries.extend(output.summaries);
        }
        if self.has_one_file {
            // The process is about to end, and freeing a large syntax tree takes a twentieth of its time.
            std::mem::forget(module);
        }
        log
    }

    fn output(&self, build: &Build, file: &Path, began: Instant) -> Log {
        let (definition, mut log) = (build.definition(), Log::default());
        let name = definition.name();
        if let Some(other) = self.claims.get(name).into_iter().flatten().find(|other| **other != file) {
            let message = format!(
                "`{}` and `{}` both have an output called `{name}`, so neither is written",
                file.min(other).display(),
                file.max(other).display()
            );
            log.diagnostics.push(
                Diagnostic::about(Code::DuplicateOutput, file.max(other), message)
                    .hint("rename one, or build them separately with different `-o`"),
            );
            return log;
        }
        self.session.console.begin(format!("building {name}"));
        let outcome = self.session.compiling(|compiler| compiler.build(build));
        log.diagnostics = outcome.diagnostics;
        let Some(compiled) = outcome.compiled else { return log };
        match self.write(name, &compiled, &mut log.diagnostics) {
            Ok(place) => {
                let size = |(states, transitions)| definition.describe_size(states, transitions);
                let (after, seconds) =
                    ((compiled.machine().states(), compiled.machine().transitions()), began.elapsed().as_secs_f64());
                let time =
                    if seconds < 1.0 { format!("{:.0} ms", seconds * 1000.0) } else { format!("{seconds:.1} s") };
                log.summaries.push(format!(
                    "{place}: {} -> {} ({}) in {time}",
                    size(outcome.size_before),
                    size(after),
                    build.passes()
                ));
            }
            Err(error) => log.diagnostics.push(*error),
        }
        log
    }

    /// Returns what to call the place that it wrote to.
    fn write(&self, name: &str, compiled: &Compiled, diagnostics: &mut Vec<Diagnostic>) -> Result<String, Failure> {
        let named = if let Destination::File(path) = &self.destination { Format::of_path(path) } else { None };
        let format = self.emit.or(named).unwrap_or_else(|| compiled.default_format());
        let mut encoded = compiled.encode(format)?;
        diagnostics.append(&mut encoded.warnings);
        let (path, outcome) = match &self.destination {
            Destination::Stdout => {
                self.session.console.end_progress();
                diagnostics.extend(encoded.warning_without_table.take());
                (PathBuf::from(name), encoded.write_to(&mut io::stdout()).and_then(|()| io::stdout().flush()))
            }
            Destination::File(path) => (path.clone(), write_files(path, &encoded)),
            Destination::Folder(folder) => {
                let path = folder.join(format!("{name}.{}", format.name()));
                (path.clone(), write_files(&path, &encoded))
            }
        };
        match outcome {
            Err(error) if error.kind() == io::ErrorKind::BrokenPipe => crate::atomic::abandon(0),
            Err(error) => {
                Err(Diagnostic::about(Code::Io, &path, format!("cannot write `{}`: {error}", path.display())).into())
            }
            Ok(()) => Ok(path.display().to_string()),
        }
    }
}

fn write_files(path: &Path, encoded: &Encoded) -> io::Result<()> {
    let is_gzip = path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("gz"));
    let main = Draft::write(path, |out| {
        if !is_gzip {
            return encoded.write_to(out);
        }
        let mut packer = GzEncoder::new(out, flate2::Compression::default());
        encoded.write_to(&mut packer).and_then(|()| packer.try_finish())
    })?;
    let beside = path.with_file_name(format!("{}.syms", wgc_compiler::stem(path)));
    let table = encoded.symbol_table.as_ref().filter(|_| beside != path && (path.is_file() || !path.exists()));
    let table = table.map(|table| Draft::write(&beside, |out| out.write_all(table.as_bytes()))).transpose()?;
    Draft::commit(table.into_iter().chain([main]))
}
