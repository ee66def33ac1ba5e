//! Picks the writer for a format.

use std::path::PathBuf;
use std::sync::Arc;

use wgc_automata::{Limits, Machine, Semiring, WeightId};

use super::writer::{Encoded, Writer};
use super::{att, fst, json, rtg, wg};
use crate::diagnostic::{Code, Diagnostic, Failure};
use crate::formats::drawing::Drawing;
use crate::formats::format::Format;
use crate::formats::labeling::Labeling;
use crate::overrun::reserve;
use crate::wording::{code, count};

/// A definition after its passes.
pub struct Compiled {
    pub(crate) name: String,
    pub(crate) file: PathBuf,
    pub(crate) machine: Machine,
    pub(crate) labeling: Option<Arc<Labeling>>,
    pub(crate) limits: Limits,
}

impl Compiled {
    /// The result of the passes.
    pub fn machine(&self) -> &Machine {
        &self.machine
    }

    /// `att` for an automaton and `rtg` for a grammar, or `json` where those cannot hold the weights.
    pub fn default_format(&self) -> Format {
        let plain = self.machine.with_plain_start();
        match plain.weights().iter().zip(plain.used_weights()).all(|(weight, is_used)| !is_used || weight.is_decimal())
        {
            true if plain.as_grammar().is_some() => Format::Rtg,
            true if plain.semiring() != Semiring::String => Format::Att,
            _ => Format::Json,
        }
    }

    /// Prepares to write it, or says why `format` cannot hold it.
    pub fn encode(&self, format: Format) -> Result<Encoded<'_>, Failure> {
        let is_for_openfst = matches!(format, Format::Att | Format::Fst);
        let folds_start = is_for_openfst
            && self
                .machine
                .as_automaton()
                .is_some_and(|automaton| automaton.starts().any(|start| start.weight != WeightId::ONE));
        let copies = if format == Format::Dot { 200 } else { 4 * usize::from(folds_start) };
        reserve(
            &self.limits,
            "the writing",
            self.machine.weights().len() * 64 + self.machine.transitions() * copies,
            &self.file,
        )?;
        let machine = if is_for_openfst { self.machine.with_plain_start() } else { self.machine.clone() };
        let writer = Writer { name: &self.name, machine, labeling: self.labeling.as_deref(), file: &self.file, format };
        let picture = |text: String| Encoded::new(move |sink| sink.text(&text).pass_on());
        match (format, self.machine.as_grammar().is_some()) {
            (Format::Att | Format::Fst, true) => Err(writer.refusal("that format holds no tree grammars")),
            (Format::Rtg, false) => Err(writer.refusal("that format holds only tree grammars")),
            (Format::Att, _) if self.machine.semiring() == Semiring::String => {
                Err(writer.refusal("its weights are strings"))
            }
            (Format::Att, _) => att::encode(writer),
            (Format::Fst, _) => fst::encode(writer),
            (Format::Rtg, _) => rtg::encode(writer),
            (Format::Json, _) => json::encode(writer),
            (Format::Wg, _) => wg::encode(writer),
            (Format::Dot, _) => Ok(picture(Drawing::of(&self.machine, &[], &[], usize::MAX).dot(&self.name))),
            (Format::Svg, _) => {
                let drawing = Drawing::of(&self.machine, &[], &[], Drawing::MOST_TRANSITIONS);
                let mut encoded = picture(drawing.svg());
                let message = format!(
                    "the drawing of {} shows {} of its {}",
                    code(&self.name),
                    drawing.shown[0],
                    count(drawing.shown[1], "transition")
                );
                encoded.warnings.extend(drawing.is_partial().then(|| {
                    Diagnostic::about(Code::Inexact, &self.file, message).hint("`--emit dot` holds them all").warning()
                }));
                Ok(encoded)
            }
            _ => Err(writer.refusal("that format is only read")),
        }
    }
}
