//! `wgc explain`.

use std::io::Write;

use wgc_compiler::Code;

use crate::status::{Status, Stop};

pub(super) fn explain(name: Option<&str>) -> Result<Status, Stop> {
    let names: Vec<&str> = Code::ALL.iter().map(|code| code.name()).collect();
    let text = match name.map(|name| Code::named(&name.to_lowercase().replace('_', "-")).ok_or(name)) {
        None => names.join("\n"),
        Some(Err(name)) => {
            return Err(Stop::Usage(format!("there is no code `{name}`; the codes are {}", names.join(", "))));
        }
        Some(Ok(code)) => {
            let blocks = code.explanation().split("```").enumerate();
            let indented = |example: &str| {
                example.lines().skip(1).map(|line| format!("    {line}")).collect::<Vec<_>>().join("\n")
            };
            format!(
                "{}\n\n{}",
                code.name(),
                blocks
                    .map(|(index, block)| if index % 2 == 1 { indented(block) } else { block.to_owned() })
                    .collect::<String>()
            )
        }
    };
    writeln!(std::io::stdout(), "{text}")?;
    Ok(Status::Done)
}
