//! Keeps the document and these tests in step.

use std::{collections::BTreeSet, fs, path::Path};

fn read(path: &str) -> String {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join(path);
    fs::read_to_string(&path).unwrap_or_else(|error| panic!("{}: {error}", path.display()))
}

/// The id in each line of the form `- **TRG-1** ...`.
fn documented_rules() -> Vec<String> {
    let document = read("../docs/framework.md");
    let ids = document.lines().filter_map(|line| line.strip_prefix("- **")?.split_once("**"));
    ids.map(|(id, _)| id.to_owned()).collect()
}

/// The id that starts each test's name. Only the modules that this binary compiles count.
fn tested_rules() -> BTreeSet<String> {
    let main = read("tests/rules/main.rs");
    let modules = main.lines().filter_map(|line| line.strip_prefix("mod ")?.strip_suffix(';'));
    let sources: String = modules.map(|name| read(&format!("tests/rules/{name}.rs"))).collect();
    let lines: Vec<_> = sources.lines().collect();
    let tests = lines.windows(2).filter(|pair| pair[0] == "#[test]");
    tests.filter_map(|pair| rule_of(pair[1].strip_prefix("fn ")?)).collect()
}

fn rule_of(test: &str) -> Option<String> {
    let mut words = test.split('_');
    let (group, number) = (words.next()?, words.next()?.parse::<u32>().ok()?);
    Some(format!("{}-{number}", group.to_uppercase()))
}

#[test]
fn every_rule_has_a_test() {
    let (mut untested, tested) = (documented_rules(), tested_rules());
    untested.retain(|rule| !tested.contains(rule));
    assert!(untested.is_empty(), "no test's name starts with {untested:?}");
}

#[test]
fn every_tested_rule_is_documented() {
    let (documented, mut unknown) = (documented_rules(), tested_rules());
    unknown.retain(|rule| !documented.contains(rule));
    assert!(unknown.is_empty(), "docs/framework.md lacks {unknown:?}");
}

#[test]
fn no_two_rules_share_an_id() {
    let mut seen = BTreeSet::new();
    for rule in documented_rules() {
        assert!(seen.insert(rule.clone()), "docs/framework.md has {rule} twice");
    }
}
