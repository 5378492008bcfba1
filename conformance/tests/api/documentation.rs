//! `docs/api.md` has to know every Java name that the API can be searched for.

use std::{collections::BTreeSet, fs, path::Path};

const PAGE: &str = include_str!("../../../docs/api.md");

fn sources(path: &Path) -> String {
    match fs::read_dir(path) {
        Ok(entries) => entries.map(|entry| sources(&entry.unwrap().path())).collect(),
        Err(_) => fs::read_to_string(path).unwrap(),
    }
}

fn quoted(text: &str) -> impl Iterator<Item = &str> {
    text.split('"').skip(1).step_by(2)
}

#[test]
fn every_alias_is_on_the_page() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../toolkit-api/src");
    let (all, events) = (sources(&root), sources(&root.join("event.rs")));
    let attributes = all.split("doc(alias").skip(1).filter_map(|rest| rest.split(']').next());
    // A macro writes the aliases of the events.
    let of_events = quoted(&events).filter(|name| name.starts_with("EVENT_") && *name != "EVENT_");
    let aliases: BTreeSet<_> = attributes.flat_map(quoted).chain(of_events).collect();
    for sample in ["getCapacity", "commitTransaction", "EVENT_STATUS_COMMAND"] {
        assert!(aliases.contains(sample), "the search of the sources has missed {sample}");
    }

    let words: BTreeSet<_> = PAGE.split(|c: char| !c.is_alphanumeric() && c != '_').collect();
    let missing: Vec<_> = aliases.difference(&words).collect();
    assert!(missing.is_empty(), "docs/api.md lacks {missing:?}");
}
