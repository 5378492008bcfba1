//! The path of a card's file, as people write it.

use stkit_api::wire::object::FileId;
use stkit_framework::Card;

use crate::{Error, Result, text};

/// Reads `7F20/6F07`, `DF_GSM/EF_IMSI`, or a name alone, which is the first file that has it.
pub(crate) fn parse(path: &str, card: &Card) -> Result<Vec<FileId>> {
    let files = card.files();
    let mut steps = vec![FileId::MF];
    for step in path.split('/').map(str::trim).filter(|step| !step.is_empty()) {
        if let (4, false, Ok(id)) =
            (step.len(), step.starts_with('+'), u16::from_str_radix(step, 16))
        {
            steps.extend(Some(FileId(id)).filter(|&id| id != FileId::MF || steps.len() > 1));
            continue;
        }
        let below = || files.iter().filter(|file| file.path.0.starts_with(&steps));
        let is_named = |name: &str| name.eq_ignore_ascii_case(&step.replace('.', "_"));
        let Some(found) = below().find(|file| file.name.is_some_and(is_named)) else {
            return Err(Error::input(format_args!("no file is called `{step:.40}`")).help(
                match text::closest(step, below().filter_map(|file| file.name)) {
                    Some(close) => format!("did you mean `{close}`?"),
                    None => "a path is like 7F20/6F07 or DF_GSM/EF_IMSI".into(),
                },
            ));
        };
        steps = found.path.0.clone();
    }
    Ok(steps)
}
