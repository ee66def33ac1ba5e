//! Commands that take many files.

use std::collections::{BTreeMap, HashSet};
use std::path::PathBuf;
use std::sync::{Mutex, PoisonError};

use rayon::prelude::*;

use crate::status::Stop;

/// The files that the arguments name. A folder, or no argument, stands for the `.wg` files below it.
pub(crate) fn find_files(arguments: &[PathBuf]) -> Result<Vec<PathBuf>, Stop> {
    let (here, mut files) = ([PathBuf::from(".")], Vec::new());
    for argument in if arguments.is_empty() { &here[..] } else { arguments } {
        if !argument.is_dir() {
            files.push(argument.clone());
            continue;
        }
        let before = files.len();
        files.extend(
            wgc_compiler::sources_below(argument).map(|path| path.strip_prefix(".").unwrap_or(&path).to_owned()),
        );
        if files.len() == before {
            return Err(Stop::Usage(format!("there is no `.wg` file below `{}`; name the files", argument.display())));
        }
    }
    let mut seen = HashSet::new();
    files.retain(|path| seen.insert(path.canonicalize().unwrap_or_else(|_| path.clone())));
    Ok(files)
}

/// Works on all items at once, and hands each result to `finish` as soon as those before it have been.
pub(crate) fn in_order<T: Send, R: Send>(items: Vec<T>, work: impl Fn(T) -> R + Sync, finish: impl FnMut(R) + Send) {
    let queue = Mutex::new((0, BTreeMap::new(), finish));
    items.into_par_iter().with_max_len(1).enumerate().for_each(|(index, item)| {
        let result = work(item);
        let (next, waiting, finish) = &mut *queue.lock().unwrap_or_else(PoisonError::into_inner);
        waiting.insert(index, result);
        while let Some(result) = waiting.remove(next) {
            finish(result);
            *next += 1;
        }
    });
}
