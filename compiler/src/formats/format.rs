//! The formats, and how a file's is told.

use std::path::Path;

/// A file format.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// The language itself.
    Wg,
    /// The exact exchange format.
    Json,
    /// AT&T text.
    Att,
    /// OpenFst's binary format.
    Fst,
    /// Tiburon's tree grammars.
    Rtg,
    /// A word list with tabs.
    Tsv,
    /// A word list with commas or semicolons.
    Csv,
    /// The JSpeech Grammar Format.
    Jsgf,
    /// A drawing for Graphviz.
    Dot,
    /// A finished drawing.
    Svg,
}

pub(super) const FST_MAGIC: [u8; 4] = 2_125_659_606u32.to_le_bytes();
pub(super) const SYMBOLS_MAGIC: i32 = 2_125_658_996;
pub(super) const JSON_VERSION: u64 = 1;

impl Format {
    /// The formats that can be written.
    pub const WRITABLE: &[Self] = &[Self::Att, Self::Fst, Self::Json, Self::Wg, Self::Rtg, Self::Dot, Self::Svg];

    /// The name, which is also the usual extension.
    pub fn name(self) -> &'static str {
        match self {
            Self::Wg => "wg",
            Self::Json => "json",
            Self::Att => "att",
            Self::Fst => "fst",
            Self::Rtg => "rtg",
            Self::Tsv => "tsv",
            Self::Csv => "csv",
            Self::Jsgf => "jsgf",
            Self::Dot => "dot",
            Self::Svg => "svg",
        }
    }

    /// The format that a path's extension names, in any case and before any `.gz`.
    pub fn of_path(path: &Path) -> Option<Self> {
        match &*without_gz(path).extension()?.to_str()?.to_ascii_lowercase() {
            "txt" => Some(Self::Att),
            "gram" => Some(Self::Jsgf),
            other => Self::WRITABLE
                .iter()
                .copied()
                .chain([Self::Tsv, Self::Csv, Self::Jsgf])
                .find(|format| format.name() == other),
        }
    }

    /// Whether a file of this format leaves its semiring and its name unsaid.
    pub fn is_bare(self) -> bool {
        matches!(self, Self::Att | Self::Rtg | Self::Tsv | Self::Csv | Self::Jsgf)
    }

    /// The format of a text that has no telling name.
    pub(super) fn of_text(text: &str) -> Self {
        let first = text.trim_start();
        let word = first.split(|c: char| !c.is_alphanumeric()).next().unwrap_or_default();
        let is_row = |line: &str| {
            line.split_whitespace().next().is_none_or(|state| state.bytes().all(|byte| byte.is_ascii_digit()))
        };
        let second_line = first.lines().skip(1).map(str::trim).find(|line| !line.is_empty() && !line.starts_with('%'));
        match word {
            _ if first.starts_with('{') => Self::Json,
            _ if first.starts_with("#JSGF") => Self::Jsgf,
            "automaton" | "grammar" | "import" | "build" | "assert" => Self::Wg,
            _ if first.starts_with("//") || first.starts_with("/*") => Self::Wg,
            _ if first.starts_with('%')
                || second_line.is_some_and(|line| line.split_whitespace().take(2).any(|word| word.contains("->"))) =>
            {
                Self::Rtg
            }
            _ if first.lines().next().is_none_or(is_row) => Self::Att,
            _ => Self::Tsv,
        }
    }
}

pub(super) fn without_gz(path: &Path) -> std::path::PathBuf {
    if path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("gz")) {
        path.with_extension("")
    } else {
        path.to_owned()
    }
}

/// The name of a file without its extension and any `.gz`.
pub fn stem(path: &Path) -> String {
    without_gz(path).file_stem().unwrap_or_default().to_string_lossy().into_owned()
}
