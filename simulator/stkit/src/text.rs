//! Text on its way out to people.

/// Leaves out the middle of a text of more than `limit` characters.
pub(crate) fn shortened(text: &str, limit: usize) -> String {
    let starts = || text.char_indices().map(|(at, _)| at);
    match (starts().nth(limit / 2), starts().nth_back(limit / 2 - 1), starts().nth(limit)) {
        (Some(head), Some(tail), Some(_)) => format!("{}…{}", &text[..head], &text[tail..]),
        _ => text.into(),
    }
}

/// Leaves out the end of a text of more than `limit` characters.
pub(crate) fn truncated(text: &str, limit: usize) -> String {
    text.char_indices()
        .nth(limit)
        .map_or_else(|| text.into(), |(end, _)| format!("{}…", &text[..end]))
}

/// Escapes whatever could steer a terminal or reorder its text. Only the line feed is kept.
pub(crate) fn printable(text: &str) -> String {
    let steers = |c: char| {
        c.is_control() && c != '\n'
            || matches!(c, '\u{2028}'..='\u{202E}' | '\u{2066}'..='\u{2069}')
    };
    let mut safe = String::with_capacity(text.len());
    for c in text.chars() {
        if steers(c) { safe.extend(c.escape_default()) } else { safe.push(c) }
    }
    safe
}

/// The one of `known` that `typed` is most likely a slip for.
pub(crate) fn closest<'a>(
    typed: &str,
    known: impl IntoIterator<Item = &'a str>,
) -> Option<&'a str> {
    let typed: String = typed.to_lowercase().chars().take(40).collect();
    let distances =
        known.into_iter().map(|name| (strsim::osa_distance(&typed, &name.to_lowercase()), name));
    distances
        .filter(|(distance, name)| *distance <= name.len().div_ceil(4))
        .min()
        .map(|(_, name)| name)
}
