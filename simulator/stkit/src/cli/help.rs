//! The console's help.

use crate::scenario;
use crate::text::printable;

/// The words that make sense only in the console.
pub(super) const OWN_WORDS: [(&str, &str); 3] = [
    ("help [WORD]", "Lists all words, or those that start so"),
    ("save FILE", "Saves the lines so far as a scenario"),
    ("exit", "Leaves the console, as the end of the input does"),
];

/// The words that start with `prefix`.
pub(super) fn help(prefix: &str) -> String {
    let own = OWN_WORDS.iter().filter(|(usage, _)| usage.starts_with(prefix));
    let own: String = own.map(|(usage, help)| format!("  {usage:<34} {help}\n")).collect();
    match scenario::manual(prefix) + if own.is_empty() { "" } else { "The console\n" } + &own {
        text if text.is_empty() => printable(&format!("no word starts with `{prefix}`\n")),
        text if prefix.is_empty() => {
            text + "\nAn item's number or text, or an answer, needs no word in front.\n"
        }
        text => text,
    }
}
